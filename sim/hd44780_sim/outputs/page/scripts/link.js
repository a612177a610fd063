// The address's fragment keeps the moment: `#t=110.36ms&finding=1&view=110ms,1.5ms`.

import { lastUpTo } from "./sorted.js";
import { instant, parseTime } from "./words.js";

/** @import { Position } from "./position.js" */

// Browsers refuse to rewrite the address many times a second.
const PAUSE_MS = 350;

export class Link {
  #position;
  #timer = 0;
  /** What the address stands for. It is left as it was typed until the reader moves. */
  #written = "";

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    addEventListener("hashchange", () => this.#read());
    this.#read();
  }

  draw() {
    if (!this.#timer) this.#write();
  }

  #read() {
    const position = this.#position;
    const { start, end, steps } = position.run;
    const fields = new URLSearchParams(location.hash.slice(1));
    const time = parseTime(fields.get("t") ?? "");
    const finding = steps.findings[Number(fields.get("finding")) - 1];
    const line = steps.all[Number(fields.get("line")) - 1];
    if (finding) position.goToBreach(finding, Math.max(lastUpTo(finding.times, time), 0));
    else if (line?.time === time) position.goToStep(line);
    else position.go(Number.isNaN(time) ? end : time);
    const view = fields.get("view") ?? "";
    const [from, length] = view.split(",").map(parseTime);
    if (view === "transfer" || view === "nearby") position.setZoom(view);
    else if (!Number.isNaN(from) && length > 0) position.setZoom({ from, length });
    else position.zoom = "nearby";

    if (fields.has("t") && Number.isNaN(time)) {
      position.remark = "The address has no time after t=. Write it like #t=41.3ms.";
    } else if (fields.has("finding") && !finding) {
      position.remark = "This run does not have the finding that the address names.";
    } else if (time < start || time > end) {
      position.remark = `The address names a time outside this run, which ends at ${instant(end)}.`;
    }
    this.#written = this.#fragment();
  }

  /** The end has no time in it, so that it is still the end when the page has been made again. */
  #fragment() {
    const { time, breach, zoom, fitsBreach, run, stepIndex } = this.#position;
    const fields = time < run.end || breach ? [`t=${exactly(time)}`] : [];
    if (breach) fields.push(`finding=${run.steps.findings.indexOf(breach.finding) + 1}`);
    else if (stepIndex !== lastUpTo(run.steps.times, time)) fields.push(`line=${stepIndex + 1}`);
    if (!fitsBreach && (breach || zoom !== "nearby")) {
      fields.push(
        `view=${typeof zoom === "string" ? zoom : [zoom.from, zoom.length].map(exactly)}`,
      );
    }
    return fields.join("&");
  }

  #write() {
    this.#timer = 0;
    const fragment = this.#fragment();
    if (fragment === this.#written) return;
    this.#written = fragment;
    history.replaceState(null, "", location.href.split("#")[0] + (fragment && `#${fragment}`));
    this.#timer = window.setTimeout(() => this.#write(), PAUSE_MS);
  }
}

/**
 * In milliseconds, with every digit: a picosecond less would be before the step that it names.
 * @param {number} time
 */
function exactly(time) {
  const digits = String(BigInt(Math.round(Math.abs(time)))).padStart(10, "0");
  const decimals = `.${digits.slice(-9)}`.replace(/\.?0*$/, "");
  return `${time < 0 ? "-" : ""}${digits.slice(0, -9)}${decimals}ms`;
}
