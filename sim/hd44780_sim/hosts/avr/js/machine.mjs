// A processor with its peripherals, from one reset to the next.
import { avr } from "./avr8js.mjs";
import { placeOf } from "./calls.mjs";
import { chips } from "./chips.mjs";
import { restWhenIdle } from "./idle_timers.mjs";
import { Kind, send } from "./link.mjs";
import { mendConverter, mendUsart } from "./mends.mjs";
import { Port } from "./port.mjs";
import { Twi } from "./twi.mjs";

const REGISTER_SPACE = 0x100;
const EEPROM_STEP_SECONDS = 0.0017;

export class Machine {
  /** When a pin last changed. */
  changedAt = -1;
  /** Bytes on their way to the first serial port. @type {number[]} */
  typed = [];
  #prescaler = 1;
  #lag;

  /**
   * @param {import("./main.mjs").Job} job
   * @param {Uint16Array} flash
   * @param {import("avr8js").EEPROMBackend} eeprom
   * @param {number} start The time of its first instruction.
   */
  constructor(job, flash, eeprom, start) {
    const chip = chips[job.mcu];
    const cpu = new avr.CPU(flash, chip.ramEnd + 1 - REGISTER_SPACE);
    this.cpu = cpu;
    this.ramStart = chip.ramStart;
    this.#lag = start;
    this.place = job.functions.length ? () => placeOf(cpu.pc) : () => 0;
    this.ports = chip.ports.map((config, index) => new Port(this, config, index));
    for (const config of chip.timers) restWhenIdle(cpu, new avr.AVRTimer(cpu, config), config);
    this.twi = new Twi(this, chip.twi);
    this.adc = new avr.AVRADC(cpu, chip.adc);
    mendConverter(cpu, this.adc, chip.adc);
    this.usarts = chip.usarts.map((config, index) => this.#usart(config, index, job.clock_hz));
    this.watchdog = new avr.AVRWatchdog(cpu, chip.watchdog, this.#clock(job.clock_hz));
    const step = Math.round(EEPROM_STEP_SECONDS * job.clock_hz);
    new avr.AVREEPROM(cpu, eeprom, { ...chip.eeprom, eraseCycles: step, writeCycles: step });
    this.#spi(chip.spi, job.clock_hz);
  }

  /** The time in periods of the crystal since power-on, some of the processor's cycles from now. */
  now(cycles = 0) {
    return (this.cpu.cycles + cycles) * this.#prescaler + this.#lag;
  }

  /** The processor's count of cycles at a time. @param {number} time */
  cyclesAt(time) {
    return Math.ceil((time - this.#lag) / this.#prescaler);
  }

  /** Send the next typed byte, if the port will take it. */
  type() {
    if (this.typed.length && this.usarts[0].writeByte(this.typed[0])) this.typed.shift();
  }

  /** @param {number} frequency */
  #clock(frequency) {
    const { cpu } = this;
    const clock = new avr.AVRClock(cpu, frequency);
    const write = cpu.writeHooks[avr.clockConfig.CLKPR];
    cpu.writeHooks[avr.clockConfig.CLKPR] = (...access) => {
      write(...access);
      this.#lag += cpu.cycles * (this.#prescaler - clock.prescaler);
      this.#prescaler = clock.prescaler;
      return true;
    };
    return clock;
  }

  /** @param {typeof avr.usart0Config} config @param {number} index @param {number} frequency */
  #usart(config, index, frequency) {
    const usart = new avr.AVRUSART(this.cpu, config, frequency);
    mendUsart(this.cpu, config);
    usart.onByteTransmit = (byte) => send(this.now(), Kind.SERIAL_BYTE, index, byte);
    usart.onRxComplete = () => this.type();
    usart.onConfigurationChange = () => {
      if (usart.txEnable) send(this.now(), Kind.SERIAL_ON, index);
    };
    return usart;
  }

  /** @param {typeof avr.spiConfig} config @param {number} frequency */
  #spi(config, frequency) {
    const spi = new avr.AVRSPI(this.cpu, config, frequency);
    spi.onByte = (byte) => {
      const sent = spi.dataOrder === "msbFirst" ? byte : reversed(byte);
      send(this.now(1), Kind.SPI_BYTE, sent, spi.clockDivider * this.#prescaler, this.place());
      this.cpu.addClockEvent(() => spi.completeTransfer(0), spi.transferCycles);
    };
  }
}

/** @param {number} byte */
function reversed(byte) {
  let result = 0;
  for (let bit = 0; bit < 8; bit++) result = (result << 1) | ((byte >> bit) & 1);
  return result;
}
