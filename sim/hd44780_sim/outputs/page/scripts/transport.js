// The slider, play, and the steps.

import { byId, setAttribute, setText, setUseful } from "./dom.js";
import { drawOverview } from "./overview.js";
import { easyPace, sliderPace } from "./pace.js";
import { instant, MS } from "./words.js";

/** @import { Position } from "./position.js" */

export class Transport {
  #slider = byId("slider", HTMLInputElement);
  #speed = byId("speed", HTMLSelectElement);
  #play = byId("play", HTMLButtonElement);
  #position;
  #pace;
  #frame = 0;

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    this.#pace = sliderPace(position.run);
    const notches = Number(this.#slider.max);
    this.#slider.addEventListener("input", () => {
      position.go(this.#pace.timeAt((this.#slider.valueAsNumber / notches) * this.#pace.length));
    });
    const actions = {
      "previous-finding": () => position.stepFinding(-1),
      previous: () => position.step(-1),
      play: () => this.togglePlay(),
      next: () => position.step(1),
      "next-finding": () => position.stepFinding(1),
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id, HTMLButtonElement).addEventListener("click", action);
    }
  }

  togglePlay() {
    const position = this.#position;
    const { run } = position;
    cancelAnimationFrame(this.#frame);
    if (position.isPlaying) return position.setPlaying(false);
    if (position.time >= run.end) position.go(run.start);
    position.setPlaying(true);
    const easy = easyPace(run);
    let [time, before] = [position.time, performance.now()];
    const advance = () => {
      if (!position.isPlaying) return;
      const [now, speed] = [performance.now(), Number(this.#speed.value)];
      const passed = Math.min(now - before, 250) * MS; // a hidden tab gets no frames
      time = speed ? time + passed * speed : easy.timeAt(easy.distanceAt(time) + passed);
      before = now;
      position.pass(time);
      if (time >= run.end) position.setPlaying(false);
      this.#frame = requestAnimationFrame(advance);
    };
    advance();
  }

  /** The marks behind the slider, which change only with the page's width and theme. */
  layOut() {
    drawOverview(byId("overview", HTMLCanvasElement), this.#position.run, this.#pace);
  }

  draw() {
    const position = this.#position;
    const { time, run, isPlaying } = position;
    const share = this.#pace.distanceAt(time) / this.#pace.length || 0;
    this.#slider.valueAsNumber = Math.round(share * Number(this.#slider.max));
    setAttribute(this.#slider, "aria-valuetext", instant(time));
    setText(byId("clock", HTMLElement), instant(time));
    setAttribute(this.#play, "aria-label", isPlaying ? "Pause" : "Play");
    setUseful(byId("previous", HTMLElement), time > run.start);
    setUseful(byId("next", HTMLElement), time < run.end);
    for (const id of ["previous-finding", "next-finding"]) {
      setUseful(byId(id, HTMLElement), run.steps.findings.length > 0);
    }
  }
}
