// Behind the slider: what kind of step lies where, the findings, and marks of time.

import { freshCanvas, themed } from "./canvas.js";
import { lastUpTo } from "./sorted.js";
import { instant, roundest } from "./words.js";

/** @import { Pace } from "./pace.js" */
/** @import { Run } from "./run.js" */
/** @import { Step } from "./steps.js" */

const THUMB = 12; // the slider's ends lie half of this inside the canvas
const MIDDLE = 18;
const MARK_PITCH = 90;

/**
 * The theme's colour for a step, here and in the waveforms.
 * @param {Step} step
 */
export function colourName({ verb, meaning }) {
  if (verb === "status") return meaning.startsWith("busy") ? "busy" : "ready";
  return verb === "data" ? "data" : verb === "cmd" ? "command" : "faint";
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Run} run
 * @param {Pace} pace
 */
export function drawOverview(canvas, run, pace) {
  const { pen, width, height } = freshCanvas(canvas);
  const [length, middle] = [width - THUMB, MIDDLE];
  /** @param {number} time */
  const xOf = (time) => Math.round(THUMB / 2 + (pace.distanceAt(time) / pace.length || 0) * length);
  /**
   * At most one for every few pixels.
   * @param {ArrayLike<number>} times
   * @param {(x: number, index: number) => void} mark
   */
  const thinned = (times, mark) => {
    for (let index = 0; index < times.length; ) {
      const x = xOf(times[index]);
      mark(x, index);
      const next = pace.timeAt(((x + 3 - THUMB / 2) / length) * pace.length);
      index = Math.max(index, lastUpTo(times, next)) + 1;
    }
  };

  pen.fillStyle = themed("line");
  pen.fillRect(THUMB / 2, middle - 1, length, 2);
  thinned(run.steps.times, (x, index) => {
    pen.fillStyle = themed(colourName(run.steps.all[index]));
    pen.fillRect(x - 1, middle - 5, 2, 10);
  });
  for (const { level, times } of run.steps.findings.toReversed()) {
    pen.fillStyle = themed(level);
    thinned(times, (x) => pen.fillRect(x - 1, middle + 7, 2, 3));
    const x = xOf(times[0]);
    pen.fill(new Path2D(`M${x} ${middle - 7}l-5 -8h10z`));
  }

  // The scale is uneven, so each part of the slider gets the roundest time that it has.
  pen.fillStyle = themed("faint");
  pen.font = `11px ${themed("mono")}`;
  let free = 0;
  for (let from = 0; from < length; from += MARK_PITCH) {
    const ends = [Math.max(from, free), Math.min(from + MARK_PITCH, length)];
    const [first, last] = ends.map((x) => pace.timeAt((x / length) * pace.length));
    if (last <= first) continue;
    const { time, step } = roundest(first, last);
    const [x, text] = [xOf(time), instant(time, step)];
    const right = x + 3 + pen.measureText(text).width;
    if (right > width) continue;
    pen.fillRect(x, middle + 12, 1, height);
    pen.fillText(text, x + 3, height - 1);
    free = right + 12;
  }
}
