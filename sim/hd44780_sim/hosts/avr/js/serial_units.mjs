// The USARTs and the SPI unit. While one is on, its pins are its own, whatever their port says.
import { avr } from "./avr8js.mjs";
import { mendUsart } from "./mends.mjs";
import { Use } from "./port.mjs";
import { Kind, send, Unit } from "./records.mjs";

const [SPE, MSTR] = [0x40, 0x10];

/**
 * @param {import("./machine.mjs").Machine} machine
 * @param {typeof avr.usart0Config} config
 * @param {number} index
 */
export function addUsart(machine, config, index) {
  const { cpu, job } = machine;
  const [rx, tx] = job.serial[index];
  const unit = Unit.SERIAL + index;
  const usart = new avr.AVRUSART(cpu, config, job.clock_hz);
  mendUsart(cpu, config);
  const transmit = (level = 1) =>
    machine.take(tx, unit, usart.txEnable ? Use.OUTPUT : Use.NONE, level);
  usart.onConfigurationChange = () => {
    machine.take(rx, unit, usart.rxEnable ? Use.INPUT : Use.NONE);
    transmit();
    if (usart.rxEnable) machine.remark(Kind.LISTENS, unit);
  };
  usart.onRxComplete = () => machine.type();
  usart.onByteTransmit = (byte) => {
    send(machine.now(), Kind.SERIAL_BYTE, index, byte);
    // The bits are put on the pin only if the firmware has used that for something else too.
    if (!machine.noteTraffic(tx)) return;
    // @ts-expect-error: avr8js keeps them private
    const bitCycles = (usart.UBRR + 1) * usart.multiplier;
    const frame = (byte << 1) | (1 << (usart.bitsPerChar + 1));
    for (let bit = 0; bit < usart.bitsPerChar + 2; bit++) {
      cpu.addClockEvent(() => transmit((frame >> bit) & 1), bit * bitCycles);
    }
  };
  return usart;
}

/**
 * @param {import("./machine.mjs").Machine} machine
 * @param {typeof avr.spiConfig} config
 */
export function addSpi(machine, config) {
  const { cpu, job } = machine;
  const [mosi, sck, miso, ss] = job.spi;
  const spi = new avr.AVRSPI(cpu, config, job.clock_hz);
  const write = cpu.writeHooks[config.SPCR];
  cpu.writeHooks[config.SPCR] = (value, old, address, mask) => {
    write(value, old, address, mask);
    if (!((value ^ old) & (SPE | MSTR))) return;
    const uses =
      value & MSTR ? [Use.LEVEL, Use.INPUT, Use.NONE] : [Use.INPUT, Use.LEVEL, Use.INPUT];
    const [sending, receiving, selecting] = uses.map((use) => (value & SPE ? use : Use.NONE));
    machine.take(mosi, Unit.SPI, sending);
    machine.take(sck, Unit.SPI, sending);
    machine.take(miso, Unit.SPI, receiving);
    machine.take(ss, Unit.SPI, selecting);
  };
  spi.onByte = (byte) => {
    const sent = spi.dataOrder === "msbFirst" ? byte : reversed(byte);
    machine.remark(Kind.LISTENS, Unit.SPI);
    machine.noteTraffic(mosi);
    machine.noteTraffic(sck);
    if (job.takes_pins) {
      const bitTime = spi.clockDivider * machine.prescaler;
      send(machine.now(1), Kind.SPI_BYTE, sent, bitTime, machine.place());
    }
    machine.ports[mosi >> 3].leave(mosi & 7, sent & 1);
    cpu.addClockEvent(() => spi.completeTransfer(0), spi.transferCycles);
  };
}

/** @param {number} byte */
function reversed(byte) {
  let result = 0;
  for (let bit = 0; bit < 8; bit++) result = (result << 1) | ((byte >> bit) & 1);
  return result;
}
