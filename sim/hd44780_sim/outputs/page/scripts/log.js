// The log. Only the lines in view exist, so its length costs nothing.

import { add, byId, setAttribute, setText } from "./dom.js";
import { colourName } from "./overview.js";
import { Sieve } from "./sieve.js";
import { clamp, lastUpTo } from "./sorted.js";
import { count, moment } from "./words.js";

/** @import { Position } from "./position.js" */
/** @import { Step } from "./steps.js" */

const LINE_HEIGHT = 26;
const COLUMNS = ["time", "enable", "verb", "value", "meaning", "breaches"];

export class Log {
  #box = byId("log", HTMLElement);
  #sheet = byId("log-rows", HTMLElement);
  #position;
  #steps;
  #sieve;
  /** @type {number[]} the indices of the steps that pass the filter */
  #shown = [];
  /** @type {number | null} the step that was last scrolled to */
  #followed = null;

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    this.#steps = position.run.steps.all;
    this.#sieve = new Sieve(this.#steps, (step) => this.#cells(step));
    this.#box.style.setProperty("--line-height", `${LINE_HEIGHT}px`);
    const filter = byId("filter", HTMLInputElement);
    filter.addEventListener("input", () => {
      this.#filter(filter.value);
      this.draw();
    });
    this.#box.addEventListener("scroll", () => this.#fill());
    this.#box.addEventListener("keydown", (event) => this.#press(event));
    this.#sheet.addEventListener("click", (event) => {
      const down = event.clientY - this.#sheet.getBoundingClientRect().top;
      this.#choose(Math.floor(down / LINE_HEIGHT));
    });
    this.#filter(filter.value);
  }

  layOut() {
    this.#followed = null;
  }

  draw() {
    const { stepIndex } = this.#position;
    if (stepIndex !== this.#followed) {
      const [top, box] = [lastUpTo(this.#shown, stepIndex) * LINE_HEIGHT, this.#box];
      const isInView =
        top >= box.scrollTop && top + LINE_HEIGHT <= box.scrollTop + box.clientHeight;
      const linesAbove = Math.floor(box.clientHeight / LINE_HEIGHT / 2);
      if (!isInView) box.scrollTop = top - linesAbove * LINE_HEIGHT;
      this.#followed = stepIndex;
    }
    setText(byId("log-count", HTMLElement), this.#countInWords());
    this.#fill();
  }

  /** @param {string} text */
  #filter(text) {
    this.#shown = this.#sieve.passing(text);
    this.#sheet.style.height = `${this.#shown.length * LINE_HEIGHT}px`;
    this.#followed = null;
  }

  #countInWords() {
    const [shown, all, { stepIndex }] = [this.#shown, this.#steps.length, this.#position];
    const lines = `${count(all)} ${all === 1 ? "line" : "lines"}`;
    if (shown.length === all) return lines;
    const isHidden = stepIndex >= 0 && shown[lastUpTo(shown, stepIndex)] !== stepIndex;
    return `${count(shown.length)} of ${lines}${isHidden ? "; the chosen one is hidden" : ""}`;
  }

  /**
   * A line's columns, but for its time.
   * @param {Step} step
   */
  #cells({ controller, verb, value, meaning, findings, place }) {
    const { module, steps } = this.#position.run;
    const enable = module.controllers > 1 && controller >= 0 ? `E${controller + 1}` : "";
    const breaches = findings?.map((finding) => finding.rule).join(" ") ?? "";
    return [enable, verb, value, meaning, breaches, steps.briefly(place)];
  }

  #fill() {
    const [lines, current] = [this.#sheet.children, this.#position.stepIndex];
    const first = Math.max(Math.floor(this.#box.scrollTop / LINE_HEIGHT), 0);
    const inView = Math.ceil(this.#box.clientHeight / LINE_HEIGHT) + 1;
    const indices = this.#shown.slice(first, first + inView);
    while (lines.length > indices.length) lines[0].remove();
    while (lines.length < indices.length) {
      const line = add(this.#sheet, "div");
      line.role = "option";
      for (const column of COLUMNS) add(line, "span", column);
      const place = add(line, "span", "place");
      for (const part of ["file", "number"]) add(place, "span", part);
    }
    this.#sheet.style.paddingTop = `${first * LINE_HEIGHT}px`;
    for (const [at, index] of indices.entries()) {
      const [line, step] = [lines[at], this.#steps[index]];
      const classes = [colourName(step), step.findings?.[0].level, step.isRefused && "refused"];
      setAttribute(
        line,
        "class",
        [...classes, index > current && "later"].filter(Boolean).join(" "),
      );
      setAttribute(line, "id", `step-${index}`);
      setAttribute(line, "aria-selected", String(index === current));
      setAttribute(line, "title", [step.meaning, step.place].filter(Boolean).join("\n"));
      // A file's name may be cut short, but never the number of its line.
      const texts = [moment(step.time), ...this.#cells(step)];
      const [file, number = ""] = texts.splice(-1)[0].split(/(?=:\d+$)/);
      const spans = line.querySelectorAll("span:not(.place)");
      for (const [column, text] of [...texts, file, number].entries()) setText(spans[column], text);
    }
    if (indices.includes(current))
      this.#box.setAttribute("aria-activedescendant", `step-${current}`);
    else this.#box.removeAttribute("aria-activedescendant");
  }

  /** @param {number} line */
  #choose(line) {
    const step = this.#steps[this.#shown[clamp(line, 0, this.#shown.length - 1)]];
    if (step) this.#position.goToStep(step);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const page = Math.floor(this.#box.clientHeight / LINE_HEIGHT);
    /** @type {Record<string, number>} */
    const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page };
    if (!(event.key in moves)) return;
    event.preventDefault();
    // The line of the moment may be hidden, or lie before the moment.
    const { time, stepIndex } = this.#position;
    const from = lastUpTo(this.#shown, stepIndex);
    const isPast = this.#shown[from] !== stepIndex || this.#steps[stepIndex].time < time;
    this.#choose(from + moves[event.key] + Number(moves[event.key] < 0 && isPast));
  }
}
