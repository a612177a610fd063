// Runs one firmware for emulator.py: `node main.mjs FOLDER_OF_AVR8JS`.
import { avr } from "./avr8js.mjs";
import { isInHandler, leave } from "./calls.mjs";
import { HangWatch } from "./hangs.mjs";
import { Machine } from "./machine.mjs";
import { withBit } from "./port.mjs";
import { Processor, Program } from "./processor.mjs";
import { flush, Kind, receiveJob, send } from "./records.mjs";

/**
 * As `Job` in emulator.py, and `Input` in inputs.py. Times are periods of the crystal.
 * @typedef {[time: number, kind: string, target: number, value: number]} Input
 * @typedef {object} Job
 * @property {keyof typeof import("./chips.mjs").chips} mcu
 * @property {number} clock_hz
 * @property {string} flash
 * @property {string} eeprom
 * @property {number[]} functions
 * @property {number[]} wired
 * @property {number[]} spi
 * @property {number[]} i2c
 * @property {number[][]} serial
 * @property {boolean} takes_pins
 * @property {number} module_hz
 * @property {number} data_clocks
 * @property {number} instruction_clocks
 * @property {Input[]} inputs
 * @property {number} start
 * @property {number} step
 * @property {number} end
 */

const [PORF, WDRF] = [0x01, 0x08];

// Ctrl-C is for Python, which then ends this process.
process.on("SIGINT", () => {});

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
    const [port, bit] = [machine.ports[target >> 3], target & 7];
    if (kind === "press") port.pressed = withBit(port.pressed, bit, value);
    else {
      port.held |= 1 << bit;
      port.heldLevels = withBit(port.heldLevels, bit, value);
    }
    port.updateInputs();
  }
}

/** @param {number} time @param {number} cause As MCUSR shows it. */
function boot(time, cause) {
  const machine = new Machine(job, flash, eeprom, time);
  machine.cpu.data[machine.chip.MCUSR] = cause;
  for (const line of job.wired) machine.ports[line >> 3].wired |= 1 << (line & 7);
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
  const processor = new Processor(machine, program);
  const { cpu } = machine;
  const hangWatch = new HangWatch(machine);
  for (let now = machine.now(); now < job.end; now = machine.now()) {
    for (; job.inputs[taken]?.[0] <= now; taken++) take(machine, job.inputs[taken]);
    machine.type();
    const pause = Math.min(now - (now % job.step) + job.step, job.inputs[taken]?.[0] ?? job.end);
    let stop = processor.run(machine.cyclesAt(Math.min(pause, job.end)));
    if (!stop && hangWatch.isStuck(now)) return Kind.HANG;
    // The next instruction may read a pin as it was before this change.
    while (!stop && machine.changedAt >= machine.now()) stop = processor.run(cpu.cycles + 1);
    if (stop) return stop;
    send(machine.now(), Kind.TIME, 0, 0, isInHandler() ? 0 : machine.place());
    flush();
  }
  return Kind.END;
}

for (let machine = boot(job.start, PORF); ; ) {
  const stop = run(machine);
  const { cpu, chip } = machine;
  const waitedFor = Math.max(cpu.nextInterrupt, 0) / chip.vectorSize;
  const isOffStack = Number(cpu.SP > chip.ramEnd);
  const [a, b] = stop === Kind.HANG ? [Number(isInHandler()), waitedFor] : [cpu.pc, isOffStack];
  send(machine.now(), stop, a, b, machine.place());
  if (stop !== Kind.RESET) break;
  machine = boot(machine.now(), WDRF);
  machine.cpu.data.set(cpu.data.subarray(chip.ramStart, chip.ramEnd + 1), chip.ramStart);
}
flush();
