// A promise of when BF will fall, so that firmware which polls it need not wait for Python.
//
// Python gives it when the chip is idle and is showing its flag. It says which lines are which, and
// the job says for how many of the module's clocks a write keeps the chip busy. It holds for as
// long as the firmware only writes data to an idle chip and reads the flag.

// A time this close to a clock edge, in clocks, may be rounded to either side of it.
const MARGIN = 1e-4;

export class BusyFlag {
  #holds = false;
  #lines = { e: 0, rs: 0, rw: 0, d7: 0 };
  #hasHalves = false;
  #isSecondHalf = false;
  /** The module's clock edges before which BF is 1, and from which it is 0. */
  #busyUntil = 0;
  #readyFrom = 0;

  /** @param {import("./machine.mjs").Machine} machine */
  constructor(machine) {
    this.machine = machine;
  }

  /** @param {Uint8Array} terms The lines of E, RS, R/W and DB7, and whether bytes go in halves. */
  promise([e, rs, rw, d7, hasHalves]) {
    this.#lines = { e, rs, rw, d7 };
    this.#hasHalves = Boolean(hasHalves);
    this.#holds = true;
    this.#isSecondHalf = false;
    this.#busyUntil = this.#readyFrom = 0;
  }

  /** @param {import("./port.mjs").Port} port It has changed. @param {number} before Its pins. */
  follow(port, before) {
    const { e, rs, rw } = this.#lines;
    if (!this.#holds || port.firstLine !== (e & ~7)) return;

    if (!(before & ~port.pins & (1 << (e & 7)))) return;
    // A strobe in which anything else moves is for the simulation to judge.
    this.#holds = (before ^ port.pins) === 1 << (e & 7);
    this.#isSecondHalf = this.#hasHalves && !this.#isSecondHalf;
    const [isData, isRead] = [this.#isHigh(rs), this.#isHigh(rw)];
    if (isRead && !isData) return;
    const edge = this.#edge(this.machine.changedAt);
    if (isRead || edge - MARGIN < this.#readyFrom) this.#holds = false;
    if (this.#isSecondHalf) return;
    const { data_clocks, instruction_clocks } = this.machine.job;
    this.#busyUntil = Math.floor(edge - MARGIN) + (isData ? data_clocks : instruction_clocks);
    // Clear and Home take longer than the other instructions.
    this.#readyFrom = isData ? Math.floor(edge + MARGIN) + data_clocks : Number.POSITIVE_INFINITY;
  }

  /**
   * The flag, if it is promised and is all that a read wants. Otherwise -1.
   * @param {number} time
   * @param {import("./port.mjs").Port} port
   * @param {number} wanted
   */
  at(time, port, wanted) {
    const { e, rs, rw, d7 } = this.#lines;
    if (!this.#holds || this.#isSecondHalf || time < this.machine.changedAt) return -1;
    if (port.firstLine !== (d7 & ~7) || wanted !== 1 << (d7 & 7)) return -1;
    if (!this.#isHigh(e) || !this.#isHigh(rw) || this.#isHigh(rs)) return -1;
    const edge = this.#edge(time);
    if (edge + MARGIN < this.#busyUntil) return 1;
    return edge - MARGIN >= this.#readyFrom ? 0 : -1;
  }

  /** The module pulls up a line that is not driven. @param {number} line */
  #isHigh(line) {
    const pins = this.machine.ports[line >> 3].pins >> (line & 7);
    return Boolean(pins & 1 || (line !== this.#lines.e && !(pins & 0x100)));
  }

  /** @param {number} time */
  #edge(time) {
    return (time * this.machine.job.module_hz) / this.machine.job.clock_hz;
  }
}
