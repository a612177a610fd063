// The pipes to emulator.py, which describes the records. They go in batches, so that both
// processes work at once; only a question waits for the other side.
import { readSync, writeSync } from "node:fs";

export const Kind = {
  PORT: 0,
  TIME: 1,
  PLACE: 2,
  SENSE: 3,
  I2C_ASK: 4,
  I2C_START: 5,
  I2C_WRITE: 6,
  I2C_READ: 7,
  SPI_BYTE: 8,
  SERIAL_BYTE: 9,
  SAMPLE: 10,
  RESET: 11,
  TAKEN: 12,
  WAITS: 13,
  LISTENS: 14,
  RESTART: 15,
  NO_OUTPUT: 16,
  HANG: 17,
  HALT: 18,
  CRASH: 19,
  END: 20,
};
/** What an answer says of itself. */
export const Flag = { ALWAYS: 1, DRIVEN: 2, READY: 4 };
/** Why the program started again. */
export const Cause = { NO_HANDLER: 0, JUMP: 1, RETURN: 2, WATCHDOG: 3, ON_PURPOSE: 4 };
/** What can take a pin from its port. The serial ports count up from SERIAL. */
export const Unit = { TIMER: 0, SPI: 1, TWI: 2, SERIAL: 3 };
/** The converter's inputs count up from this, among the units that firmware listens to. */
export const ANALOG = 8;

const RECORD_SIZE = 24;
const batch = Buffer.alloc(128 * RECORD_SIZE);
const fields = new DataView(batch.buffer, batch.byteOffset);
const answer = Buffer.alloc(17);
let used = 0;
let isLastSpare = false;

/**
 * @param {number} time
 * @param {number} kind
 */
export function send(time, kind, a = 0, b = 0, place = 0) {
  if (used === batch.length) flush();
  fields.setUint32(used, time >>> 0, true);
  fields.setUint32(used + 4, time / 2 ** 32, true);
  fields.setUint32(used + 8, kind, true);
  fields.setUint32(used + 12, a, true);
  fields.setUint32(used + 16, b, true);
  fields.setUint32(used + 20, place, true);
  used += RECORD_SIZE;
  isLastSpare = false;
}

/** @type {Set<number>} */
const told = new Set();

/** Send a record, unless one of its kind has had the same first number. @type {typeof send} */
export function sendOnce(time, kind, a = 0, b = 0, place = 0) {
  if (told.has(a * 256 + kind)) return;
  told.add(a * 256 + kind);
  send(time, kind, a, b, place);
}

/** Send a record that the next may replace, if that is sent in this way too. @type {typeof send} */
export function sendOrReplace(time, kind, a, b, place) {
  if (isLastSpare && used) used -= RECORD_SIZE;
  send(time, kind, a, b, place);
  isLastSpare = true;
}

export function flush() {
  for (let done = 0; done < used; ) done += writeSync(1, batch, done, used - done);
  used = 0;
}

/**
 * Send a record, and wait for the bytes that answer it. The next answer overwrites them.
 * @param {number} time
 * @param {number} kind
 */
export function ask(time, kind, a = 0, b = 0, place = 0) {
  send(time, kind, a, b, place);
  flush();
  return fill(answer);
}

/**
 * Ask about a time before the last record, which is held back meanwhile and lends its place.
 * @param {number} time
 * @param {number} kind
 * @param {number} a
 */
export function askBeforeLast(time, kind, a) {
  if (used === 0) return ask(time, kind, a);
  used -= RECORD_SIZE;
  const last = Buffer.from(batch.subarray(used, used + RECORD_SIZE));
  ask(time, kind, a, 0, last.readUInt32LE(20));
  used = last.copy(batch);
  return answer;
}

/** The JSON that comes first, after its length. */
export function receiveJob() {
  return JSON.parse(fill(Buffer.alloc(fill(Buffer.alloc(4)).readUInt32LE())).toString());
}

/** @param {Buffer} buffer */
function fill(buffer) {
  for (let done = 0; done < buffer.length; ) {
    const count = readSync(0, buffer, done, buffer.length - done, null);
    if (count === 0) process.exit();
    done += count;
  }
  return buffer;
}
