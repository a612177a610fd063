// Which stretch of time the waveforms show, and the buttons, keys and gestures that change it.

import { sizeOf } from "./canvas.js";
import { NAMES_WIDTH } from "./chart.js";
import { byId, setAttribute } from "./dom.js";
import { measureOf } from "./measure.js";
import { clamp } from "./sorted.js";
import { NS, US } from "./words.js";

/** @import { Position, View } from "./position.js" */

const SHORTEST = 10 * NS;
const PIXELS_A_TRANSFER = 120;
const DRAG_PIXELS = 4;

export class Zoom {
  /** @type {View} what was last drawn */
  view = { from: 0, length: US };
  #position;
  #canvas;

  /**
   * @param {Position} position
   * @param {HTMLCanvasElement} canvas
   */
  constructor(position, canvas) {
    this.#position = position;
    this.#canvas = canvas;
    const actions = {
      "zoom-out": () => this.by(2),
      "zoom-in": () => this.by(1 / 2),
      "zoom-transfer": () => position.setZoom("transfer"),
      "zoom-nearby": () => position.setZoom("nearby"),
      "zoom-all": () => this.showAll(),
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id, HTMLButtonElement).addEventListener("click", action);
    }
    canvas.addEventListener("wheel", (event) => this.#turnWheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#drag(event));
    canvas.addEventListener("keydown", (event) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!way || event.altKey) return;
      event.preventDefault();
      this.#show(this.view.from + (way * this.view.length) / 5, this.view.length);
    });
  }

  /**
   * Lengthen the view, keeping a time in its place: the page's moment, if that is in view.
   * @param {number} factor
   * @param {number} [fixed]
   */
  by(factor, fixed) {
    const { from, length } = this.view;
    const { time, run } = this.#position;
    const pivot = fixed ?? (from <= time && time <= from + length ? time : from + length / 2);
    const wanted = clamp(length * factor, SHORTEST, Math.max(2 * (run.end - run.start), SHORTEST));
    this.#show(pivot - ((pivot - from) * wanted) / length, wanted);
  }

  showAll() {
    const { start, end } = this.#position.run;
    this.#position.setZoom(around([start, end], 0.02));
  }

  /** Work out the view for the page's moment. */
  follow() {
    const { zoom, fitsBreach, breach } = this.#position;
    const measure = fitsBreach && measureOf(breach);
    const mode = measure ? null : fitsBreach ? "nearby" : zoom;
    for (const each of ["transfer", "nearby"]) {
      setAttribute(byId(`zoom-${each}`, HTMLElement), "aria-pressed", String(mode === each));
    }
    if (measure) this.view = around([...measure.measured, ...measure.needed], 0.45);
    else if (mode === "transfer") this.view = this.#transfer();
    else this.view = typeof mode === "object" && mode ? mode : this.#nearby();
    return this.view;
  }

  /** A few transfers. In an idle gap, which would show only flat lines, those just before it. */
  #nearby() {
    const { time, run, stepIndex, breach } = this.#position;
    const { all, times, usualGap } = run.steps;
    const first = all.slice(0, 12).filter(({ verb }) => verb);
    if (!first.length && !(breach && run.data.hasI2c)) return around([run.start, run.end], 0.02);
    const pixels = (run.data.hasI2c ? 2.5 : 1) * PIXELS_A_TRANSFER;
    const length = usualGap * Math.max((sizeOf(this.#canvas)[0] - NAMES_WIDTH) / pixels, 1.5);
    // What is wrong from the start, such as the wiring, shows in the first transfers.
    if (breach && time === run.start && time < first[0]?.start) {
      return around([first[0].start, ...first.slice(0, 6).map(({ end }) => end)], 0.1);
    }
    if (breach) return { from: times[stepIndex] - length / 2, length };
    const [before, after] = [all[stepIndex]?.end, times[stepIndex + 1]];
    const isIdle = time - before > length / 2 && !(after - time < length / 2);
    return { from: isIdle ? before - 0.82 * length : time - length / 2, length };
  }

  #transfer() {
    const { run, stepIndex } = this.#position;
    const step = run.steps.all[Math.max(stepIndex, 0)];
    if (!step || step.start === step.end) return this.#nearby();
    return around([step.start, step.end], run.data.hasI2c ? 0.6 : 0.3);
  }

  /**
   * @param {number} from
   * @param {number} length
   */
  #show(from, length) {
    const { start, end } = this.#position.run;
    this.view = { from: clamp(from, start - 0.9 * length, end - 0.1 * length), length };
    this.#position.setZoom(this.view);
  }

  /** How much time a pixel stands for. */
  get #grain() {
    return this.view.length / (sizeOf(this.#canvas)[0] - NAMES_WIDTH);
  }

  /** @param {MouseEvent} event */
  #timeUnder(event) {
    return this.view.from + (event.offsetX - NAMES_WIDTH) * this.#grain;
  }

  /**
   * A plain wheel is left to scroll the page, until the waveforms have been given the focus.
   * @param {WheelEvent} event
   */
  #turnWheel(event) {
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!(isSideways || event.ctrlKey || document.activeElement === this.#canvas)) return;
    event.preventDefault();
    if (isSideways) this.#show(this.view.from + event.deltaX * this.#grain, this.view.length);
    else this.by(2 ** (clamp(event.deltaY, -100, 100) / 150), this.#timeUnder(event));
  }

  /**
   * A drag moves the view, and a click moves the moment.
   * @param {PointerEvent} down
   */
  #drag(down) {
    if (down.button) return;
    const [{ from, length }, grain, gesture] = [this.view, this.#grain, new AbortController()];
    let isDrag = false;
    /** @param {PointerEvent} event */
    const move = (event) => {
      isDrag ||= Math.abs(event.clientX - down.clientX) > DRAG_PIXELS;
      if (isDrag) this.#show(from - (event.clientX - down.clientX) * grain, length);
    };
    /** @param {PointerEvent} event */
    const release = (event) => {
      if (isDrag || event.offsetX < NAMES_WIDTH) return;
      this.#position.setZoom(this.view);
      this.#position.go(this.#timeUnder(event));
    };
    this.#canvas.setPointerCapture(down.pointerId);
    this.#canvas.addEventListener("pointermove", move, { signal: gesture.signal });
    this.#canvas.addEventListener("pointerup", release, { signal: gesture.signal });
    this.#canvas.addEventListener("lostpointercapture", () => gesture.abort(), { once: true });
  }
}

/**
 * @param {number[]} times
 * @param {number} margin on either side, as a share of their span
 * @returns {View}
 */
function around(times, margin) {
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const length = Math.max((last - first) * (1 + 2 * margin), 10 * SHORTEST);
  return { from: (first + last - length) / 2, length };
}
