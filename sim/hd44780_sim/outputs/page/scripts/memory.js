// Each controller's flags, DDRAM and CGRAM. Cells and glyphs lead to their writes.

import { freshCanvas, themed } from "./canvas.js";
import { CELLS, CGRAM_BYTES, CGRAM_CODES } from "./chip.js";
import { add, byId, rove, setText } from "./dom.js";
import { CGRAM_TARGET } from "./steps.js";
import { hex } from "./words.js";

/** @import { Chip } from "./chip.js" */
/** @import { Position } from "./position.js" */
/** @import { State } from "./run.js" */
/** @import { Flag } from "./types.js" */

const CELLS_AN_ADDRESS = 10;
const GLYPHS = 8;
const DOT_PITCH = 5;
const SPACE = 0x20;

/** @type {[flag: Flag, symbol: string, clear: string, set: string][]} */
const FLAGS = [
  ["eightBit", "DL", "4 bits", "8 bits"],
  ["twoLines", "N", "1 line", "2 lines"],
  ["tallFont", "F", "5x8", "5x10"],
  ["displayOn", "D", "display off", "display on"],
  ["cursorOn", "C", "cursor off", "cursor on"],
  ["blinkOn", "B", "blink off", "blink on"],
  ["increment", "I/D", "decrement", "increment"],
  ["shiftOnWrite", "S", "no shift", "shift"],
];

export class Memory {
  #panels;

  /** @param {Position} position */
  constructor(position) {
    const { controllers } = position.run.module;
    this.#panels = Array.from({ length: controllers }, (_, at) => new ChipPanel(position, at));
  }

  layOut() {
    for (const panel of this.#panels) panel.drawn.clear();
  }

  /** @param {State | null} state */
  draw(state) {
    const section = byId("memory", HTMLElement);
    section.classList.toggle("unknown", !state);
    section.inert = !state;
    for (const [at, chip] of state?.chips.entries() ?? []) this.#panels[at].draw(chip);
  }
}

class ChipPanel {
  /** @type {Map<Element, string>} what each cell and glyph last showed */
  drawn = new Map();
  #module;
  #counter;
  #flags;
  /** @type {HTMLElement[]} */
  #addresses = [];
  /** @type {HTMLButtonElement[]} */
  #cells = [];
  #glyphs;
  #glyphBytes = CGRAM_BYTES / GLYPHS;

  /**
   * @param {Position} position
   * @param {number} controller
   */
  constructor(position, controller) {
    this.#module = position.run.module;
    const panel = add(byId("memory", HTMLElement), "div", "chip");
    const heading = add(panel, "div", "heading");
    add(heading, "h2", "", this.#module.controllers > 1 ? `Controller E${controller + 1}` : "Chip");
    this.#counter = add(heading, "span", "aside counter-text");
    const flags = add(panel, "ul", "flags");
    this.#flags = FLAGS.map(([, symbol]) => {
      const item = add(flags, "li");
      add(item, "b", "", symbol);
      return add(item, "span");
    });

    const title = add(panel, "h3", "", "DDRAM");
    add(title, "span", "key shown", "on the glass");
    add(title, "span", "key counter", "counter");
    const ddram = add(panel, "div", "ddram");
    for (let cell = 0; cell < CELLS; cell++) {
      if (cell % CELLS_AN_ADDRESS === 0) this.#addresses.push(add(ddram, "span", "address"));
      const button = add(ddram, "button");
      add(button, "span");
      add(button, "small");
      button.addEventListener("click", () => {
        position.goToWrite(button.title.split(":")[0], controller, cell);
      });
      this.#cells.push(button);
    }
    rove(ddram, this.#cells);

    add(panel, "h3", "", "CGRAM");
    const cgram = add(panel, "div", "cgram");
    this.#glyphs = Array.from({ length: GLYPHS }, (_, glyph) => {
      const button = add(cgram, "button");
      button.addEventListener("click", () => {
        const [name, bytes] = [button.title.split(":")[0], this.#glyphBytes];
        position.goToWrite(name, controller, CGRAM_TARGET + glyph * bytes, bytes);
      });
      return { button, canvas: add(button, "canvas"), code: add(button, "small") };
    });
    const buttons = this.#glyphs.map(({ button }) => button);
    rove(cgram, buttons);
  }

  /** @param {Chip} chip */
  draw(chip) {
    const { ddram, registers, window } = chip;
    const { counter, shift } = registers;
    const addresses = this.#module.addresses[registers.twoLines];
    const where = registers.inCgram ? `CGRAM ${hex(counter)}` : `DDRAM ${hex(addresses[counter])}`;
    setText(this.#counter, `counter at ${where}${shiftInWords(shift, registers.twoLines)}`);
    for (const [at, [flag, , clear, set]] of FLAGS.entries()) {
      setText(this.#flags[at], registers[flag] ? set : clear);
      this.#flags[at].parentElement?.classList.toggle("set", registers[flag] > 0);
    }
    for (const [row, label] of this.#addresses.entries()) {
      setText(label, hex(addresses[row * CELLS_AN_ADDRESS]));
    }
    for (const [cell, button] of this.#cells.entries()) {
      const [code, character] = [ddram[cell], this.#module.characters[ddram[cell]]];
      button.classList.toggle("shown", window.includes(cell));
      button.classList.toggle("counter", !registers.inCgram && cell === counter);
      if (!this.#rename(button, `DDRAM ${hex(addresses[cell])}: ${hex(code)} ${character}`))
        continue;
      setText(button.children[0], code < CGRAM_CODES ? hex(code, 1) : character);
      setText(button.children[1], hex(code));
      button.classList.toggle("custom", code < CGRAM_CODES);
      button.classList.toggle("blank", code === SPACE);
    }
    this.#drawGlyphs(chip);
  }

  /** @param {Chip} chip */
  #drawGlyphs({ cgram, registers }) {
    const isTall = registers.tallFont && !registers.twoLines;
    const [bytes, height] = isTall ? [16, 11] : [8, 8];
    this.#glyphBytes = bytes;
    for (const [glyph, { button, canvas, code }] of this.#glyphs.entries()) {
      const rows = cgram.subarray(glyph * bytes, glyph * bytes + height);
      const number = hex(isTall ? 2 * glyph : glyph);
      button.classList.toggle(
        "counter",
        registers.inCgram > 0 && Math.floor(registers.counter / bytes) === glyph,
      );
      const name = `Glyph ${number}: ${Array.from(rows, (row) => hex(row)).join(" ")}`;
      if (!this.#rename(button, name)) continue;
      button.hidden = !rows.length;
      setText(code, number);
      const { pen } = freshCanvas(canvas, devicePixelRatio, [5 * DOT_PITCH, height * DOT_PITCH]);
      for (const [y, row] of rows.entries()) {
        for (let x = 0; x < 5; x++) {
          pen.fillStyle = themed((row >> (4 - x)) & 1 ? "ink" : "line");
          pen.fillRect(x * DOT_PITCH, y * DOT_PITCH, DOT_PITCH - 1, DOT_PITCH - 1);
        }
      }
    }
  }

  /**
   * A button's name says all that it shows, so it needs drawing only if that is new.
   * @param {HTMLElement} button
   * @param {string} name
   */
  #rename(button, name) {
    if (this.drawn.get(button) === name) return false;
    this.drawn.set(button, name);
    button.title = name;
    button.ariaLabel = name;
    return true;
  }
}

/**
 * @param {number} shift raised by a shift to the left
 * @param {number} twoLines
 */
function shiftInWords(shift, twoLines) {
  const line = twoLines ? CELLS / 2 : CELLS;
  const left = shift % line;
  if (!left) return "";
  return left <= line / 2 ? `, shifted ${left} left` : `, shifted ${line - left} right`;
}
