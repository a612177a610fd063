// The firmware's calls, followed as they are made, so that a finding can say where it came from.
import { Kind, send } from "./records.mjs";

/** Marks an address at which an interrupt came, and not a call. */
export const INTERRUPTED = 1 << 17;
const DEEPEST = 256;

const addresses = new Int32Array(DEEPEST);
const stackPointers = new Int32Array(DEEPEST);
const numbers = new Int32Array(DEEPEST + 1);
/** Each place's number, by its caller's and its own address. @type {Map<number, number>} */
const known = new Map();
let depth = 0;
let numberedDepth = 0;

/** @param {number} address @param {number} stackPointer Below the address to return to. */
export function enter(address, stackPointer) {
  // A function that jumps to its own start, round a loop, is on the stack already.
  for (let level = depth - 1; level >= 0 && stackPointers[level] === stackPointer; level--) {
    if (addresses[level] === address) depth = level;
  }
  if (depth === DEEPEST) return;
  if (numberedDepth > depth) numberedDepth = depth;
  addresses[depth] = address;
  stackPointers[depth++] = stackPointer;
}

/** @param {number} stackPointer After the return. */
export function leave(stackPointer) {
  while (depth > 0 && stackPointers[depth - 1] < stackPointer) depth--;
}

/** Whether an interrupt's handler is running. */
export function isInHandler() {
  return addresses.subarray(0, depth).some((address) => address >= INTERRUPTED);
}

/** The number of an address with the calls that led to it. @param {number} address */
export function placeOf(address) {
  for (; numberedDepth < depth; numberedDepth++) {
    numbers[numberedDepth + 1] = numbered(numbers[numberedDepth], addresses[numberedDepth]);
  }
  return numbered(numbers[depth], address);
}

/** @param {number} caller @param {number} address */
function numbered(caller, address) {
  const key = caller * 2 * INTERRUPTED + address;
  let number = known.get(key);
  if (number === undefined) {
    number = known.size + 1;
    known.set(key, number);
    send(0, Kind.PLACE, address % INTERRUPTED, Number(address >= INTERRUPTED), caller);
  }
  return number;
}
