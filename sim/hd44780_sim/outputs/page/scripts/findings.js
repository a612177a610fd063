// The findings are in the markup already. This makes them lead to their moments.

import { add, byId, setAttribute, setText, setUseful } from "./dom.js";
import { count } from "./words.js";

/** @import { Position } from "./position.js" */
/** @import { Finding } from "./steps.js" */

export class Findings {
  #position;
  #items;
  /** @type {Finding | undefined} */
  #revealed;

  /** @param {Position} position */
  constructor(position) {
    this.#position = position;
    const elements = byId("findings", HTMLOListElement).children;
    this.#items = position.run.steps.findings.map((finding, index) => {
      const element = /** @type {HTMLElement} */ (elements[index]);
      element.style.order = String(index + 1);
      element.addEventListener("click", (event) => {
        const target = /** @type {Element} */ (event.target);
        const isCopying = !target.closest("a") && !getSelection()?.isCollapsed;
        if (isCopying || target.closest(".repeats")) return;
        event.preventDefault();
        this.#revealed = undefined;
        this.#choose(finding, 0);
      });
      const repeats = add(element, "div", "repeats");
      repeats.hidden = finding.count < 2;
      const earlier = add(repeats, "button", "", "Earlier");
      const later = add(repeats, "button", "", "Later");
      earlier.addEventListener("click", () => this.#choose(finding, this.#indexIn(finding) - 1));
      later.addEventListener("click", () => this.#choose(finding, this.#indexIn(finding) + 1));
      return { finding, element, earlier, later, which: add(repeats, "span", "aside") };
    });
  }

  draw() {
    const { breach } = this.#position;
    for (const { finding, element, earlier, later, which } of this.#items) {
      const index = this.#indexIn(finding);
      setAttribute(element, "aria-current", String(index >= 0));
      setUseful(earlier, index > 0);
      setUseful(later, index + 1 < finding.times.length);
      setText(which, whichInWords(finding, index));
      if (index >= 0 && finding !== this.#revealed) this.#reveal(element);
    }
    this.#revealed = breach?.finding;
  }

  /** @param {Finding} finding */
  #indexIn(finding) {
    const { breach } = this.#position;
    return breach?.finding === finding ? breach.index : -1;
  }

  /**
   * @param {Finding} finding
   * @param {number} index
   */
  #choose(finding, index) {
    if (index in finding.times) this.#position.goToBreach(finding, index);
  }

  /**
   * Bring a finding and its measurement into sight. In a single column, the pins move to below it.
   * @param {HTMLElement} element
   */
  #reveal(element) {
    const pins = byId("pins", HTMLElement);
    document.body.style.setProperty("--chosen", element.style.order);
    const isBelow = pins.getBoundingClientRect().left < element.getBoundingClientRect().right;
    if (!isBelow) pins.scrollIntoView({ block: "nearest" });
    element.scrollIntoView({ block: isBelow ? "start" : "nearest" });
  }
}

/**
 * @param {Finding} finding
 * @param {number} index of the breach that is being looked at, or -1
 */
function whichInWords(finding, index) {
  if (index < 0) return "";
  const known = finding.times.length;
  const which = `${count(index + 1)} of ${count(Math.max(finding.count, known))}`;
  if (known < finding.count) return `${which}; the page has ${count(known)} of them`;
  return index ? `${which}; the words are about the first` : which;
}
