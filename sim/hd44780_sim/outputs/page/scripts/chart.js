// A canvas with time across it, and the marks that the lanes of the waveforms are made of.

import { freshCanvas, themed } from "./canvas.js";
import { instant } from "./words.js";

/** @import { View } from "./position.js" */

export const NAMES_WIDTH = 46;
export const AXIS_HEIGHT = 22;
const FONT_SIZE = 11;

export class Chart {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {View} view
   */
  constructor(canvas, view) {
    const { pen, width, height } = freshCanvas(canvas);
    this.pen = pen;
    this.width = width;
    this.height = height;
    this.from = view.from;
    this.to = view.from + view.length;
    this.scale = (width - NAMES_WIDTH) / view.length;
    pen.font = `${FONT_SIZE}px ${themed("mono")}`;
    pen.textBaseline = "middle";
    this.letterWidth = pen.measureText("0").width;
  }

  /**
   * Held to just outside the canvas, since a far-off time would lose the visible end's precision.
   * @param {number} time
   */
  x(time) {
    const x = NAMES_WIDTH + (time - this.from) * this.scale;
    return Math.round(Math.max(NAMES_WIDTH - 8, Math.min(this.width + 8, x)));
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + (x - NAMES_WIDTH) / this.scale;
  }

  /** @param {string} colour the theme's name for it */
  use(colour, alpha = 1) {
    this.pen.fillStyle = themed(colour);
    this.pen.globalAlpha = alpha;
    return this.pen;
  }

  /** From now on, keep off the lanes' names. */
  clip() {
    this.pen.beginPath();
    this.pen.rect(NAMES_WIDTH, 0, this.width, this.height);
    this.pen.clip();
  }

  /**
   * The first of some texts that fits in a width, if any does.
   * @param {string[]} texts
   * @param {number} width
   */
  fitting(texts, width) {
    return texts.find((text) => text.length * this.letterWidth <= width) ?? "";
  }

  /**
   * A tinted box with the first of some texts that fits in what can be seen of it.
   * @param {{left: number, right: number, top: number, height: number}} box
   * @param {string} colour
   * @param {string[]} texts
   */
  box({ left, right, top, height }, colour, texts) {
    const width = Math.max(right - left - 1, 1);
    const pen = this.use(colour, width > 3 ? 0.16 : 0.7);
    pen.beginPath();
    pen.roundRect(left, top, width, height, 3);
    pen.fill();
    const [from, to] = [Math.max(left, NAMES_WIDTH), Math.min(right, this.width)];
    const text = this.fitting(texts, to - from - 3);
    const x = (from + to - 1 - text.length * this.letterWidth) / 2;
    if (text) this.use("ink").fillText(text, x, top + height / 2 + 1);
  }

  /** @param {number[]} taken from where to where the top edge has no room for labels */
  drawAxis([takenFrom, takenTo]) {
    const least = (instant(this.to, 50 / this.scale).length * this.letterWidth + 28) / this.scale;
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * ([1, 2, 5].find((each) => each * decade >= least) ?? 10);
    const first = Math.ceil(this.from / step);
    for (let tick = 0; tick <= (this.to - this.from) / step; tick++) {
      const time = (first + tick) * step;
      this.use("line", 0.7).fillRect(this.x(time), 14, 1, this.height);
      const x = this.x(time) + 4;
      const text = this.fitting([instant(time, step)], (x < takenTo ? takenFrom : this.width) - x);
      this.use("faint").fillText(text, x, 9);
    }
  }
}
