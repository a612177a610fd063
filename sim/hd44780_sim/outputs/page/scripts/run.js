// The recorded run. A stretch's pins and pictures are unpacked only while somebody looks at them.

import { Records } from "./chip.js";
import { firstFrom, lastUpTo } from "./sorted.js";
import { timesFrom, unpackDoubles, unpackJson } from "./unpack.js";

/** @import { Chip } from "./chip.js" */
/** @import { Steps } from "./steps.js" */
/** @import { Colours, Data, PackedDetail, PackedStretch } from "./types.js" */

const STRETCHES_KEPT = 24;

/**
 * @typedef {object} Detail
 * @property {number[]} pinTimes
 * @property {number[]} pins
 * @property {number[]} byteTimes
 * @property {number[]} bytes
 * @property {number[]} messages
 * @property {number[]} lightTimes
 * @property {Colours[]} lights
 * @property {Records[]} records by controller
 */

/** @typedef {{chips: Chip[], colours: Colours}} State */

export class Run {
  /** @type {Map<PackedStretch, Promise<Detail>>} */
  #unpacked = new Map();
  #ends;

  /**
   * @param {Data} data
   * @param {Steps} steps
   */
  constructor(data, steps) {
    this.data = data;
    this.module = data.module;
    this.steps = steps;
    this.#ends = data.stretches.map((stretch) => stretch.end);
    this.start = Math.min(data.stretches[0].start, ...steps.findings.map(({ times }) => times[0]));
    // The report's moment. A cursor that blinks is given time to do so, and ends as it was.
    this.reported = this.#ends[this.#ends.length - 1];
    this.end = this.reported + 2 * data.blinkPeriod;
  }

  /**
   * The module at a time, or null if the page has left that out.
   * @param {number} time
   * @returns {Promise<State | null>}
   */
  async stateAt(time) {
    const [stretch] = this.stretchesIn(time, time);
    if ("leftOut" in stretch) return null;
    const { records, lights, lightTimes } = await this.detail(stretch);
    const chips = records.map((each) => each.at(time));
    if (time === this.reported || time === this.end) {
      const scanned = [...this.data.lastDots];
      for (const chip of chips) chip.dots = scanned.splice(0, chip.dots.length);
    }
    return { chips, colours: lights[Math.max(lastUpTo(lightTimes, time), 0)] };
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  stretchesIn(from, to) {
    const last = this.#ends.length - 1;
    const [first, final] = [from, to].map((time) => Math.min(firstFrom(this.#ends, time), last));
    return this.data.stretches.slice(first, final + 1);
  }

  /** @param {PackedStretch} stretch */
  detail(stretch) {
    const detail = this.#unpacked.get(stretch) ?? this.#unpack(stretch);
    this.#unpacked.delete(stretch);
    this.#unpacked.set(stretch, detail);
    const [oldest] = this.#unpacked.keys();
    if (this.#unpacked.size > STRETCHES_KEPT) this.#unpacked.delete(oldest);
    return detail;
  }

  /**
   * @param {PackedStretch} stretch
   * @returns {Promise<Detail>}
   */
  async #unpack({ start, detail, pins }) {
    /** @type {[PackedDetail, number[]]} */
    const [packed, doubles] = await Promise.all([unpackJson(detail), unpackDoubles(pins)]);
    return {
      ...packed,
      pinTimes: timesFrom(start, doubles.slice(0, doubles.length / 2)),
      pins: doubles.slice(doubles.length / 2),
      byteTimes: timesFrom(start, packed.byteGaps),
      lightTimes: timesFrom(start, packed.lightGaps),
      records: packed.tracks.map((track, at) => new Records(this.module, at, start, track)),
    };
  }
}
