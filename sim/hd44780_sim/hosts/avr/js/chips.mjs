// Where each processor has its peripherals. avr8js's own tables are the ATmega328P's.
import { avr } from "./avr8js.mjs";
import { classicChips } from "./classic.mjs";

const atmega328p = {
  ramStart: 0x0100,
  ramEnd: 0x08ff,
  /** In words. */
  vectorSize: 2,
  /** Registers: the cause of the last reset, and the one with the bit that allows sleep. */
  ...{ MCUSR: 0x54, SMCR: 0x53, SE: 0x01 },
  /** The ATmega8, 16 and 32 pack their registers; see classic.mjs. */
  isClassic: false,
  ports: [avr.portBConfig, avr.portCConfig, avr.portDConfig],
  timers: [avr.timer0Config, avr.timer1Config, avr.timer2Config],
  usarts: [avr.usart0Config],
  spi: avr.spiConfig,
  twi: avr.twiConfig,
  adc: avr.adcConfig,
  eeprom: avr.eepromConfig,
  watchdog: avr.watchdogConfig,
};

/** The address, in words, of the vector with this number. @param {number} number */
const vector = (number) => 2 * number;

/** @param {number} index */
const externalInterrupt = (index) => ({
  ...avr.INT0,
  EICR: index < 4 ? 0x69 : 0x6a,
  index,
  iscOffset: 2 * (index % 4),
  interrupt: vector(1 + index),
});

/** @param {typeof avr.PCINT0} group */
const pinChange = (group) => ({ ...group, pinChangeInterrupt: vector(9 + group.PCIE) });

const plain = { pinChange: undefined, externalInterrupts: [] };
const megaPorts = {
  A: avr.portAConfig,
  B: { ...avr.portBConfig, pinChange: pinChange(avr.PCINT0) },
  C: { ...avr.portCConfig, ...plain },
  D: { ...avr.portDConfig, ...plain, externalInterrupts: [0, 1, 2, 3].map(externalInterrupt) },
  E: {
    ...avr.portEConfig,
    externalInterrupts: [null, null, null, null, ...[4, 5, 6, 7].map(externalInterrupt)],
  },
  F: avr.portFConfig,
  G: avr.portGConfig,
  H: avr.portHConfig,
  J: { ...avr.portJConfig, pinChange: { ...pinChange(avr.PCINT1), mask: 0x7f, offset: 1 } },
  K: { ...avr.portKConfig, pinChange: pinChange(avr.PCINT2) },
  L: avr.portLConfig,
};

/**
 * One of the Mega's 16-bit timers, whose three outputs are neighbours on one port.
 * @param {number} number
 * @param {number} base The address of its first register.
 * @param {number} capture The number of its first vector.
 * @param {import("avr8js").AVRPortConfig} port
 * @param {number} pin
 */
const wideTimer = (number, base, capture, { PORT }, pin) => ({
  ...avr.timer1Config,
  ...{ TCCRA: base, TCCRB: base + 1, TCCRC: base + 2, TCNT: base + 4, ICR: base + 6 },
  ...{ OCRA: base + 8, OCRB: base + 10, OCRC: base + 12, OCFC: 8, OCIEC: 8 },
  ...{ TIFR: 0x35 + number, TIMSK: 0x6e + number, externalClockPort: 0 },
  ...{ compPortA: PORT, compPortB: PORT, compPortC: PORT },
  ...{ compPinA: pin, compPinB: pin + 1, compPinC: pin + 2 },
  captureInterrupt: vector(capture),
  compAInterrupt: vector(capture + 1),
  compBInterrupt: vector(capture + 2),
  compCInterrupt: vector(capture + 3),
  ovfInterrupt: vector(capture + 4),
});

/** @param {number} first The number of its first vector. */
const narrowTimerVectors = (first) => ({
  compAInterrupt: vector(first),
  compBInterrupt: vector(first + 1),
  ovfInterrupt: vector(first + 2),
  externalClockPort: 0,
});

/** @param {number} base @param {number} first The number of its first vector. */
const usart = (base, first) => ({
  ...{ UCSRA: base, UCSRB: base + 1, UCSRC: base + 2 },
  ...{ UBRRL: base + 4, UBRRH: base + 5, UDR: base + 6 },
  rxCompleteInterrupt: vector(first),
  dataRegisterEmptyInterrupt: vector(first + 1),
  txCompleteInterrupt: vector(first + 2),
});

const { SingleEnded, Constant } = avr.ADCMuxInputType;
const { AREF, AVCC, Internal1V1, Internal2V56 } = avr.ADCReference;
/** @type {import("avr8js").ADCMuxConfiguration} */
const muxChannels = { 30: { type: Constant, voltage: 1.1 } };
for (let channel = 0; channel < 16; channel++) {
  muxChannels[channel < 8 ? channel : channel + 24] = { type: SingleEnded, channel };
}

/** @type {typeof atmega328p} */
const atmega2560 = {
  ...atmega328p,
  ramStart: 0x0200,
  ramEnd: 0x21ff,
  ports: Object.values(megaPorts),
  timers: [
    {
      ...avr.timer0Config,
      ...narrowTimerVectors(21),
      ...{ compPortA: megaPorts.B.PORT, compPinA: 7, compPortB: megaPorts.G.PORT, compPinB: 5 },
    },
    wideTimer(1, 0x80, 16, megaPorts.B, 5),
    {
      ...avr.timer2Config,
      ...narrowTimerVectors(13),
      ...{ compPortA: megaPorts.B.PORT, compPinA: 4, compPortB: megaPorts.H.PORT, compPinB: 6 },
    },
    wideTimer(3, 0x90, 31, megaPorts.E, 3),
    wideTimer(4, 0xa0, 41, megaPorts.H, 3),
    wideTimer(5, 0x120, 46, megaPorts.L, 3),
  ],
  usarts: [usart(0xc0, 25), usart(0xc8, 36), usart(0xd0, 51), usart(0x130, 54)],
  spi: { ...avr.spiConfig, spiInterrupt: vector(24) },
  twi: { ...avr.twiConfig, twiInterrupt: vector(39) },
  adc: {
    ...avr.adcConfig,
    adcInterrupt: vector(29),
    numChannels: 16,
    muxInputMask: 0x3f,
    muxChannels,
    adcReferences: [AREF, AVCC, Internal1V1, Internal2V56],
  },
  eeprom: { ...avr.eepromConfig, eepromReadyInterrupt: vector(30) },
  watchdog: { ...avr.watchdogConfig, watchdogInterrupt: vector(12) },
};

/** @typedef {typeof atmega328p} Chip */

export const chips = { atmega328p, atmega2560, ...classicChips(atmega328p) };
