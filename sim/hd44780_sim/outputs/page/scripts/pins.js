// The bits of a word of pins, as in `common/pins.py`.

/** @import { Detail } from "./run.js" */

export const RS = 1 << 8;
export const RW = 1 << 9;
export const ENABLES = [1 << 10, 1 << 11];
export const RST = 1 << 12;
export const DARK = 1 << 13;
export const ANSWER = 1 << 15; // DB has the chip's answer to a read
const DB = 0xff;
const DRIVEN_SHIFT = 16;
const UNKNOWN_SHIFT = 24;

/** @typedef {Pick<Detail, "pinTimes" | "pins" | "byteTimes" | "bytes" | "messages">} Signals */

/**
 * Neighbouring stretches as one.
 * @param {Detail[]} details
 * @returns {Signals}
 */
export function joined(details) {
  if (details.length === 1) return details[0];
  /** @param {keyof Signals} name */
  const all = (name) => /** @type {number[]} */ ([]).concat(...details.map((each) => each[name]));
  return {
    pinTimes: all("pinTimes"),
    pins: all("pins"),
    byteTimes: all("byteTimes"),
    bytes: all("bytes"),
    messages: all("messages"),
  };
}

/**
 * The lines that are X or Z in a simulator's trace, and those that nobody drives in a read.
 * @param {number} pins which may be too long for JavaScript's bit operations
 * @param {boolean} knowsDriver
 */
export function vagueLines(pins, knowsDriver) {
  const released = knowsDriver && pins & RW ? DB & ~(pins >> DRIVEN_SHIFT) : 0;
  return { released, unknown: Math.floor(pins / 2 ** UNKNOWN_SHIFT) & ~released };
}
