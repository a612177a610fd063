// The module. Each character is a button that leads to its write.

import { CELLS } from "./chip.js";
import { add, byId, rove, setAttribute, setText } from "./dom.js";
import { Glass } from "./glass.js";

/** @import { Position } from "./position.js" */
/** @import { State } from "./run.js" */

const BEZEL = 3; // millimetres, as in the pictures
const WIDE_COLUMNS = 24;

export class Display {
  #canvas = byId("dots", HTMLCanvasElement);
  #back = byId("back", HTMLButtonElement);
  #position;
  #module;
  #glass;
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  /** @type {State | null} */
  #state = null;
  /** @type {State | null} as it was at the position's origin */
  #seen = null;

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    this.#module = position.run.module;
    const { columns, geometry } = this.#module;
    const { viewWidth, viewHeight } = geometry;
    this.#glass = new Glass(this.#canvas, this.#module);
    const { width, height, corners } = this.#glass.boxes;
    const { style } = byId("display", HTMLElement);
    style.setProperty("--view-width", String(viewWidth));
    style.setProperty("--view-height", String(viewHeight));
    style.setProperty("--bezel", String(BEZEL));
    document.body.classList.toggle("wide-module", columns > WIDE_COLUMNS);

    const grid = byId("places", HTMLElement);
    for (const [place, [x, y]] of corners.entries()) {
      const button = add(grid, "button");
      button.style.left = `${(100 * x) / viewWidth}%`;
      button.style.top = `${(100 * y) / viewHeight}%`;
      button.style.width = `${(100 * width) / viewWidth}%`;
      button.style.height = `${(100 * height) / viewHeight}%`;
      button.addEventListener("click", () => this.#choose(place));
      this.#buttons.push(button);
    }
    rove(grid, this.#buttons);
    this.#back.addEventListener("click", () => position.go(position.origin ?? position.run.end));
  }

  layOut() {
    this.#glass.forget();
    // What is scrolled to must not end up behind the display.
    const display = byId("display", HTMLElement);
    const pinned = getComputedStyle(display).position === "sticky" ? display.offsetHeight : 0;
    document.body.style.setProperty("--pinned", `${pinned}px`);
  }

  /** @param {State | null} state */
  draw(state) {
    const { origin, remark, time, run } = this.#position;
    this.#state = state;
    if (origin === null) this.#seen = state;
    this.#back.hidden = !remark || (origin ?? run.end) === time;
    setText(this.#back, (origin ?? run.end) < run.end ? "Go back" : "Go to the end");
    byId("bezel", HTMLElement).classList.toggle("unknown", !state);
    setText(byId("status", HTMLElement), this.#status());
    if (state) this.#glass.paint(state);
    else this.#glass.clear();

    const characters = this.#buttons.map((button, place) => {
      const { chip, cell } = this.#behind(place);
      const character = chip && cell < CELLS ? this.#module.characters[chip.ddram[cell]] : " ";
      setAttribute(button, "aria-label", `${this.#nameOf(place)}: ${character}`);
      const ending = (place + 1) % this.#module.columns ? "" : "\n";
      return (chip?.registers.displayOn ? character : " ") + ending;
    });
    setAttribute(this.#canvas, "aria-label", `The display shows:\n${characters.join("")}`);
  }

  #status() {
    const { remark } = this.#position;
    if (remark) return remark;
    if (!this.#state) return "This stretch of the run is left out of the page.";
    const isOff = this.#state.chips.every((chip) => !chip.registers.displayOn);
    return isOff ? "The display is switched off." : "Choose a character to go to its write.";
  }

  /** @param {number} place */
  #behind(place, state = this.#state) {
    const { places, controllers } = this.#module;
    const { controller } = places[place];
    const chip = state?.chips[controller];
    const at = place % (places.length / controllers);
    return { controller, chip, cell: chip?.window[at] ?? CELLS };
  }

  /** @param {number} place */
  #nameOf(place) {
    const { columns } = this.#module;
    return `Row ${Math.floor(place / columns) + 1}, column ${(place % columns) + 1}`;
  }

  /** @param {number} place */
  #choose(place) {
    const { controller, chip, cell } = this.#behind(place);
    const [position, name] = [this.#position, this.#nameOf(place)];
    const seen = this.#behind(place, this.#seen).cell;
    if (cell < CELLS || seen < CELLS) position.goToWrite(name, controller, cell, 1, seen);
    else if (chip) position.say(`${name} is not scanned in this mode.`);
  }
}
