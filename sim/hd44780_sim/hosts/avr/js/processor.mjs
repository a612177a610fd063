// The loop round avr8js's instructions. It follows the calls, and supplies what avr8js leaves out:
// sleep, the second cycle of CBI, and the full time that it takes to enter an interrupt.
import { avr } from "./avr8js.mjs";
import { enter, INTERRUPTED, leave } from "./calls.mjs";
import { delayEndingAt, hurry } from "./delays.mjs";
import { Kind } from "./link.mjs";

const { avrInstruction } = avr;
const [PLAIN, CALL, RETURN, CBI, DELAY, SLEEP, SPIN, ERASED] = [0, 1, 2, 3, 4, 5, 6, 7];
const [SMCR, SREG] = [0x53, 0x5f];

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
      if (word === 0xffff) return ERASED;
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
  if ((word & 0xffef) === 0x9508) return RETURN;
  if ((word & 0xffef) === 0x9509 || (word & 0xfe0e) === 0x940e) return CALL;
  // RCALL to the next word only makes room on the stack.
  if ((word & 0xf000) === 0xd000) return word === 0xd000 ? PLAIN : CALL;
  const isRjmp = (word & 0xf000) === 0xc000;
  if (!isRjmp && (word & 0xfe0e) !== 0x940c) return PLAIN;
  const target = isRjmp ? address + 1 + ((word << 20) >> 20) : flash[address + 1];
  return functions.has(target) ? CALL : PLAIN;
}

/** The cycle at which a peripheral next does something. @param {import("avr8js").CPU} cpu */
function nextEvent(cpu) {
  // @ts-expect-error: avr8js keeps its queue private
  const event = cpu.nextClockEvent;
  return event === null ? Number.POSITIVE_INFINITY : event.cycles;
}

export class Processor {
  /**
   * @param {import("avr8js").CPU} cpu
   * @param {Program} program
   * @param {() => boolean} isWatched Whether the watchdog is on.
   */
  constructor(cpu, program, isWatched) {
    this.cpu = cpu;
    this.program = program;
    this.isWatched = isWatched;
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
      }
      if (cpu.nextInterrupt < 0 && cpu.cycles < nextEvent(cpu)) continue;
      const next = cpu.pc;
      cpu.tick();
      if (cpu.pc !== next) {
        if (cpu.pc === 0) return Kind.RESET;
        cpu.cycles += cpu.pc22Bits ? 3 : 2;
        enter(next + INTERRUPTED, cpu.SP);
      }
    }
    return 0;
  }

  /** @param {number} need @param {number} address @param {number} end */
  #complete(need, address, end) {
    const { cpu } = this;
    if (need === CALL) enter(address, cpu.SP);
    else if (need === RETURN) leave(cpu.SP);
    else if (need === CBI) cpu.cycles++;
    else if (need === DELAY) {
      const delay = this.program.delays.get(address);
      if (delay && cpu.pc < address) hurry(cpu, delay, this.#undisturbedUntil(end));
    } else if (need === SPIN || (need === SLEEP && cpu.data[SMCR] & 1)) {
      if (!cpu.interruptsEnabled && !this.isWatched()) return Kind.HALT;
      cpu.cycles = Math.max(cpu.cycles, this.#undisturbedUntil(end));
      if (need === SLEEP && !this.#isInterrupted()) return this.#doze(address);
    } else if (need !== SLEEP) {
      cpu.pc = address;
      return Kind.CRASH;
    }
    return 0;
  }

  #isInterrupted() {
    return this.cpu.interruptsEnabled && this.cpu.nextInterrupt >= 0;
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
    if (cpu.pc === 0) return Kind.RESET;
    if (!this.#isInterrupted()) cpu.pc = address;
    return 0;
  }
}
