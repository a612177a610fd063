// The waveforms: the lanes, the findings and the moment, over one view of time.

import { AXIS_HEIGHT, Chart, NAMES_WIDTH } from "./chart.js";
import { byId, setText } from "./dom.js";
import { lanesOf, levelsIn } from "./lanes.js";
import { drawMeasures, MEASURE_HEIGHT, measureInWords, measureOf } from "./measure.js";
import { joined } from "./pins.js";
import { firstFrom, lastUpTo } from "./sorted.js";
import { span } from "./words.js";
import { Zoom } from "./zoom.js";

/** @import { Position } from "./position.js" */

// A wider view has many transfers to a pixel, and shows only where they are.
const MOST_STRETCHES = 6;

export class Waves {
  #canvas = byId("waves", HTMLCanvasElement);
  #position;
  #lanes;
  #lanesTop;
  /** The findings that have something to measure. Each has a band above the lanes. */
  #timed;

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    this.#lanes = lanesOf(position.run);
    this.zoom = new Zoom(position, this.#canvas);
    this.#timed = position.run.steps.findings.filter(({ reach }) => reach > 0);
    this.#lanesTop = AXIS_HEIGHT + this.#timed.length * MEASURE_HEIGHT + 4;
    const height = this.#lanes.reduce((sum, lane) => sum + lane.height, this.#lanesTop);
    this.#canvas.style.height = `${height}px`;
  }

  async draw() {
    const { run, breach, time } = this.#position;
    const view = this.zoom.follow();
    const stretches = run.stretchesIn(view.from, view.from + view.length);
    const kept = stretches.filter((each) => "log" in each);
    const isCoarse = kept.length > MOST_STRETCHES;
    const signals = joined(await Promise.all(isCoarse ? [] : kept.map((at) => run.detail(at))));

    const chart = new Chart(this.#canvas, view);
    const tops = [this.#lanesTop];
    for (const [at, { name, height }] of this.#lanes.entries()) {
      chart.use("faint").fillText(name, 0, tops[at] + height / 2 - 2);
      tops.push(tops[at] + height);
    }
    chart.clip();
    const sign = signpost(chart, time);
    chart.drawAxis(sign ? [sign.left, sign.right] : []);
    const scene = { chart, run, signals, levels: levelsIn(chart, signals, run) };
    for (const [at, lane] of this.#lanes.entries()) lane.draw(scene, tops[at]);
    if (isCoarse) {
      const top = tops[this.#lanes.findIndex(({ name }) => name === "RS")];
      this.#cover(chart, chart.from, chart.to, "Zoom in to see the pins", top);
    }
    for (const { start, end } of stretches.filter((each) => "leftOut" in each)) {
      this.#cover(chart, start, end, "left out", this.#lanesTop);
    }
    this.#drawBreaches(chart);
    if (sign) chart.box(sign, "accent", [sign.text]);
    else chart.use("ink", 0.75).fillRect(chart.x(time), AXIS_HEIGHT, 1, chart.height);
    drawMeasures(chart, this.#timed, breach, AXIS_HEIGHT);
    const measure = measureOf(breach);
    const words = measure ? measureInWords(measure) : `${span(view.length)} across`;
    setText(byId("span", HTMLElement), words);
  }

  /**
   * @param {Chart} chart
   * @param {number} start
   * @param {number} end
   * @param {string} text
   * @param {number} top
   */
  #cover(chart, start, end, text, top) {
    const box = { left: chart.x(start), right: chart.x(end), top, height: chart.height - top };
    chart.use("card").fillRect(box.left, top, box.right - box.left, box.height);
    chart.box(box, "faint", [text]);
  }

  /** @param {Chart} chart */
  #drawBreaches(chart) {
    for (const { level, times } of this.#position.run.steps.findings.toReversed()) {
      for (let at = firstFrom(times, chart.from); times[at] <= chart.to; at++) {
        const x = chart.x(times[at]);
        chart.use(level).fill(new Path2D(`M${x + 0.5} ${AXIS_HEIGHT}l-4 -6h8z`));
        at = Math.max(at, lastUpTo(times, chart.timeAt(x + 4)));
      }
    }
  }
}

/**
 * If the moment is out of view, a sign that says how far off it is.
 * @param {Chart} chart
 * @param {number} time
 */
function signpost(chart, time) {
  if (chart.from <= time && time <= chart.to) return null;
  const isLater = time > chart.to;
  const text = isLater
    ? `${span(time - chart.to)} to now →`
    : `← ${span(chart.from - time)} to now`;
  const width = text.length * chart.letterWidth + 14;
  const left = isLater ? chart.width - width : NAMES_WIDTH;
  return { left, right: left + width, top: 0, height: 16, text };
}
