// The intervals that timing findings measured, each drawn against its limit.

import { NAMES_WIDTH } from "./chart.js";
import { firstFrom, lastUpTo } from "./sorted.js";
import { count, span } from "./words.js";

/** @import { Chart } from "./chart.js" */
/** @import { Breach } from "./position.js" */
/** @import { Finding } from "./steps.js" */

const ROW_HEIGHT = 18;
export const MEASURE_HEIGHT = 2 * ROW_HEIGHT;

/** @type {[RegExp, string][]} what the limit is, by rule */
const LIMITS = [
  [/^busy-|^host-slack$/, "this chip is busy for"],
  [/^slow-oscillator$/, "a slow chip is busy for"],
  [/^(enable|data|address)-|^power-on$|^init-wait$/, "datasheet: at least"],
];

/**
 * @typedef {object} Measure
 * @property {number[]} measured its start and end; they are reversed if a set-up time is negative
 * @property {number[]} needed likewise
 */

/**
 * @param {Breach | null} breach
 * @returns {Measure | null}
 */
export function measureOf(breach) {
  const [start, end, limit] = breach?.finding.intervals[breach.index] ?? [];
  if (!breach || limit === undefined) return null;
  // A set-up time is counted back from the edge that it comes before.
  const needed = breach.finding.rule.endsWith("-setup")
    ? [end - limit, end]
    : [start, start + limit];
  return { measured: [start, end], needed };
}

/** @param {Measure} measure */
export function measureInWords({ measured, needed }) {
  const [had, limit] = [measured[1] - measured[0], needed[1] - needed[0]];
  return `${span(had)} is ${span(limit - had)} short of ${span(limit)}`;
}

/**
 * A band for each finding, with the chosen one's first.
 * @param {Chart} chart
 * @param {Finding[]} findings
 * @param {Breach | null} chosen
 * @param {number} top
 */
export function drawMeasures(chart, findings, chosen, top) {
  const rank = (/** @type {Finding} */ finding) => Number(finding !== chosen?.finding);
  const bands = findings
    .toSorted((a, b) => rank(a) - rank(b))
    .map((finding, at) => {
      return { finding, top: top + at * MEASURE_HEIGHT, measures: measuresIn(chart, finding) };
    });
  const first = bands.find(({ measures }) => measures.length);
  const guided = measureOf(chosen) ?? (first?.measures.length === 1 && first.measures[0]);
  if (first && guided) drawGuides(chart, guided, first.finding.level, first.top);
  for (const band of bands) drawBand(chart, band, findings.length > 1);
}

/**
 * @param {Chart} chart
 * @param {Finding} finding
 */
function measuresIn({ from, to }, finding) {
  const { times, reach } = finding;
  const [measures, last] = [/** @type {Measure[]} */ ([]), lastUpTo(times, to + reach)];
  for (let index = firstFrom(times, from - reach); index <= last; index++) {
    const measure = measureOf({ finding, index });
    if (!measure) continue;
    const { measured, needed } = measure;
    const isInView =
      Math.min(measured[1], needed[0]) <= to && Math.max(measured[0], needed[1]) >= from;
    if (isInView) measures.push(measure);
  }
  return measures;
}

/**
 * Lines down through the lanes from the ends of both intervals.
 * @param {Chart} chart
 * @param {Measure} measure
 * @param {string} level
 * @param {number} top
 */
function drawGuides(chart, { measured, needed }, level, top) {
  const [y, [left, right]] = [top + ROW_HEIGHT, measured.map((time) => chart.x(time))];
  chart.use(level, 0.08).fillRect(left, y, right - left, chart.height);
  for (const [at, time] of [...needed, ...measured].entries()) {
    const pen = chart.use(at < 2 ? "clean" : level, 0.7);
    for (let dash = y; dash < chart.height; dash += 6) pen.fillRect(chart.x(time), dash, 1, 3);
  }
}

/**
 * Two bars for each breach, under their words. Breaches with no room for words of their own share
 * those of the one before.
 * @param {Chart} chart
 * @param {{finding: Finding, top: number, measures: Measure[]}} band
 * @param {boolean} isOneOfMany
 */
function drawBand(chart, { finding: { rule, level }, top, measures }, isOneOfMany) {
  const limitName = LIMITS.find(([rules]) => rules.test(rule))?.[1] ?? "needs at least";
  const room = Math.max(limitName.length + 11, measures.length > 3 ? 38 : 0) * chart.letterWidth;
  /** @type {{x: number, members: Measure[]}[]} */
  const groups = [];
  for (const measure of measures) {
    const x = Math.max(Math.min(chart.x(measure.needed[0]), chart.width - room), NAMES_WIDTH);
    const group = groups.at(-1);
    if (group && x < group.x + room) group.members.push(measure);
    else groups.push({ x, members: [measure] });
  }
  for (const [row, key] of /** @type {const} */ (["measured", "needed"]).entries()) {
    const [colour, y] = [row ? "clean" : level, top + (row + 1) * ROW_HEIGHT - 3];
    let drawn = "";
    for (const measure of measures) {
      const [left, right] = measure[key].map((time) => chart.x(time));
      if (drawn === `${left} ${right}`) continue;
      drawn = `${left} ${right}`;
      chart.use(colour).fillRect(left, y, right - left, 2);
      for (const x of [left, right]) chart.use(colour).fillRect(x, y - 2, 1, 6);
    }
    for (const [at, { x, members }] of groups.entries()) {
      const lengths = range(members.map((measure) => measure[key][1] - measure[key][0]));
      const times = members.length > 1 ? `${count(members.length)} × ` : "";
      const words = row ? `${limitName} ${lengths}` : `${times}measured ${lengths}`;
      const texts = [...(isOneOfMany && !row ? [`${rule}: ${words}`] : []), words, lengths];
      const text = chart.fitting(texts, (groups[at + 1]?.x ?? chart.width) - x - 6);
      chart.use("card", 0.85).fillRect(x + 2, y - 14, text.length * chart.letterWidth + 2, 12);
      chart.use(colour).fillText(text, x + 3, y - 7);
    }
  }
}

/** @param {number[]} lengths */
function range(lengths) {
  const ends = [Math.min, Math.max].map((pick) => span(lengths.reduce((a, b) => pick(a, b))));
  return [...new Set(ends)].join(" to ");
}
