// Which bits of a port the firmware is after. A read gives all eight; the next instruction tells.

const found = { tested: 0, kept: 0xff };
// digitalRead and its like may load their mask, or shift the byte, between the read and the test.
const FURTHEST_TEST = 5;

/**
 * For the instruction that is reading now. The next call overwrites the result.
 * `tested`: the bits that it seems to look at, or none if that is not clear.
 * `kept`: all but those that it is certain to throw away.
 * @param {import("avr8js").CPU} cpu
 */
export function bitsTested({ progMem, pc, data }) {
  const opcode = progMem[pc];
  if ((opcode & 0xfd00) === 0x9900) return result(1 << (opcode & 7), true); // SBIC, SBIS
  const register = (opcode >> 4) & 31;
  const next = pc + ((opcode & 0xfe0f) === 0x9000 ? 2 : 1); // LDS has two words
  let [shift, loaded, mask] = [0, -1, 0];
  for (let at = next; at < next + FURTHEST_TEST; at++) {
    const word = progMem[at];
    const [first, second] = [(word >> 4) & 31, (word & 15) | ((word >> 5) & 16)];
    if ((word & 0xf000) === 0x7000 && (first | 16) === register) {
      return result((((word >> 4) & 0xf0) | (word & 15)) << shift, at === next); // ANDI
    }
    if ((word & 0xfc00) === 0x2000 && (first === register) !== (second === register)) {
      const isOverwritten = first === register; // AND
      const other = isOverwritten ? second : first;
      return result((other === loaded ? mask : data[other]) << shift, isOverwritten && at === next);
    }
    // A mask that has yet to be loaded is known only if it comes from a fixed address, by LDS.
    if ((word & 0xfe0f) === 0x9000) [loaded, mask] = [first, data[progMem[++at]]];
    else if ((word & 0xd200) === 0x8000 || (word & 0xfe00) === 0x9000) [loaded, mask] = [first, 0];
    if ((word & 0xe000) === 0xc000) break; // RJMP, as into a loop that shifts by a variable
    if (first !== register) continue;
    if ((word & 0xfc08) === 0xfc00 || (word & 0xfe08) === 0xfa00) {
      return result(1 << ((word & 7) + shift), false); // SBRC, SBRS, BST
    }
    if ((word & 0xfe0f) === 0x9406)
      shift += 1; // LSR
    else if ((word & 0xfe0f) === 0x9402)
      shift += 4; // SWAP
    else break;
  }
  return result(0, false);
}

/** @param {number} tested @param {boolean} dropsTheRest */
function result(tested, dropsTheRest) {
  found.tested = tested & 0xff;
  found.kept = dropsTheRest ? tested : 0xff;
  return found;
}
