// One controller's states in a stretch, and the dots that each makes.

import { lastUpTo } from "./sorted.js";
import { timesFrom } from "./unpack.js";

/** @import { Module, PackedTrack, Register } from "./types.js" */

export const CELLS = 80;
export const CGRAM_BYTES = 64;
export const CGRAM_CODES = 0x10;
const FONT_ROWS = 16;
const ALL_LIT = 0x1f;

/**
 * @typedef {object} Chip
 * @property {Uint8Array} ddram
 * @property {Uint8Array} cgram
 * @property {Record<Register, number>} registers the counter is a DDRAM cell or a CGRAM address
 * @property {number} duty how many COM lines are scanned
 * @property {number[]} window the cell behind each of its places; `CELLS` for none
 * @property {number[]} dots each place's rows
 */

export class Records {
  #module;
  #places;
  #times;
  #blinks;
  #size;
  #bytes;

  /**
   * @param {Module} module
   * @param {number} controller
   * @param {number} start
   * @param {PackedTrack} track
   */
  constructor(module, controller, start, { gaps, skips, bytes, blinks }) {
    this.#module = module;
    this.#places = module.places.filter((place) => place.controller === controller);
    this.#times = timesFrom(start, gaps);
    this.#blinks = blinks;
    const size = CELLS + CGRAM_BYTES + module.registers.length;
    const [table, offsets] = [new Uint8Array(gaps.length * size), timesFrom(0, skips)];
    for (let [offset, at] = [0, 0]; offset < table.length; offset += size) {
      if (offset) table.copyWithin(offset, offset - size, offset);
      for (; offsets[at] < offset + size; at++) table[offsets[at]] = bytes[at];
    }
    this.#size = size;
    this.#bytes = table;
  }

  /**
   * @param {number} time
   * @returns {Chip}
   */
  at(time) {
    const record = this.#bytes.subarray(Math.max(lastUpTo(this.#times, time), 0) * this.#size);
    const [ddram, cgram] = [record.subarray(0, CELLS), record.subarray(CELLS, CELLS + CGRAM_BYTES)];
    const named = this.#module.registers.map((name, at) => [
      name,
      record[CELLS + CGRAM_BYTES + at],
    ]);
    /** @type {Chip["registers"]} */
    const registers = Object.fromEntries(named);
    const { twoLines, tallFont, shift, counter, displayOn, cursorOn, blinkOn } = registers;
    const [lineCells, glyphRows] = twoLines ? [CELLS / 2, 8] : [CELLS, tallFont ? 11 : 8];
    const duty = (glyphRows * CELLS) / lineCells;
    const [, lit, spell] = this.#blinks.findLast(([from]) => from <= time) ?? this.#blinks[0];
    const isBlinking = blinkOn && Math.floor((time - lit) / spell) % 2 === 0;

    /** @type {(com: number, position: number) => number} */
    const cellAt = (com, position) => {
      if (com >= duty || position >= lineCells) return CELLS;
      return Math.floor(com / glyphRows) * lineCells + ((position + shift) % lineCells);
    };
    /** @type {(com: number, position: number) => number} */
    const dotsAt = (com, position) => {
      const [cell, row] = [cellAt(com, position), com % glyphRows];
      if (!displayOn || cell === CELLS) return 0;
      if (cell === counter && (isBlinking || (cursorOn && row === glyphRows - 1))) return ALL_LIT;
      const code = ddram[cell];
      if (code >= CGRAM_CODES) return this.#module.font[code * FONT_ROWS + row];
      return cgram[(code & (glyphRows > 8 ? 6 : 7)) * 8 + row] & ALL_LIT;
    };
    const downs = [...Array(this.#module.dotRows).keys()];
    const window = this.#places.map(({ com, position }) => cellAt(com, position));
    const dots = this.#places.flatMap(({ com, position }) => {
      return downs.map((down) => dotsAt(com + down, position));
    });
    return { ddram, cgram, registers, duty, window, dots };
  }
}
