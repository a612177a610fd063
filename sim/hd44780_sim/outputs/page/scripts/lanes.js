// The lanes of the waveforms: I²C bytes, decoded transfers, and the pins themselves.

import { NAMES_WIDTH } from "./chart.js";
import { colourName } from "./overview.js";
import { ANSWER, DARK, ENABLES, RS, RST, RW, vagueLines } from "./pins.js";
import { firstFrom, lastUpTo } from "./sorted.js";
import { hex } from "./words.js";

/** @import { Chart } from "./chart.js" */
/** @import { Signals } from "./pins.js" */
/** @import { Run } from "./run.js" */

const BOX_HEIGHT = 20;
const TRACE_HEIGHT = 12;

/**
 * @typedef {object} Level the pins from one pixel to another
 * @property {number} left
 * @property {number} right
 * @property {number} pins
 * @property {number} moved the lines that changed within the pixel at `left`
 * @property {number} highs the lines that were high just before that pixel or within it
 * @property {number} lows likewise
 * @property {number} unknown
 * @property {number} released
 */

/**
 * @typedef {{chart: Chart, run: Run, signals: Signals, levels: Level[]}} Scene
 * @typedef {{name: string, height: number, draw(scene: Scene, top: number): void}} Lane
 */

/**
 * Those that this run has a use for.
 * @param {Run} run
 * @returns {Lane[]}
 */
export function lanesOf({ data, module }) {
  const dataLines = data.changingPins & 0x0f ? [7, 6, 5, 4, 3, 2, 1, 0] : [7, 6, 5, 4];
  const enables = ENABLES.slice(0, module.controllers);
  /** @type {(name: string, draw: Lane["draw"]) => Lane} */
  const boxes = (name, draw) => ({ name, height: BOX_HEIGHT + 6, draw });
  /** @type {(name: string, pin: number, colour?: string) => Lane} */
  const trace = (name, pin, colour = "trace") => {
    return { name, height: TRACE_HEIGHT + 8, draw: (scene, y) => drawPin(scene, y, pin, colour) };
  };
  return [
    ...(data.hasI2c ? [boxes("I²C", drawBytes)] : []),
    ...enables.map((_, at) => {
      return boxes(enables.length > 1 ? `To E${at + 1}` : "Byte", (scene, top) => {
        drawTransfers(scene, top, at);
      });
    }),
    ...(data.changingPins & RST ? [trace("rst", RST)] : []),
    trace("RS", RS),
    trace("R/W", RW),
    ...enables.map((pin, at) => trace(enables.length > 1 ? `E${at + 1}` : "E", pin, "accent")),
    boxes(`DB7-${8 - dataLines.length}`, (scene, top) => drawBus(scene, top, dataLines.length)),
    ...dataLines.map((line) => trace(`DB${line}`, 1 << line)),
    ...(data.changingPins & DARK ? [trace("Light", DARK)] : []),
  ];
}

/**
 * The pins in view, with at most one change for each pixel.
 * @param {Chart} chart
 * @param {Signals} signals
 * @param {Run} run
 */
export function levelsIn(chart, { pinTimes, pins }, run) {
  /** @type {Level[]} */
  const levels = [];
  const last = lastUpTo(pinTimes, chart.to);
  let [wereHigh, wereLow] = [0, 0];
  for (let at = Math.max(lastUpTo(pinTimes, chart.from), 0); at <= last; at++) {
    const [left, before] = [chart.x(pinTimes[at]), levels.at(-1)];
    const { released, unknown } = vagueLines(pins[at], run.data.knowsDriver);
    const [areHigh, areLow] = [(pins[at] ^ DARK) & ~released, ~(pins[at] ^ DARK) & ~released];
    if (before) before.right = left;
    const merged = before?.left === left ? levels.pop() : undefined;
    levels.push({
      left,
      right: chart.x(run.end),
      pins: pins[at],
      moved: (before ? before.pins ^ pins[at] : 0) | (merged?.moved ?? 0),
      highs: areHigh | (merged?.highs ?? wereHigh),
      lows: areLow | (merged?.lows ?? wereLow),
      released,
      unknown,
    });
    [wereHigh, wereLow] = [areHigh, areLow];
  }
  return levels;
}

/**
 * @param {Scene} scene
 * @param {number} top
 * @param {number} pin
 * @param {string} colour
 */
function drawPin({ chart, levels }, top, pin, colour) {
  const [line, fill, doubt, afloat, answer] = Array.from({ length: 5 }, () => new Path2D());
  const [high, low] = [top + 2, top + 2 + TRACE_HEIGHT];
  let before = null;
  for (const { left, right, pins, highs, lows, unknown, released } of levels) {
    const isHigh = Boolean(pins & pin) !== (pin === DARK);
    const y = (unknown | released) & pin ? (high + low) / 2 : isHigh ? high : low;
    if (unknown & pin) doubt.rect(left, high, Math.max(right - left, 1), TRACE_HEIGHT + 1);
    if (y === high) fill.rect(left, high, right - left, TRACE_HEIGHT);
    // An edge spans the levels that the line really had.
    const from = highs & pin ? high : Math.min(y, before ?? y);
    const to = lows & pin ? low : Math.max(y, before ?? y);
    if (to > from) line.rect(left, from, 1, to - from + 1);
    if (pin < RS && pins & ANSWER) answer.rect(left, y - 0.5, right - left, 2);
    else (released & pin ? afloat : line).rect(left, y, right - left, 1);
    before = y;
  }
  chart.use(colour, 0.13).fill(fill);
  chart.use("error", 0.35).fill(doubt);
  chart.use("warning").fill(afloat);
  chart.use(colour).fill(line);
  chart.use("data").fill(answer);
}

/**
 * @param {Scene} scene
 * @param {number} top
 * @param {number} width how many data lines
 */
function drawBus({ chart, levels }, top, width) {
  const mask = (0xff00 >> width) & 0xff;
  /** @param {Level} level */
  const textOf = ({ pins, unknown, released }) => {
    if (unknown & mask) return "X";
    return (released & mask) === mask ? "Z" : hex((pins & mask) >> (8 - width), width / 4);
  };
  for (let first = 0, next = 1; first < levels.length; first = next++) {
    const text = textOf(levels[first]);
    while (levels[next] && !(levels[next].moved & mask) && textOf(levels[next]) === text) next++;
    const box = { left: levels[first].left + 1, right: levels[next - 1].right + 1 };
    const colour = text === "X" ? "error" : levels[first].pins & ANSWER ? "data" : "faint";
    chart.box({ ...box, top, height: BOX_HEIGHT }, colour, [text]);
  }
}

/**
 * A bar under the strobes of each, and its words in whatever room there is before the next.
 * @param {Scene} scene
 * @param {number} top
 * @param {number} controller
 */
function drawTransfers({ chart, run }, top, controller) {
  const { all, times } = run.steps;
  // A transfer that has begun in view may end beyond it.
  let last = lastUpTo(times, chart.to) + 1;
  while (all[last] && all[last].controller !== controller) last++;
  let room = chart.width + 8;
  for (let index = Math.min(last, all.length - 1); index >= 0 && room > NAMES_WIDTH; index--) {
    const step = all[index];
    if (step.controller !== controller || step.start > chart.to) continue;
    const [left, right] = [chart.x(step.start), chart.x(step.end)];
    if (right < NAMES_WIDTH) break;
    const colour = step.isRefused && step.findings ? step.findings[0].level : colourName(step);
    const { value, meaning } = step;
    const brief = meaning.replace(/(:|, | at | \().*/, "");
    const briefest = brief.replace(/^Set | address| character| control/g, "");
    const texts = [...[meaning, brief, briefest].map((words) => `${value} ${words}`), value];
    const free = Math.min(room, chart.width) - Math.max(left, NAMES_WIDTH);
    const wordsWidth = chart.fitting(texts, free - 4).length * chart.letterWidth + 12;
    const edge = Math.max(right + 1, Math.min(Math.max(left, NAMES_WIDTH) + wordsWidth, room));
    chart.box({ left, right: edge, top, height: BOX_HEIGHT }, colour, texts);
    chart.use(colour).fillRect(left, top + BOX_HEIGHT - 2, Math.max(right - left + 1, 2), 2);
    // Skip the others in this pixel.
    if (room - left < 2) index = Math.min(index, firstFrom(times, chart.timeAt(left - 0.5)));
    room = left;
  }
}

/**
 * Only the time of a byte's acknowledge is known, so it is drawn as long as its neighbours allow.
 * @param {Scene} scene
 * @param {number} top
 */
function drawBytes({ chart, signals: { byteTimes, bytes, messages } }, top) {
  const last = Math.min(lastUpTo(byteTimes, chart.to) + 1, bytes.length - 1);
  for (let at = firstFrom(byteTimes, chart.from); at <= last; at++) {
    const gaps = [-1, 0, 1].map((near) => byteTimes[at + near] - byteTimes[at + near - 1]);
    const length = Math.min(...gaps.filter((gap) => gap > 0));
    const right = chart.x(byteTimes[at]) + 1;
    const left = Number.isFinite(length) ? chart.x(byteTimes[at] - length) + 1 : right - 60;
    const [address, isRead, isAnswered] = [messages[at] >> 2, messages[at] & 2, messages[at] & 1];
    const way = isRead ? "read" : "write";
    const texts =
      bytes[at] < 0
        ? [`0x${hex(address)} ${way}`, `${hex(address)} ${way[0].toUpperCase()}`, hex(address)]
        : [hex(bytes[at])];
    // A master ends every read by withholding its acknowledge.
    const isRefused = !isAnswered && !(isRead && bytes[at] >= 0);
    const colour = isRefused ? "error" : bytes[at] < 0 ? "faint" : "i2c";
    if (isRefused) texts.unshift(`${texts[0]} NAK`);
    chart.box({ left, right, top, height: BOX_HEIGHT }, colour, texts);
    at = Math.max(at, lastUpTo(byteTimes, chart.timeAt(right - 0.5)));
  }
}
