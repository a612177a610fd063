// The log's filter.

/** @import { Step } from "./steps.js" */

// A character in quotes is one word, even if it is a space or a comma.
const TYPED_WORD = /-?'.'|,|[^\s,]+/g;
const LOGGED_WORD = /'.'|[^\s,:()]+/g;
const PART_OF_A_PLACE = /\w[._]|\.\w|:\d/;

export class Sieve {
  #steps;
  #cellsOf;
  /** @type {{words: string, place: string}[] | undefined} */
  #lines;

  /**
   * @param {Step[]} steps
   * @param {(step: Step) => string[]} cellsOf a line's columns, of which the place is the last
   */
  constructor(steps, cellsOf) {
    this.#steps = steps;
    this.#cellsOf = cellsOf;
  }

  /**
   * The indices of the lines that have every word of some group between commas, and none of the
   * words that begin with a minus.
   * @param {string} text
   */
  passing(text) {
    /** @type {((index: number) => boolean)[][]} */
    const [banned, ...groups] = [[], []];
    for (const word of text.toLowerCase().match(TYPED_WORD) ?? []) {
      if (word === ",") groups.unshift([]);
      else if (!word.startsWith("-")) groups[0].push(this.#testFor(word));
      else if (word !== "-") banned.push(this.#testFor(word.slice(1)));
    }
    const wanted = groups.filter((tests) => tests.length);
    return [...this.#steps.keys()].filter((index) => {
      if (banned.some((has) => has(index))) return false;
      return !wanted.length || wanted.some((tests) => tests.every((has) => has(index)));
    });
  }

  /**
   * A whole word; or, if no line has that, the start of one. Only what looks like a file's name or
   * a line's number is sought in the places, since a file may be called anything.
   * @param {string} word
   * @returns {(index: number) => boolean}
   */
  #testFor(word) {
    this.#lines ??= this.#steps.map((step) => {
      const cells = this.#cellsOf(step).map((cell) => cell.toLowerCase());
      const words = cells.slice(0, -1).join(" ").match(LOGGED_WORD) ?? [];
      return { words: ` ${words.join(" ")} `, place: `${cells.at(-1)} ` };
    });
    const lines = this.#lines;
    if (PART_OF_A_PLACE.test(word)) {
      const sought = /:\d+$/.test(word) ? `${word} ` : word;
      return (index) => lines[index].place.includes(sought);
    }
    const start = ` ${word.match(LOGGED_WORD)?.join(" ") ?? word}`;
    const sought = lines.some(({ words }) => words.includes(`${start} `)) ? `${start} ` : start;
    return (index) => lines[index].words.includes(sought);
  }
}
