// The few things that the panels do to the document. Text is only ever set as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/**
 * A new last child of `parent`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 */
export function add(parent, tag, className = "", text = "") {
  const child = parent.appendChild(document.createElement(tag));
  if (className) child.className = className;
  child.textContent = text;
  return child;
}

/**
 * Most of the page is the same from one moment to the next, and what is left alone is not laid out.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string} value
 */
export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/**
 * A button that has nothing to do keeps the focus, which a disabled one would drop.
 * @param {Element} button
 * @param {boolean} isUseful
 */
export function setUseful(button, isUseful) {
  setAttribute(button, "aria-disabled", String(!isUseful));
}

/**
 * Make a grid of buttons one stop for Tab, with the arrow keys moving within it.
 * @param {HTMLElement} grid
 * @param {HTMLElement[]} buttons
 */
export function rove(grid, buttons) {
  /** @param {EventTarget | null} stop */
  const makeStop = (stop) => {
    for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
  };
  makeStop(buttons[0]);
  grid.addEventListener("focusin", (event) => makeStop(event.target));
  grid.addEventListener("keydown", (event) => {
    const columns = buttons.filter(({ offsetTop }) => offsetTop === buttons[0].offsetTop).length;
    /** @type {Record<string, number>} */
    const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
    if (!(event.key in moves) || event.altKey) return;
    event.preventDefault();
    const from = buttons.indexOf(/** @type {HTMLElement} */ (event.target));
    buttons[from + moves[event.key]]?.focus();
  });
}
