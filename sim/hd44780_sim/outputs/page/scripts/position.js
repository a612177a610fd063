// The one moment to which everything on the page is tied, and what was chosen to reach it.

import { clamp, lastUpTo } from "./sorted.js";
import { LEFT_OUT } from "./steps.js";
import { instant } from "./words.js";

/** @import { Run, State } from "./run.js" */
/** @import { Finding, Step } from "./steps.js" */

/**
 * @typedef {{finding: Finding, index: number}} Breach
 * @typedef {{from: number, length: number}} View
 * @typedef {"nearby" | "transfer" | View} Zoom
 * @typedef {{draw(state: State | null): void | Promise<void>, layOut?(): void}} Panel
 */

export class Position {
  /** @type {Breach | null} the one that is being looked at */
  breach = null;
  /** @type {Zoom} */
  zoom = "nearby";
  /** The waveforms fit the breach, whatever the zoom. */
  fitsBreach = false;
  /** What the last choice came to, in words. */
  remark = "";
  /** @type {number | null} where the reader was, before choosing a character went elsewhere */
  origin = null;
  isPlaying = false;
  /** @type {Step | null} */
  #chosen = null;
  #changed;

  /**
   * @param {Run} run
   * @param {() => void} changed
   */
  constructor(run, changed) {
    this.run = run;
    this.time = run.end;
    this.#changed = changed;
  }

  /**
   * Go there and stay.
   * @param {number} time
   */
  go(time) {
    this.isPlaying = false;
    this.pass(time);
  }

  /** @param {string} remark */
  say(remark) {
    this.remark = remark;
    this.setPlaying(false);
  }

  /**
   * Go there in the course of play.
   * @param {number} time
   */
  pass(time) {
    this.time = clamp(Math.round(time), this.run.start, this.run.end);
    [this.breach, this.#chosen, this.origin] = [null, null, null];
    this.fitsBreach = false;
    this.remark = "";
    if (typeof this.zoom === "object") {
      const { from, length } = this.zoom;
      const isInView = from <= this.time && this.time <= from + length;
      if (!isInView) this.zoom = { from: this.time - length / 2, length };
    }
    this.#changed();
  }

  /** @param {Zoom} zoom */
  setZoom(zoom) {
    this.zoom = zoom;
    this.fitsBreach = false;
    this.#changed();
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    this.#changed();
  }

  /** @param {Step} step */
  goToStep(step) {
    this.go(step.time);
    this.#chosen = step;
  }

  /** @param {Finding} finding */
  goToBreach(finding, index = 0) {
    this.go(finding.times[index]);
    this.breach = { finding, index };
    this.#chosen = finding.steps[index];
    this.fitsBreach = true;
  }

  /**
   * To the step before or after, passing over polls of the busy flag.
   * @param {1 | -1} way
   */
  step(way) {
    const { all, times } = this.run.steps;
    const isOnIt = times[this.stepIndex] === this.time;
    const before = isOnIt ? this.stepIndex : lastUpTo(times, this.time);
    let index = before + (isOnIt ? way : Math.max(way, 0));
    while (["status", ""].includes(all[index]?.verb)) index += way;
    if (all[index]) this.goToStep(all[index]);
    else this.go(way > 0 ? this.run.end : this.run.start);
  }

  /**
   * To the finding that comes next in time, either way, and round from the last to the first.
   * @param {1 | -1} way
   */
  stepFinding(way) {
    const byTime = this.run.steps.findings.toSorted((a, b) => a.times[0] - b.times[0]);
    if (way < 0) byTime.reverse();
    const next =
      this.breach?.index === 0
        ? byTime[byTime.indexOf(this.breach.finding) + 1]
        : byTime.find((finding) => (finding.times[0] - this.time) * way >= 0);
    if (byTime.length) this.goToBreach(next ?? byTime[0]);
    else this.say("This run has no findings.");
  }

  /**
   * Go to the write that put something in a DDRAM cell, or in some bytes of CGRAM. If an earlier
   * choice has gone back to a time when it was empty, the reader means what was there before that.
   * @param {string} name what to call it
   * @param {number} controller
   * @param {number} target
   * @param {number} seen the target that had this name at the origin
   */
  goToWrite(name, controller, target, length = 1, seen = target) {
    const [{ steps }, origin] = [this.run, this.origin ?? this.time];
    const now = steps.writer(this.time, controller, target, length);
    const then = steps.writer(origin, controller, seen, length);
    const step = now?.verb === "data" ? now : then;
    if (!step) {
      this.say(`${name} had not been written by ${instant(origin)}.`);
    } else if (step.target === LEFT_OUT) {
      this.say(`${name} was last written in or before a stretch that is left out.`);
    } else {
      const verb = step.verb === "data" ? "written" : "cleared";
      const place = step.place ? `, by ${shortened(steps.briefly(step.place))}` : "";
      const way = step.time < this.time ? "Went back" : "Went";
      this.goToStep(step);
      this.origin = origin;
      this.remark = `${way} to ${instant(step.time)}. ${name} was ${verb} then${place}.`;
    }
  }

  /** The index of the step that the log marks, or -1. Several may share a moment. */
  get stepIndex() {
    return this.#chosen?.index ?? lastUpTo(this.run.steps.times, this.time);
  }
}

/**
 * With its middle left out, if it is long.
 * @param {string} place
 */
function shortened(place) {
  return place.length > 28 ? `${place.slice(0, 12)}…${place.slice(-15)}` : place;
}
