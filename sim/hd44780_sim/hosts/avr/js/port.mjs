// Eight pins: what the firmware and the peripherals put on them, and what the firmware finds there.
import { avr } from "./avr8js.mjs";
import { bitsTested } from "./operands.mjs";
import { ask, askBeforeLast, Flag, Kind, send, sendOrReplace, Unit } from "./records.mjs";

/** What a unit does with a pin. With LEVEL the direction is still the port's. */
export const Use = { NONE: 0, INPUT: 1, OUTPUT: 2, LEVEL: 3 };
// Firmware that reads a pin this often is polling it.
const READS_OF_A_WAIT = 100;
// Far fewer are enough over a whole second, or on a pin that it has driven and expects an answer on.
const FEW_READS = 4;
// The seconds for which a host holds a DHT's line low. The reset of 1-Wire is shorter.
const DHT_START = { least: 0.0008, most: 0.1 };
// A pull-up that is switched off this often was meant as an output.
const FEW_WRITES = 3;
// A ninth bit stands for a pin that cannot be told from its neighbours.
const SOME_PIN = 1 << 8;

/** Pins that were overruled while others fell, as already told. @type {Set<number>} */
const told = new Set();

/** @param {number} opcode */
const isOut = (opcode) => (opcode & 0xf800) === 0xb800;

/** @param {number} mask @param {number} bit @param {boolean | number} isSet */
export const withBit = (mask, bit, isSet) => (isSet ? mask | (1 << bit) : mask & ~(1 << bit));

/** @param {number} mask */
const bitsOf = (mask) => [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => (mask >> bit) & 1);

export class Port {
  /** Inputs that something outside holds at a level, those levels, and inputs with a button down. */
  held = 0;
  heldLevels = 0;
  pressed = 0;
  /** Inputs on which the module may answer. One that has never been an output is not its. */
  shared = 0;
  /** Those known to go to the module or a device. */
  wired = 0;
  /** Which pins are outputs × 256 + their levels, as they really are. */
  pins = 0;
  #meant = 0;
  /** Outputs on which the firmware has made a pulse. */
  #pulsed = 0;
  /** Outputs that are not as the firmware set them. */
  #overruled = 0;
  #unheardWrites = 0;
  #timersLevels = 0;
  #taken = { inputs: 0, outputs: 0, mask: 0, levels: 0, units: new Uint8Array(8) };
  #inputs = 0;
  #isWriting = false;
  #answer = { mask: 0, levels: 0, flags: 0, until: 0, changedAt: 0 };
  #reads = new Uint32Array(9);
  /** Pins whose last low was as long as a DHT's start pulse, and when a low last began. */
  #started = 0;
  #lowSince = 0;

  /**
   * @param {import("./machine.mjs").Machine} machine
   * @param {import("avr8js").AVRPortConfig} config
   * @param {number} index
   */
  constructor(machine, config, index) {
    const { cpu } = machine;
    this.machine = machine;
    this.config = config;
    this.firstLine = 8 * index;
    this.gpio = new avr.AVRIOPort(cpu, config);
    this.gpio.addListener((levels) => {
      this.#timersLevels = levels;
      if (!this.#isWriting) this.#update(0);
    });
    cpu.readHooks[config.PIN] = () => this.#read();
    for (const register of [config.PORT, config.DDR, config.PIN]) {
      const write = cpu.writeHooks[register];
      cpu.writeHooks[register] = (value, old, address, mask) => {
        this.#isWriting = true;
        write(value, old, address, mask);
        this.#isWriting = false;
        // avr8js writes as an instruction begins. The pin changes as it ends.
        this.#update(isOut(cpu.progMem[cpu.pc]) ? 1 : 2);
        this.updateInputs();
        return true;
      };
    }
  }

  /** An input follows its pull-up unless it is held, and a button takes it the other way. */
  updateInputs() {
    const pullUps = this.machine.cpu.data[this.config.PORT];
    const inputs = ((pullUps & ~this.held) | (this.heldLevels & this.held)) ^ this.pressed;
    const changed = (inputs ^ this.#inputs) & ~this.machine.cpu.data[this.config.DDR];
    this.#inputs ^= changed;
    for (let bit = 0; changed >> bit; bit++) {
      if ((changed >> bit) & 1) this.gpio.setPin(bit, Boolean((inputs >> bit) & 1));
    }
  }

  /** @param {number} bit @param {number} unit @param {number} use @param {number} level */
  take(bit, unit, use, level) {
    const taken = this.#taken;
    taken.inputs = withBit(taken.inputs, bit, use === Use.INPUT);
    taken.outputs = withBit(taken.outputs, bit, use === Use.OUTPUT);
    taken.mask = withBit(taken.mask, bit, use >= Use.OUTPUT);
    taken.units[bit] = use === Use.NONE ? Unit.TIMER : unit;
    this.leave(bit, level);
    this.#update(1);
  }

  /** The level at which a unit's own traffic leaves its pin. @param {number} bit @param {number} level */
  leave(bit, level) {
    this.#taken.levels = withBit(this.#taken.levels, bit, level);
  }

  /** As `Machine.noteTraffic`. @param {number} bit */
  noteTraffic(bit) {
    if (!((this.#pulsed >> bit) & 1) || this.#taken.units[bit] === Unit.TIMER) return false;
    this.#tellTaken(bit, this.firstLine + bit);
    return true;
  }

  /** @param {number} cycles From now until the pins change. */
  #update(cycles) {
    const { machine } = this;
    const taken = this.#taken;
    const [directions, port] = [
      machine.cpu.data[this.config.DDR],
      machine.cpu.data[this.config.PORT],
    ];
    const fallen = this.#meant & (this.#meant >> 8) & directions & ~port;
    const unheard = this.#meant & ~(port | directions | this.shared) & 0xff;
    if (unheard && ++this.#unheardWrites >= FEW_WRITES) {
      for (const bit of bitsOf(unheard)) machine.remark(Kind.NO_OUTPUT, this.firstLine + bit);
    }
    const [low, wasLow] = [directions & ~port, (this.#meant >> 8) & ~this.#meant];
    const span = (machine.now() - this.#lowSince) / machine.job.clock_hz;
    if (span >= DHT_START.least && span < DHT_START.most) this.#started |= wasLow & ~low;
    if (low & ~wasLow) this.#lowSince = machine.now();
    this.#started &= ~low;
    this.#meant = (directions << 8) | port;
    this.#pulsed |= fallen;
    this.shared |= directions;
    const outputs = (directions & ~taken.inputs) | taken.outputs;
    const fromUnits = taken.mask & outputs;
    const own = machine.job.takes_pins ? this.#timersLevels : port;
    const levels = (own & ~fromUnits) | (taken.levels & fromUnits);
    // An output that was only handed to SPI has lost nothing.
    const wanted = directions & (this.#pulsed | ~taken.mask | taken.outputs);
    const overruled = wanted & ((levels ^ port) | ~outputs);
    if (overruled) machine.overruled.add(this);
    const was = this.#overruled;
    this.#overruled |= overruled;
    if (fallen && machine.overruled.size) {
      for (const other of machine.overruled) other.#tellOverruled(this.firstLine, fallen);
    }
    this.#overruled = overruled;
    if (was && !overruled) machine.overruled.delete(this);
    // A timer's wave on a pin of its own is for a motor or a light, and would drown the module's.
    // @ts-expect-error: avr8js keeps it private
    const waves = ~(this.gpio.overrideMask | this.#pulsed | this.wired) & directions;
    const pins = (outputs << 8) | levels | (machine.job.takes_pins ? waves : 0);
    if (pins === this.pins) return;
    const before = this.pins;
    this.pins = pins;
    machine.changedAt = machine.activeAt = machine.now(cycles);
    const tell = machine.busyFlag.isUnseen(this, before) ? sendOrReplace : send;
    tell(machine.changedAt, Kind.PORT, this.firstLine, pins, machine.place());
    machine.busyFlag.follow(this, before);
  }

  /** Any of the lines that have fallen may be E. @param {number} firstLine @param {number} fallen */
  #tellOverruled(firstLine, fallen) {
    const key = ((this.firstLine * 256 + this.#overruled) * 256 + firstLine) * 256 + fallen;
    if (told.has(key)) return;
    told.add(key);
    for (const bit of bitsOf(this.#overruled)) {
      for (const strobe of bitsOf(fallen)) this.#tellTaken(bit, firstLine + strobe);
    }
  }

  /** @param {number} bit @param {number} strobe */
  #tellTaken(bit, strobe) {
    this.machine.remark(Kind.TAKEN, (strobe << 8) | (this.firstLine + bit), this.#taken.units[bit]);
  }

  #read() {
    const { machine } = this;
    const own = machine.cpu.data[this.config.PIN];
    const inputs = ~(this.pins >> 8) & 0xff;
    const { tested, kept } = bitsTested(machine.cpu);
    const shared = (this.shared | this.wired) & inputs;
    if (!(shared & kept)) {
      this.#countReads(tested ? tested & inputs : inputs && SOME_PIN);
      return own;
    }
    // The input's synchroniser gives the level of a cycle ago, before the very last write.
    const time = machine.now(-1);
    const promised = kept & (~inputs | this.pressed) ? -1 : machine.busyFlag.at(time, this, kept);
    if (promised >= 0) {
      this.#tellSample(time);
      return (own & ~kept) | (promised * kept);
    }
    const answer = this.#answerAt(time);
    const answered = answer.mask & inputs & ~this.pressed;
    // Where the test cannot be seen, it is of the one pin that it has let go, if there is just one.
    const letGo = shared & ~(this.#meant >> 8);
    const seen = tested || (letGo & (letGo - 1) ? 0 : letGo);
    this.#countReads(seen ? seen & inputs & ~answered : answered ? 0 : SOME_PIN);
    return (own & ~answered) | (answer.levels & answered);
  }

  /** @param {number} time */
  #answerAt(time) {
    const { machine } = this;
    const answer = this.#answer;
    if (answer.flags & Flag.ALWAYS) return answer;
    if (answer.changedAt === machine.changedAt && time < answer.until) {
      if (answer.flags & Flag.DRIVEN) this.#tellSample(time);
      return answer;
    }
    const isBefore = time < machine.changedAt;
    const bytes = isBefore
      ? askBeforeLast(time, Kind.SENSE, this.firstLine)
      : ask(time, Kind.SENSE, this.firstLine, this.#age(time), machine.place());
    [answer.mask, answer.levels, answer.flags] = [bytes[0], bytes[1], bytes[2]];
    answer.until = isBefore ? 0 : bytes.readDoubleLE(9);
    answer.changedAt = machine.changedAt;
    if (answer.flags & Flag.READY && !isBefore) machine.busyFlag.promise(bytes.subarray(3, 9));
    return answer;
  }

  /** @param {number} time */
  #tellSample(time) {
    send(time, Kind.SAMPLE, this.firstLine, this.#age(time), this.machine.place());
  }

  /** How long the pins have been still. @param {number} time */
  #age(time) {
    return Math.min(time - this.machine.changedAt, 0xffff);
  }

  /** @param {number} bits Inputs that the firmware looks at, and that nothing drives. */
  #countReads(bits) {
    const { machine } = this;
    const isLong = machine.now() - machine.changedAt > machine.job.clock_hz;
    for (let bit = 0; bits >> bit; bit++) {
      const wasDriven = ((this.shared | this.wired) >> bit) & 1;
      const enough = wasDriven || isLong ? FEW_READS : READS_OF_A_WAIT;
      if (!((bits >> bit) & 1) || ++this.#reads[bit] < enough) continue;
      this.#reads[bit] = 0;
      const line = this.firstLine + (bit < 8 ? bit : SOME_PIN);
      machine.remark(Kind.WAITS, line, (this.#started >> bit) & 1);
    }
  }
}
