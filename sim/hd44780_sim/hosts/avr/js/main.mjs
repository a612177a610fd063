// Runs one firmware for emulator.py: `node main.mjs FOLDER_OF_AVR8JS`.
import { avr } from "./avr8js.mjs";
import { leave } from "./calls.mjs";
import { flush, Kind, receiveJob, send } from "./link.mjs";
import { Machine } from "./machine.mjs";
import { Processor, Program } from "./processor.mjs";

/**
 * As `Job` in emulator.py, and `Input` in inputs.py. Times are periods of the crystal.
 * @typedef {[time: number, kind: string, target: number, value: number]} Input
 * @typedef {object} Job
 * @property {"atmega328p" | "atmega2560"} mcu
 * @property {number} clock_hz
 * @property {string} flash
 * @property {string} eeprom
 * @property {number[]} functions
 * @property {number[]} wired
 * @property {Input[]} inputs
 * @property {number} start
 * @property {number} step
 * @property {number} end
 */

const [MCUSR, PORF, WDRF] = [0x54, 0x01, 0x08];

/** @type {Job} */
const job = receiveJob();
const flash = new Uint16Array(new Uint8Array(Buffer.from(job.flash, "hex")).buffer);
const program = new Program(flash, new Set(job.functions));
const eeprom = new avr.EEPROMMemoryBackend(job.eeprom.length / 2);
eeprom.memory.set(Buffer.from(job.eeprom, "hex"));
let taken = 0;

/** @param {Machine} machine @param {Input} input */
function take(machine, [, kind, target, value]) {
  if (kind === "volts") machine.adc.channelValues[target] = value;
  else if (kind === "serial") machine.typed.push(value);
  else {
    const [port, mask] = [machine.ports[target >> 3], 1 << (target & 7)];
    if (kind === "press") port.pressed = (port.pressed & ~mask) | (mask * value);
    else {
      port.held |= mask;
      port.heldLevels = (port.heldLevels & ~mask) | (mask * value);
    }
    port.updateInputs();
  }
}

/** @param {number} time @param {number} cause As MCUSR shows it. */
function boot(time, cause) {
  const machine = new Machine(job, flash, eeprom, time);
  machine.cpu.data[MCUSR] = cause;
  for (const line of job.wired) machine.ports[line >> 3].shared |= 1 << (line & 7);
  for (const input of job.inputs.slice(0, taken)) take(machine, input);
  machine.typed = [];
  leave(Number.POSITIVE_INFINITY);
  return machine;
}

/**
 * Run to the end, or until it stops, and give the kind of record that says which.
 * @param {Machine} machine
 */
function run(machine) {
  const processor = new Processor(machine.cpu, program, () => machine.watchdog.enabled);
  for (let now = machine.now(); now < job.end; now = machine.now()) {
    for (; job.inputs[taken]?.[0] <= now; taken++) take(machine, job.inputs[taken]);
    machine.type();
    const pause = Math.min(now - (now % job.step) + job.step, job.inputs[taken]?.[0] ?? job.end);
    let stop = processor.run(machine.cyclesAt(Math.min(pause, job.end)));
    // The next instruction may read a pin as it was before this change.
    while (!stop && machine.changedAt >= machine.now())
      stop = processor.run(machine.cpu.cycles + 1);
    if (stop) return stop;
    send(machine.now(), Kind.TIME);
    flush();
  }
  return Kind.END;
}

for (let machine = boot(job.start, PORF); ; ) {
  const stop = run(machine);
  send(machine.now(), stop, machine.cpu.pc, 0, machine.place());
  if (stop !== Kind.RESET) break;
  const { data } = machine.cpu;
  machine = boot(machine.now(), WDRF);
  const { ramStart } = machine;
  machine.cpu.data.set(data.subarray(ramStart), ramStart);
}
flush();
