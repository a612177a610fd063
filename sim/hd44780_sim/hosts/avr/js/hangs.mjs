// Proof that firmware is stuck: with interrupts off it comes back to the very same state, having
// touched no peripheral on the way.
import { isInHandler } from "./calls.mjs";

const LONGEST_LOOP = 200;
const [REGISTERS, STACK_POINTER, SREG] = [0x20, 0x5d, 0x5f];

/**
 * Whether it will wait for ever for a variable that only an interrupt could change. Finding out
 * may take a few instructions.
 * @param {import("./machine.mjs").Machine} machine
 * @param {() => boolean} step Runs one, and says whether the firmware goes on.
 */
export function isStuck({ cpu, chip, watchdog }, step) {
  if (cpu.interruptsEnabled || watchdog.enabled) return false;
  if (cpu.nextInterrupt < 0 && !isInHandler()) return false;
  const parts = [
    cpu.data.subarray(0, REGISTERS),
    cpu.data.subarray(STACK_POINTER, SREG + 1),
    cpu.data.subarray(chip.ramStart, chip.ramEnd + 1),
  ];
  const [start, state] = [cpu.pc, Buffer.concat(parts)];
  let [readsRam, usesPeripheral, hasReturned] = [false, false, false];
  /** @param {number} address */
  const note = (address) => {
    const isOwn = address < REGISTERS || (address >= STACK_POINTER && address <= SREG);
    usesPeripheral ||= !isOwn && address < chip.ramStart;
  };
  const { readData, writeData } = cpu;
  cpu.readData = (address) => {
    note(address);
    readsRam ||= address >= chip.ramStart;
    return readData.call(cpu, address);
  };
  cpu.writeData = (address, value, mask) => {
    note(address);
    writeData.call(cpu, address, value, mask);
  };
  for (let count = 0; count < LONGEST_LOOP && !hasReturned && !usesPeripheral; count++) {
    if (!step() || cpu.interruptsEnabled) break;
    hasReturned = cpu.pc === start && state.equals(Buffer.concat(parts));
  }
  Object.assign(cpu, { readData, writeData });
  return hasReturned && readsRam && !usesPeripheral;
}
