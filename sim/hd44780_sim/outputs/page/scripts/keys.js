// The keys that work anywhere on the page, unless Tab has led to something that needs them.

import { byId } from "./dom.js";

/** @import { Position } from "./position.js" */
/** @import { Transport } from "./transport.js" */
/** @import { Zoom } from "./zoom.js" */

const GRIDS = "select, #waves, #places *, #memory *";
/** @type {Record<string, string>} what has a use of its own for a key */
const TAKERS = { " ": "select, button", ArrowLeft: GRIDS, ArrowRight: GRIDS };

/**
 * @param {Position} position
 * @param {Transport} transport
 * @param {Zoom} zoom
 */
export function listenToKeys(position, transport, zoom) {
  const slider = byId("slider", HTMLInputElement);
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => position.step(-1),
    ArrowRight: () => position.step(1),
    Home: () => position.go(position.run.start),
    End: () => position.go(position.run.end),
    " ": () => transport.togglePlay(),
    p: () => position.stepFinding(-1),
    n: () => position.stepFinding(1),
    "+": () => zoom.by(1 / 2),
    "=": () => zoom.by(1 / 2),
    "-": () => zoom.by(2),
    1: () => position.setZoom("transfer"),
    2: () => position.setZoom("nearby"),
    3: () => zoom.showAll(),
    "/": () => byId("filter", HTMLInputElement).focus(),
  };
  /** @type {Record<string, () => void>} */
  const onSlider = { ArrowDown: actions.ArrowLeft, ArrowUp: actions.ArrowRight };
  // A click leaves the focus behind it, where the reader did not mean to put it.
  let wasClicked = false;
  addEventListener("pointerdown", () => {
    wasClicked = true;
  });

  /** @param {KeyboardEvent} event */
  function press(event) {
    wasClicked &&= event.key !== "Tab";
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.length > 1 ? event.key : event.key.toLowerCase();
    const target = /** @type {HTMLElement} */ (event.target);
    const action = actions[key] ?? (target === slider ? onSlider[key] : undefined);
    const isTaken = !wasClicked && target.matches(TAKERS[key] ?? "select");
    if (!action || isTaken || target.matches("#filter")) return;
    event.preventDefault();
    event.stopPropagation();
    if (wasClicked && target.matches("button, select")) target.blur();
    action();
  }
  addEventListener("keydown", press, { capture: true });
}
