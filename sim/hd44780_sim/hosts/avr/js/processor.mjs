// The loop round avr8js's instructions. It follows the calls, and supplies what avr8js leaves out:
// sleep, the second cycle of CBI, the full time that it takes to enter an interrupt, the one
// instruction that runs after SEI and RETI, and two faults of its program counter.
import { avr } from "./avr8js.mjs";
import { enter, INTERRUPTED, isInHandler, leave } from "./calls.mjs";
import { delayEndingAt, hurry } from "./delays.mjs";
import { Cause, Kind, send } from "./records.mjs";

const { avrInstruction } = avr;
const [PLAIN, CALL, RETURN, CBI, DELAY, SLEEP, SPIN, ERASED] = [0, 1, 2, 3, 4, 5, 6, 7];
const [START, WRAP, RETI, SEI] = [8, 9, 10, 11];
const SREG = 0x5f;
// Three jumps: the vector's, that of avr-libc's handler for the unexpected, and the one at 0.
const CYCLES_TO_RESTART = 9;

/** What each word of the flash needs, if it is an instruction. */
export class Program {
  /** @type {Map<number, import("./delays.mjs").Delay>} */
  delays = new Map();

  /**
   * @param {Uint16Array} flash
   * @param {Set<number>} functions Their addresses. A jump to one counts as a call.
   */
  constructor(flash, functions) {
    this.needs = Uint8Array.from(flash, (word, address) => {
      if (address === 0) return START;
      if (word === 0xffff) return ERASED;
      if (word === 0x9478) return SEI;
      if (word === 0xcfff) return SPIN;
      if (word === 0x9588) return SLEEP;
      if ((word & 0xff00) === 0x9800) return CBI;
      const delay = delayEndingAt(flash, address);
      if (delay) this.delays.set(address, delay);
      return delay ? DELAY : flowAt(flash, address, functions);
    });
  }
}

/** @param {Uint16Array} flash @param {number} address @param {Set<number>} functions */
function flowAt(flash, address, functions) {
  const word = flash[address];
  if (word === 0x9508) return RETURN;
  if (word === 0x9518) return RETI;
  if ((word & 0xffef) === 0x9509 || (word & 0xfe0e) === 0x940e) return CALL;
  // RCALL to the next word only makes room on the stack.
  if ((word & 0xf000) === 0xd000) return word === 0xd000 ? PLAIN : CALL;
  const isRjmp = (word & 0xf000) === 0xc000;
  if (!isRjmp && (word & 0xfe0e) !== 0x940c) return PLAIN;
  const target = isRjmp
    ? address + 1 + ((word << 20) >> 20)
    : ((word & 1) << 16) | flash[address + 1];
  if (target < 0) return WRAP;
  return target === 0 || functions.has(target) ? CALL : PLAIN;
}

/** The cycle at which a peripheral next does something. @param {import("avr8js").CPU} cpu */
function nextEvent(cpu) {
  // @ts-expect-error: avr8js keeps its queue private
  const event = cpu.nextClockEvent;
  return event === null ? Number.POSITIVE_INFINITY : event.cycles;
}

export class Processor {
  /** The last vector taken, and the cycles at which that and the last return ended. */
  #vector = 0;
  #interruptedAt = Number.NEGATIVE_INFINITY;
  #returnedAt = Number.NEGATIVE_INFINITY;
  #hasStarted = false;

  /**
   * @param {import("./machine.mjs").Machine} machine
   * @param {Program} program
   */
  constructor(machine, program) {
    this.machine = machine;
    this.cpu = machine.cpu;
    this.program = program;
  }

  /**
   * Run until the cycle `end`, or give the kind of record that says why it stopped sooner.
   * @param {number} end
   */
  run(end) {
    const { cpu } = this;
    const { needs } = this.program;
    while (cpu.cycles < end) {
      const address = cpu.pc;
      const need = needs[address];
      avrInstruction(cpu);
      if (need !== PLAIN) {
        const stop = this.#complete(need, address, end);
        if (stop) return stop;
        if (need >= RETI) {
          this.machine.timesEnabled++;
          continue;
        }
      }
      if (cpu.cycles < nextEvent(cpu) && !this.#isInterrupted()) continue;
      const next = cpu.pc;
      cpu.tick();
      if (cpu.pc !== next) {
        if (cpu.pc === 0) return this.#bitten(next);
        cpu.cycles += cpu.pc22Bits ? 3 : 2;
        this.#vector = cpu.pc;
        this.#interruptedAt = cpu.cycles;
        enter(next + INTERRUPTED, cpu.SP);
      }
    }
    return 0;
  }

  /** @param {number} need @param {number} address @param {number} end */
  #complete(need, address, end) {
    const { cpu } = this;
    // A relative jump may go round the end of the flash, which avr8js follows only forwards.
    if (cpu.pc < 0) cpu.pc += cpu.progMem.length;
    if (need === CALL) enter(address, cpu.SP);
    else if (need === RETURN || need === RETI) {
      if (cpu.SP > this.machine.chip.ramEnd) {
        cpu.pc = address;
        return Kind.CRASH;
      }
      this.#return();
    } else if (need === CBI) cpu.cycles++;
    else if (need === DELAY) {
      const delay = this.program.delays.get(address);
      if (delay && cpu.pc < address) hurry(cpu, delay, this.#undisturbedUntil(end));
    } else if (need === START) this.#start();
    else if (need === SPIN || (need === SLEEP && this.#maySleep())) {
      if (!cpu.interruptsEnabled && !this.machine.watchdog.enabled) {
        return need === SPIN && isInHandler() ? Kind.HANG : Kind.HALT;
      }
      cpu.cycles = Math.max(cpu.cycles, this.#undisturbedUntil(end));
      if (need === SLEEP && !this.#isInterrupted()) return this.#doze(address);
    } else if (need === ERASED) {
      cpu.pc = address;
      return Kind.CRASH;
    }
    return 0;
  }

  #return() {
    const { cpu } = this;
    const { data, SP } = cpu;
    // avr8js loses the third byte of an address whose other two are zero.
    if (cpu.pc22Bits) {
      cpu.pc = ((data[SP - 2] << 16) | (data[SP - 1] << 8) | data[SP]) % cpu.progMem.length;
    }
    this.#returnedAt = cpu.pc === 0 ? cpu.cycles : this.#returnedAt;
    leave(SP);
  }

  /** The instruction at address 0 has run. If that is not for the first time, say why. */
  #start() {
    const { cpu, machine } = this;
    if (this.#hasStarted) {
      if (cpu.cycles - this.#interruptedAt <= CYCLES_TO_RESTART) {
        const [number, place] = [
          this.#vector / machine.chip.vectorSize,
          machine.enabledFrom[this.#vector],
        ];
        send(machine.now(), Kind.RESTART, Cause.NO_HANDLER, number, place);
      } else {
        const cause =
          cpu.cycles - this.#returnedAt <= CYCLES_TO_RESTART ? Cause.RETURN : Cause.JUMP;
        send(machine.now(), Kind.RESTART, cause, 0, machine.place());
      }
    }
    this.#hasStarted = true;
    leave(Number.POSITIVE_INFINITY);
  }

  /**
   * The watchdog has reset the chip. That was meant if the firmware was asleep, or if it had done
   * nothing since it set the watchdog, and was either spinning or had set a very short time.
   * @param {number} address Of the instruction that was next.
   */
  #bitten(address) {
    const { cpu, machine } = this;
    const need = this.program.needs[address];
    const isSoon = machine.now() - machine.fedAt < machine.job.clock_hz / 10;
    const isMeant =
      need === SLEEP || (machine.activeAt <= machine.fedAt && (need === SPIN || isSoon));
    cpu.pc = address;
    send(
      machine.now(),
      Kind.RESTART,
      isMeant ? Cause.ON_PURPOSE : Cause.WATCHDOG,
      0,
      machine.place(),
    );
    return Kind.RESET;
  }

  #maySleep() {
    const { SMCR, SE } = this.machine.chip;
    return this.cpu.data[SMCR] & SE;
  }

  #isInterrupted() {
    return this.cpu.nextInterrupt >= 0 && this.cpu.interruptsEnabled;
  }

  /** Nothing can happen before a peripheral's next event. @param {number} end */
  #undisturbedUntil(end) {
    return this.#isInterrupted() ? 0 : Math.min(end, nextEvent(this.cpu));
  }

  /** Take one event asleep. An interrupt will return to after the SLEEP. @param {number} address */
  #doze(address) {
    const { cpu } = this;
    const status = cpu.data[SREG];
    cpu.data[SREG] = 0;
    cpu.tick();
    cpu.data[SREG] = status;
    if (cpu.pc === 0) return this.#bitten(address);
    if (!this.#isInterrupted()) cpu.pc = address;
    return 0;
  }
}
