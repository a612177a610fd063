// Proof that firmware is stuck: with interrupts off it comes back to the very same state, having
// touched no peripheral on the way.
import { isInHandler } from "./calls.mjs";

const MOST_COMPARISONS = 200;
const [REGISTERS, STACK_POINTER, SREG, INTERRUPTS_ON] = [0x20, 0x5d, 0x5f, 0x80];

/** Watches for a wait on a variable that only an interrupt could change. */
export class HangWatch {
  #isStuck = false;
  #suspectSteps = 0;
  #stop = () => {};

  /** @param {import("./machine.mjs").Machine} machine */
  constructor(machine) {
    this.machine = machine;
  }

  /** Ask after each step. @param {number} since When the step began. */
  isStuck(since) {
    const { cpu, watchdog, activeAt } = this.machine;
    const isSuspect =
      !(cpu.interruptsEnabled || watchdog.enabled) &&
      activeAt < since &&
      (cpu.nextInterrupt >= 0 || isInHandler());
    const steps = isSuspect ? this.#suspectSteps + 1 : 0;
    this.#suspectSteps = steps;
    // Each watch is twice as long as the last, so one holds a whole turn, whatever its delays.
    if (!(steps & (steps - 1))) {
      this.#stop();
      if (steps) this.#watch();
    }
    return isSuspect && this.#isStuck;
  }

  #watch() {
    const { machine } = this;
    const { cpu, chip, timesEnabled } = machine;
    const { readData, writeData } = cpu;
    const parts = [
      cpu.data.subarray(0, REGISTERS),
      cpu.data.subarray(STACK_POINTER, SREG + 1),
      cpu.data.subarray(chip.ramStart, chip.ramEnd + 1),
    ];
    let [start, state, left] = [-1, Buffer.alloc(0), MOST_COMPARISONS];
    const stop = () => void Object.assign(cpu, { readData, writeData });
    this.#stop = stop;
    /** @param {number} address */
    const isPeripheral = (address) =>
      address >= REGISTERS &&
      address < chip.ramStart &&
      (address < STACK_POINTER || address > SREG);
    cpu.readData = (address) => {
      if (isPeripheral(address) || machine.timesEnabled > timesEnabled || !left) stop();
      else if (address >= chip.ramStart && start < 0)
        [start, state] = [cpu.pc, Buffer.concat(parts)];
      else if (cpu.pc === start && left--) this.#isStuck ||= state.equals(Buffer.concat(parts));
      return readData.call(cpu, address);
    };
    cpu.writeData = (address, value, mask) => {
      if (isPeripheral(address) || (address === SREG && value & INTERRUPTS_ON)) stop();
      writeData.call(cpu, address, value, mask);
    };
  }
}
