// avr8js as its own demo runs it, with nothing on the pins but an I²C device that takes every byte.
// Arguments: avr8js's folder, an image of the flash, and the number of cycles.
import { readFileSync } from "node:fs";
import { avr } from "../sim/hd44780_sim/hosts/avr/js/avr8js.mjs";

const cpu = new avr.CPU(new Uint16Array(new Uint8Array(readFileSync(process.argv[3])).buffer));
for (const port of [avr.portBConfig, avr.portCConfig, avr.portDConfig])
  new avr.AVRIOPort(cpu, port);
new avr.AVRTimer(cpu, avr.timer0Config);
const twi = new avr.AVRTWI(cpu, avr.twiConfig, 16e6);
const BYTE_CYCLES = 9 * 160;
twi.eventHandler.connectToSlave = () =>
  cpu.addClockEvent(() => twi.completeConnect(true), BYTE_CYCLES);
twi.eventHandler.writeByte = () => cpu.addClockEvent(() => twi.completeWrite(true), BYTE_CYCLES);

/** @param {number} end */
function run(end) {
  while (cpu.cycles < end) {
    avr.avrInstruction(cpu);
    cpu.tick();
  }
}
while (cpu.cycles < Number(process.argv[4])) run(cpu.cycles + 500_000);
