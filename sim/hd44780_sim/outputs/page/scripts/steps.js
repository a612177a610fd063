// The whole log, and the findings' breaches along it.

import { firstFrom, lastUpTo } from "./sorted.js";
import { timesFrom, unpackJson } from "./unpack.js";
import { count, MS } from "./words.js";

/** @import { Data, Level, PackedFinding, PackedLog, PackedWording } from "./types.js" */

// What a step wrote, if not a DDRAM cell.
export const CGRAM_TARGET = 0x80;
const ALL_CELLS = 0xff;
const NO_TARGET = -1;
export const LEFT_OUT = -2;

/**
 * @typedef {object} Step a line of the log
 * @property {number} index
 * @property {number} time
 * @property {number} start of its first strobe
 * @property {number} end of its last
 * @property {number} controller -1 for a line that is no transfer
 * @property {string} verb
 * @property {string} value
 * @property {string} meaning
 * @property {string | null} place
 * @property {number} target
 * @property {boolean} isRefused
 * @property {Finding[] | null} findings those that it breached
 */

/**
 * @typedef {object} Finding
 * @property {string} rule
 * @property {Level} level
 * @property {number} count as the report has it
 * @property {number[]} times of the breaches that the page has, the report's own first
 * @property {number[][]} intervals for each: a start, an end and the limit; or empty
 * @property {Step[]} steps for each, the line that is to blame
 * @property {number} reach how far an interval or its limit may lie from its breach
 */

/**
 * @typedef {object} Sighting what is known of the breaches of one rule at one time
 * @property {number[]} interval
 * @property {number[]} controllers of the transfers that they followed as the run went
 * @property {number[] | null} cell
 */

export class Steps {
  /** @type {Step[]} */
  all = [];
  /** @type {Map<string, Map<number, Sighting>>} by rule and time */
  #sightings = new Map();
  #passingCalls;

  /** @param {Data} data */
  static async unpack(data) {
    const logs = data.stretches.map((each) => ("log" in each ? unpackJson(each.log) : null));
    return new Steps(data, await unpackJson(data.wordings), await Promise.all(logs));
  }

  /**
   * @param {Data} data
   * @param {PackedWording[]} wordings
   * @param {PackedLog[]} logs
   */
  constructor(data, wordings, logs) {
    this.#passingCalls = new Set(data.passingCalls);
    for (const { rule, breaches } of data.findings) {
      this.#sightings.set(rule, new Map());
      for (const { time, interval, cell } of breaches) this.#sight(rule, time, interval, cell);
    }
    for (const [index, stretch] of data.stretches.entries()) {
      if ("log" in stretch) this.#take(stretch.start, logs[index], wordings);
      else {
        const meaning = `${count(stretch.leftOut)} transfers are left out of this page`;
        const middle = Math.round((stretch.start + stretch.end) / 2);
        this.all.push({ ...remark(middle, meaning), verb: "…", target: LEFT_OUT });
      }
    }
    this.times = Float64Array.from(this.all, (step) => step.time);
    const gaps = this.times.slice(1).map((time, at) => time - this.times[at]);
    const sample = gaps.filter((gap, at) => gap > 0 && at % Math.ceil(gaps.length / 999) === 0);
    this.usualGap = sample.sort()[sample.length >> 1] ?? MS;

    this.findings = data.findings.map((finding) => this.#placed(finding));
    const remarks = this.findings.flatMap(({ steps }) => steps.filter(({ verb }) => !verb));
    this.all = this.all.concat(remarks).sort((a, b) => a.time - b.time);
    this.times = Float64Array.from(this.all, (step) => step.time);
    for (const [index, step] of this.all.entries()) step.index = index;
  }

  /**
   * The last step up to `time` that wrote any of some targets, or that may have, unseen.
   * @param {number} time
   * @param {number} controller
   * @param {number} first
   * @returns {Step | undefined}
   */
  writer(time, controller, first, length = 1) {
    for (let index = lastUpTo(this.times, time); index >= 0; index--) {
      const { target, controller: whose } = this.all[index];
      const wrote = target === ALL_CELLS ? first < CGRAM_TARGET : target >= first;
      const isIt = wrote && (target < first + length || target === ALL_CELLS);
      if (target === LEFT_OUT || (isIt && whose === controller)) return this.all[index];
    }
  }

  /**
   * A file's name and a line. Of a chain such as `f (a.c:1), called from g (b.c:2)`, the outermost
   * that is not just passed through.
   * @param {string | null} place
   */
  briefly(place) {
    const calls = (place ?? "").split(", called from ");
    const outermost = calls.findLast((call) => !this.#passingCalls.has(call)) ?? calls[0];
    return outermost.replace(/^.*? \((.*:\d+)\)$/, "$1");
  }

  /**
   * @param {number} start
   * @param {PackedLog} log
   * @param {PackedWording[]} wordings
   */
  #take(start, log, wordings) {
    for (const [at, time] of timesFrom(start, log.gaps).entries()) {
      const [controller, verb, value, meaning, target, isRefused] = wordings[log.wordings[at]];
      const repeats = log.repeats[at];
      this.all.push({
        index: 0,
        time,
        start: time - log.leads[at],
        end: time + log.lasts[at],
        controller,
        verb,
        value,
        meaning: repeats > 1 ? `${meaning} (${count(repeats)} times)` : meaning,
        place: log.places[at],
        target,
        isRefused,
        findings: null,
      });
    }
    for (const [at, time] of timesFrom(start, log.breachGaps).entries()) {
      const [from, to, limit] = log.intervals.map((column) => column[at]);
      const interval = limit < 0 ? [] : [time + from, time + to, limit];
      this.#sight(log.rules[at], time, interval, null)?.controllers.push(log.controllers[at]);
    }
  }

  /**
   * Breaches of the rules that the report has dropped stay unsaid.
   * @param {string} rule
   * @param {number} time
   * @param {number[]} interval
   * @param {number[] | null} cell
   */
  #sight(rule, time, interval, cell) {
    const byTime = this.#sightings.get(rule);
    if (!byTime?.has(time)) byTime?.set(time, { interval, cell, controllers: [] });
    return byTime?.get(time);
  }

  /**
   * Tag the lines that are to blame. A breach that no transfer made gets a line of its own.
   * @param {PackedFinding} packed
   */
  #placed({ rule, level, count, breaches }) {
    /** @type {Finding} */
    const finding = { rule, level, count, times: [], intervals: [], steps: [], reach: 0 };
    const sightings = [...(this.#sightings.get(rule) ?? [])].sort(([a], [b]) => a - b);
    for (const [time, sighting] of sightings.filter(([time]) => time >= breaches[0].time)) {
      const blamed = this.#blamed(time, sighting);
      if (!blamed.length) blamed.push(remark(time, "no one transfer is to blame"));
      for (const step of blamed) step.findings = [...new Set([...(step.findings ?? []), finding])];
      finding.times.push(time);
      finding.intervals.push(sighting.interval);
      finding.steps.push(blamed[0]);
      const [from, to, limit] = sighting.interval;
      const reach = Math.max(Math.abs(from - time), Math.abs(to - time)) + limit;
      if (reach > finding.reach) finding.reach = reach;
    }
    return finding;
  }

  /**
   * @param {number} time
   * @param {Sighting} sighting
   */
  #blamed(time, { interval, cell, controllers }) {
    const writer = cell && this.writer(time, cell[0], cell[1]);
    if (writer) return writer.verb === "data" ? [writer] : [];
    // What was found apart from the transfers, such as a glitch, may fall within one by chance.
    const isOfStrobe = controllers.length > 0 || interval.length > 0;
    const next = firstFrom(this.times, time);
    const near = this.all.slice(Math.max(next - 2, 0), next + 3).filter((step) => {
      return isOfStrobe ? step.start <= time && time <= step.end : step.time === time;
    });
    // Both controllers of a 40x4 may be sent one byte, and only one find fault with it.
    const own = near.filter(
      (step) => controllers.length === 1 && step.controller === controllers[0],
    );
    return own.length ? own : near;
  }
}

/**
 * A line that is no transfer.
 * @param {number} time
 * @param {string} meaning
 * @returns {Step}
 */
function remark(time, meaning) {
  return {
    index: 0,
    time,
    start: time,
    end: time,
    controller: -1,
    verb: "",
    value: "",
    meaning,
    place: null,
    target: NO_TARGET,
    isRefused: false,
    findings: null,
  };
}
