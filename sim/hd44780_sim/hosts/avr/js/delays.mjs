// The loops that avr-gcc and Arduino count down to make a delay. A driver spends most of its time
// in them, and their turns can be taken all at once.

/**
 * The registers of its counter, the lowest first, and the cycles in a turn.
 * @typedef {{ registers: number[], cycles: number }} Delay
 */

/**
 * The delay whose last instruction is here, if there is one.
 * @param {Uint16Array} flash
 * @param {number} address
 * @returns {Delay | undefined}
 */
export function delayEndingAt(flash, address) {
  const isBrneBack = (flash[address] & 0xfe07) === 0xf601;
  const length = 0x7f - ((flash[address] >> 3) & 0x7f);
  if (!isBrneBack || length < 1 || length > Math.min(4, address)) return undefined;
  const [first, ...rest] = flash.subarray(address - length, address);
  if (length === 1 && (first & 0xffcf) === 0x9701) {
    const low = 24 + ((first >> 3) & 6); // SBIW 1
    return { registers: [low, low + 1], cycles: 4 };
  }
  if (length === 1 && (first & 0xfe0f) === 0x940a) {
    return { registers: [(first >> 4) & 31], cycles: 3 }; // DEC
  }
  if ((first & 0xff0f) === 0x5001 && rest.every((word) => (word & 0xff0f) === 0x4000)) {
    const registers = [first, ...rest].map((word) => 16 + ((word >> 4) & 15)); // SUBI 1, SBCI 0
    return new Set(registers).size === length ? { registers, cycles: length + 2 } : undefined;
  }
  return undefined;
}

/**
 * Take every turn but the last, as far as they end before the cycle `limit`.
 * @param {import("avr8js").CPU} cpu
 * @param {Delay} delay
 * @param {number} limit
 */
export function hurry(cpu, { registers, cycles }, limit) {
  let count = registers.reduceRight((sum, register) => 256 * sum + cpu.data[register], 0);
  const turns = Math.min(count - 1, Math.floor((limit - 1 - cpu.cycles) / cycles));
  if (turns <= 0) return;
  cpu.cycles += turns * cycles;
  count -= turns;
  for (const register of registers) {
    cpu.data[register] = count;
    count >>>= 8;
  }
}
