// The ATmega8, 16 and 32. They have the ATmega328P's peripherals, in fewer registers. avr8js is
// given the registers that it expects beyond the end of the RAM, and the real ones lead there.
import { avr } from "./avr8js.mjs";

/** The room for those registers. */
export const SPARE_BYTES = 16;
const Spare = { TCCR0A: 1, TCCR2A: 3, TCCR1C: 5, UCSRC: 6, UBRRH: 7, UNUSED: 8, ZERO: 9 };
const [UBRRH, TCCR2, TCCR0, MCUCR, TIFR, TIMSK, GIFR, GICR] = [
  0x40, 0x45, 0x53, 0x55, 0x58, 0x59, 0x5a, 0x5b,
];
const URSEL = 0x80;

/** @param {number} PIN */
const port = (PIN) => ({ PIN, DDR: PIN + 1, PORT: PIN + 2, externalInterrupts: [] });
const [A, B, C, D] = [0x39, 0x36, 0x33, 0x30].map(port);

/**
 * @param {import("./chips.mjs").Chip} modern
 * @param {8 | 16 | 32} size In KiB of flash, as in its name.
 * @returns {import("./chips.mjs").Chip}
 */
function chip(modern, size) {
  const [ramEnd, vectorSize] = [size === 32 ? 0x85f : 0x45f, size === 8 ? 1 : 2];
  // The ATmega32 has two vectors among those that it shares with the others.
  /** @param {number} number As on the ATmega8. */
  const vector = (number) =>
    vectorSize * (size === 32 ? number + Number(number > 2) + Number(number > 8) : number);
  /** @param {number} index */
  const external = (index) => ({
    ...{ EICR: MCUCR, EIMSK: GICR, EIFR: GIFR, index: 6 + index, iscOffset: 2 * index },
    interrupt: vector(1 + index),
  });
  /** @param {number} spare @param {number} TOV @param {number} OCFA */
  const narrowTimer = (spare, TOV, OCFA) => ({
    ...{ TCCRA: ramEnd + spare, TCCRB: ramEnd + spare + 1, OCRB: ramEnd + Spare.UNUSED },
    ...{ TIFR, TIMSK, TOV, TOIE: TOV, OCFA, OCIEA: OCFA, OCFB: 0, OCIEB: 0 },
    ...{ compBInterrupt: 0, externalClockPort: 0 },
  });
  const outputs = size === 8 ? B.PORT : D.PORT;
  const { AREF, AVCC, Reserved, Internal2V56 } = avr.ADCReference;
  return {
    ...{ ramStart: 0x60, ramEnd, vectorSize, isClassic: true },
    ...{ MCUSR: 0x54, SMCR: MCUCR, SE: size === 16 ? 0x40 : 0x80 },
    ports: [
      ...(size === 8 ? [] : [A]),
      ...[B, C, { ...D, externalInterrupts: [null, null, external(0), external(1)] }],
    ],
    timers: [
      {
        ...avr.timer0Config,
        ...narrowTimer(Spare.TCCR0A, 0x01, size === 8 ? 0 : 0x02),
        ...{ TCNT: 0x52, OCRA: 0x5c, compPortA: B.PORT, compPinA: 3, ovfInterrupt: vector(9) },
        compAInterrupt: { 8: 0, 16: 38, 32: 20 }[size],
      },
      {
        ...avr.timer1Config,
        ...{ TCCRA: 0x4f, TCCRB: 0x4e, TCCRC: ramEnd + Spare.TCCR1C, TCNT: 0x4c, ICR: 0x46 },
        ...{ OCRA: 0x4a, OCRB: 0x48, TIFR, TIMSK, externalClockPort: 0 },
        ...{ TOV: 0x04, TOIE: 0x04, OCFA: 0x10, OCIEA: 0x10, OCFB: 0x08, OCIEB: 0x08 },
        ...{ compPortA: outputs, compPinA: size === 8 ? 1 : 5 },
        ...{ compPortB: outputs, compPinB: size === 8 ? 2 : 4 },
        ...{ compAInterrupt: vector(6), compBInterrupt: vector(7), ovfInterrupt: vector(8) },
      },
      {
        ...avr.timer2Config,
        ...narrowTimer(Spare.TCCR2A, 0x40, 0x80),
        ...{ TCNT: 0x44, OCRA: 0x43, compPortA: outputs, compPinA: size === 8 ? 3 : 7 },
        ...{ compAInterrupt: vector(3), ovfInterrupt: vector(4) },
      },
    ],
    usarts: [
      {
        ...{ UBRRL: 0x29, UCSRB: 0x2a, UCSRA: 0x2b, UDR: 0x2c },
        ...{ UCSRC: ramEnd + Spare.UCSRC, UBRRH: ramEnd + Spare.UBRRH },
        rxCompleteInterrupt: vector(11),
        dataRegisterEmptyInterrupt: vector(12),
        txCompleteInterrupt: vector(13),
      },
    ],
    spi: { SPCR: 0x2d, SPSR: 0x2e, SPDR: 0x2f, spiInterrupt: vector(10) },
    twi: {
      ...modern.twi,
      ...{ TWBR: 0x20, TWSR: 0x21, TWAR: 0x22, TWDR: 0x23, TWCR: 0x56, twiInterrupt: vector(17) },
    },
    adc: {
      ...modern.adc,
      ...{ ADCL: 0x24, ADCH: 0x25, ADCSRA: 0x26, ADMUX: 0x27, ADCSRB: ramEnd + Spare.ZERO },
      ...{ adcInterrupt: vector(14), adcReferences: [AREF, AVCC, Reserved, Internal2V56] },
    },
    eeprom: {
      ...modern.eeprom,
      ...{ EECR: 0x3c, EEDR: 0x3d, EEARL: 0x3e, EEARH: 0x3f, eepromReadyInterrupt: vector(15) },
    },
    watchdog: { ...modern.watchdog, MCUSR: 0x54, WDTCSR: 0x41 },
  };
}

/** @param {import("./chips.mjs").Chip} modern */
export function classicChips(modern) {
  return { atmega8: chip(modern, 8), atmega16: chip(modern, 16), atmega32: chip(modern, 32) };
}

/**
 * Lead the real registers to the spare ones, once the peripherals have their hooks.
 * @param {import("avr8js").CPU} cpu
 * @param {import("./chips.mjs").Chip} chip
 */
export function packRegisters(cpu, { ramEnd, ports, watchdog }) {
  for (const [TCCR, spare] of [
    [TCCR0, Spare.TCCR0A],
    [TCCR2, Spare.TCCR2A],
  ]) {
    // FOC, WGM0, COM1, COM0, WGM1 and three bits of prescaler.
    cpu.writeHooks[TCCR] = (value) => {
      const mode = ((value >> 6) & 1) | ((value >> 2) & 2);
      cpu.writeData(ramEnd + spare, ((value & 0x30) << 2) | mode);
      cpu.writeData(ramEnd + spare + 1, value & 0x87);
    };
  }
  cpu.writeHooks[UBRRH] = (value) =>
    cpu.writeData(ramEnd + (value & URSEL ? Spare.UCSRC : Spare.UBRRH), value & ~URSEL);
  // Writing to PIN toggles nothing on these.
  for (const { PIN } of ports) cpu.writeHooks[PIN] = () => true;
  // Nor does turning their watchdog on need the timed sequence.
  const write = cpu.writeHooks[watchdog.WDTCSR];
  cpu.writeHooks[watchdog.WDTCSR] = (value, old, address, mask) => {
    if (value & 0x08) write(0x18, old, address, mask);
    return write(value, old, address, mask);
  };
}
