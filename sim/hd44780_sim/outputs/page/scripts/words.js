// Times and bytes, written as the command writes them.

export const NS = 1e3;
export const US = 1e6;
export const MS = 1e9;
export const SECOND = 1e12;
const FINEST = 100 * NS; // as in the command's log
const MINUTE = 60 * SECOND;
const LONG = 10 * MINUTE; // from here on, a clock's hours and minutes are easier than seconds
/** @type {Record<string, number>} */
const POWERS = { ps: 0, ns: 3, us: 6, ms: 9, s: 12 };
const DECIMAL_STEPS = Array.from({ length: 14 }, (_, at) => [
  10 ** (14 - at),
  5 * 10 ** (13 - at),
]).flat();
const CLOCK_STEPS = [...[60, 10, 5, 1].map((each) => each * MINUTE), ...DECIMAL_STEPS.slice(2)];

/** @type {[string, number][]} */
const UNITS = [
  ["s", SECOND],
  ["ms", MS],
  ["µs", US],
];

/**
 * A length of time, to four figures.
 * @param {number} time
 */
export function span(time) {
  const [unit, size] = UNITS.find(([, size]) => Math.abs(time) >= size) ?? ["ns", NS];
  return `${Number((time / size).toPrecision(4))} ${unit}`;
}

/**
 * A place on the time axis, with the digits that tell it from one `step` away.
 * @param {number} time
 */
export function moment(time, step = FINEST) {
  return inUnit(time, step, UNITS[1]);
}

/**
 * The same in the unit that suits it, for a time that stands alone.
 * @param {number} time
 */
export function instant(time, step = FINEST) {
  const size = Math.abs(time);
  if (time && size < MS) return inUnit(time, step, UNITS[2]);
  if (size < SECOND) return moment(time, step);
  if (time < LONG) return inUnit(time, step, UNITS[0]);
  const [whole, decimals] = inUnit(time, step, UNITS[0]).slice(0, -2).split(".");
  const sixties = [60, 1].map((size) =>
    String(Math.floor(Number(whole) / size) % 60).padStart(2, "0"),
  );
  return (
    [Math.floor(Number(whole) / 3600), ...sixties].join(":") + (decimals ? `.${decimals}` : "")
  );
}

/**
 * @param {number} time
 * @param {number} step
 * @param {[string, number]} unit
 */
function inUnit(time, step, [unit, size]) {
  const decimals = Math.max(0, Math.ceil(Math.log10(size / step) - 1e-9));
  return `${(time / size).toFixed(decimals)} ${unit}`;
}

/**
 * The time between two others that takes the fewest digits, and what it is a multiple of.
 * @param {number} first
 * @param {number} last
 */
export function roundest(first, last) {
  const multiple = (/** @type {number} */ step) => Math.ceil(first / step) * step || 0;
  const step =
    (last < LONG ? DECIMAL_STEPS : CLOCK_STEPS).find((each) => multiple(each) <= last) ?? 1;
  return { time: multiple(step), step };
}

/**
 * Picoseconds from a time as the page or the command writes it, or NaN.
 * @param {string} text
 * @returns {number}
 */
export function parseTime(text) {
  const plain = text.replace(/\s/g, "").toLowerCase().replace(/[µμ]/, "u");
  const [, hours, minutes, seconds] = /^(\d+):(\d\d):(\d\d(?:\.\d*)?)$/.exec(plain) ?? [];
  if (seconds) return (60 * Number(hours) + Number(minutes)) * MINUTE + parseTime(`${seconds}s`);
  const [, number, power, unit] = /^([-+]?[\d.]+)(?:e([-+]?\d+))?([pnum]?s)$/.exec(plain) ?? [];
  return Math.round(Number(`${number}e${POWERS[unit] + Number(power ?? 0)}`));
}

/** @param {number} value */
export function hex(value, digits = 2) {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}

/** @param {number} number */
export function count(number) {
  return number.toLocaleString("en");
}
