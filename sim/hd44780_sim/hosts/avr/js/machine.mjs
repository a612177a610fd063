// A processor with its peripherals, from one reset to the next.
import { avr } from "./avr8js.mjs";
import { BusyFlag } from "./busy_flag.mjs";
import { placeOf } from "./calls.mjs";
import { chips } from "./chips.mjs";
import { packRegisters, SPARE_BYTES } from "./classic.mjs";
import { mendConverter } from "./mends.mjs";
import { Port } from "./port.mjs";
import { ANALOG, Kind, sendOnce } from "./records.mjs";
import { addSpi, addUsart } from "./serial_units.mjs";
import { addTimers } from "./timers.mjs";
import { Twi } from "./twi.mjs";

const REGISTER_SPACE = 0x100;
const EEPROM_STEP_SECONDS = 0.0017;

export class Machine {
  /** When a pin last changed. */
  changedAt = -1;
  /** The same, or when the TWI, SPI or serial units last sent something. */
  activeAt = -1;
  /** When the watchdog was last set or fed. */
  fedAt = -1;
  /** The ports that have a pin at another level than the firmware gave it. @type {Set<Port>} */
  overruled = new Set();
  /** For each vector, the place that first enabled it. @type {number[]} */
  enabledFrom = [];
  /** Bytes on their way to the first serial port. @type {number[]} */
  typed = [];
  /** How often SEI or RETI has turned interrupts on. */
  timesEnabled = 0;
  prescaler = 1;
  #lag;

  /**
   * @param {import("./main.mjs").Job} job
   * @param {Uint16Array} flash
   * @param {import("avr8js").EEPROMBackend} eeprom
   * @param {number} start The time of its first instruction.
   */
  constructor(job, flash, eeprom, start) {
    const chip = chips[job.mcu];
    const cpu = new avr.CPU(flash, chip.ramEnd + 1 - REGISTER_SPACE + SPARE_BYTES);
    cpu.SP = chip.ramEnd;
    this.cpu = cpu;
    this.chip = chip;
    this.job = job;
    this.#lag = start;
    this.place = job.functions.length ? () => placeOf(cpu.pc) : () => 0;
    const enable = cpu.updateInterruptEnable.bind(cpu);
    cpu.updateInterruptEnable = (interrupt, value) => {
      enable(interrupt, value);
      if (!(value & interrupt.enableMask) || interrupt.address in this.enabledFrom) return;
      this.enabledFrom[interrupt.address] = this.place();
      for (const [index, { externalInterrupts }] of chip.ports.entries()) {
        const bit = externalInterrupts.findIndex((each) => each?.interrupt === interrupt.address);
        if (bit >= 0) this.remark(Kind.WAITS, 8 * index + bit);
      }
    };
    this.busyFlag = new BusyFlag(this);
    /** @type {Port[]} */
    this.ports = chip.ports.map((config, index) => new Port(this, config, index));
    addTimers(this);
    new Twi(this, chip.twi, job.i2c);
    this.adc = new avr.AVRADC(cpu, chip.adc);
    mendConverter(cpu, this.adc, chip.adc);
    const convert = this.adc.onADCRead;
    this.adc.onADCRead = (input) => {
      if ("channel" in input) this.remark(Kind.LISTENS, ANALOG + input.channel);
      convert(input);
    };
    /** @type {import("avr8js").AVRUSART[]} */
    this.usarts = chip.usarts.map((config, index) => addUsart(this, config, index));
    this.watchdog = this.#watchdog();
    const step = Math.round(EEPROM_STEP_SECONDS * job.clock_hz);
    new avr.AVREEPROM(cpu, eeprom, { ...chip.eeprom, eraseCycles: step, writeCycles: step });
    addSpi(this, chip.spi);
    if (chip.isClassic) packRegisters(cpu, chip);
  }

  /** The time in periods of the crystal since power-on, some of the processor's cycles from now. */
  now(cycles = 0) {
    return (this.cpu.cycles + cycles) * this.prescaler + this.#lag;
  }

  /** The processor's count of cycles at a time. @param {number} time */
  cyclesAt(time) {
    return Math.ceil((time - this.#lag) / this.prescaler);
  }

  /** Tell Python, the first time only. @param {number} kind @param {number} a */
  remark(kind, a, b = 0) {
    sendOnce(this.now(), kind, a, b, this.place());
  }

  /** Send the next typed byte, if the port will take it. */
  type() {
    if (this.typed.length && this.usarts[0].writeByte(this.typed[0])) this.typed.shift();
  }

  /** A unit takes a pin, or gives it back. @param {number} line @param {number} unit @param {number} use */
  take(line, unit, use, level = 0) {
    if (this.job.takes_pins) this.ports[line >> 3].take(line & 7, unit, use, level);
  }

  /**
   * A unit sends on its pin. True if the firmware has itself made pulses there.
   * @param {number} line
   */
  noteTraffic(line) {
    this.activeAt = this.now();
    return this.ports[line >> 3].noteTraffic(line & 7);
  }

  #watchdog() {
    const { cpu } = this;
    const { CLKPR } = avr.clockConfig;
    const clock = new avr.AVRClock(cpu, this.job.clock_hz);
    const write = cpu.writeHooks[CLKPR];
    cpu.writeHooks[CLKPR] = (...access) => {
      if (this.chip.isClassic) return false; // that is RAM
      write(...access);
      this.#lag += cpu.cycles * (this.prescaler - clock.prescaler);
      this.prescaler = clock.prescaler;
      return true;
    };
    const watchdog = new avr.AVRWatchdog(cpu, this.chip.watchdog, clock);
    const feed = watchdog.resetWatchdog.bind(watchdog);
    watchdog.resetWatchdog = () => {
      this.fedAt = this.now();
      feed();
    };
    return watchdog;
  }
}
