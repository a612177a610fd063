// A promise of when BF will fall, so that firmware which polls it need not wait for Python.
//
// Python gives it when the chip is idle and is showing its flag. It says which lines are which, and
// the job says for how many of the module's clocks a write keeps the chip busy. It holds for as
// long as the firmware only reads the flag, and writes data or a DDRAM address to an idle chip.

// A time this close to a clock edge, in clocks, may be rounded to either side of it.
const MARGIN = 1e-4;
const AMPLE_HOLD_SECONDS = 1e-6;

export class BusyFlag {
  #holds = false;
  #lines = { e: 0, rs: 0, rw: 0, d7: 0 };
  #hasHalves = false;
  #unwatched = 0;
  #fallenAt = 0;
  #isSecondHalf = false;
  #isTopBitSet = false;
  /** The module's clock edges before which BF is 1, and from which it is 0. */
  #busyUntil = 0;
  #readyFrom = 0;

  /** @param {import("./machine.mjs").Machine} machine */
  constructor(machine) {
    this.machine = machine;
  }

  /**
   * @param {Uint8Array} terms The lines of E, RS, R/W and DB7; whether bytes go in halves; and the
   * data lines in DB7's port, unless somebody wants to see their every change.
   */
  promise([e, rs, rw, d7, hasHalves, data]) {
    this.#unwatched = data * 0x101;
    this.#lines = { e, rs, rw, d7 };
    this.#hasHalves = Boolean(hasHalves);
    this.#holds = true;
    this.#isSecondHalf = false;
    this.#busyUntil = this.#readyFrom = 0;
  }

  /** @param {import("./port.mjs").Port} port It has changed. @param {number} before Its pins. */
  follow(port, before) {
    const { e, rs, rw, d7 } = this.#lines;
    if (port.firstLine !== (e & ~7)) return;

    if (!(before & ~port.pins & (1 << (e & 7)))) return;
    this.#fallenAt = this.machine.changedAt;
    if (!this.#holds) return;
    // A strobe in which anything else moves is for the simulation to judge.
    this.#holds = (before ^ port.pins) === 1 << (e & 7);
    if (!this.#isSecondHalf) this.#isTopBitSet = this.#isHigh(d7);
    this.#isSecondHalf = this.#hasHalves && !this.#isSecondHalf;
    const [isData, isRead] = [this.#isHigh(rs), this.#isHigh(rw)];
    if (isRead && !isData) return;
    const edge = this.#edge(this.machine.changedAt);
    if (isRead || edge - MARGIN < this.#readyFrom) this.#holds = false;
    if (this.#isSecondHalf) return;
    const { data_clocks, instruction_clocks } = this.machine.job;
    const clocks = isData ? data_clocks : instruction_clocks;
    this.#busyUntil = Math.floor(edge - MARGIN) + clocks;
    // Any other instruction may be Clear or Home, which take longer.
    const isKnown = isData || this.#isTopBitSet;
    this.#readyFrom = isKnown ? Math.floor(edge + MARGIN) + clocks : Number.POSITIVE_INFINITY;
  }

  /**
   * Whether only data lines have changed, between strobes and long after any hold time. The module
   * cannot tell a run of such changes from its last.
   * @param {import("./port.mjs").Port} port
   * @param {number} before
   */
  isUnseen(port, before) {
    const { e, d7 } = this.#lines;
    if (port.firstLine !== (d7 & ~7) || (before ^ port.pins) & ~this.#unwatched) return false;
    const { changedAt, job } = this.machine;
    return !this.#isHigh(e) && changedAt - this.#fallenAt > AMPLE_HOLD_SECONDS * job.clock_hz;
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
