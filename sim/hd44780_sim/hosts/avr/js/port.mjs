// Eight pins: what the firmware puts on them, and what it finds there.
import { avr } from "./avr8js.mjs";
import { ask, askBeforeLast, Holds, Kind, send } from "./link.mjs";

/** @param {number} opcode */
const isOut = (opcode) => (opcode & 0xf800) === 0xb800;

export class Port {
  /** Inputs that something outside holds at a level, those levels, and inputs with a button down. */
  held = 0;
  heldLevels = 0;
  pressed = 0;
  /** Inputs on which the module may answer. One that has never been an output is not its. */
  shared = 0;
  #inputs = 0;
  #writeCycles = 0;
  #answer = { mask: 0, levels: 0, holds: Holds.NOW, changedAt: 0 };

  /**
   * @param {import("./machine.mjs").Machine} machine
   * @param {import("avr8js").AVRPortConfig} config
   * @param {number} index
   */
  constructor(machine, config, index) {
    const { cpu } = machine;
    this.machine = machine;
    this.config = config;
    this.index = index;
    this.gpio = new avr.AVRIOPort(cpu, config);
    this.gpio.addListener((levels) => this.#report(levels));
    cpu.readHooks[config.PIN] = () => this.#read();
    // avr8js writes as an instruction begins. The pin changes as it ends.
    for (const register of [config.PORT, config.DDR, config.PIN]) {
      const write = cpu.writeHooks[register];
      cpu.writeHooks[register] = (value, old, address, mask) => {
        this.#writeCycles = isOut(cpu.progMem[cpu.pc]) ? 1 : 2;
        write(value, old, address, mask);
        this.#writeCycles = 0;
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

  /** @param {number} levels */
  #report(levels) {
    const { machine } = this;
    const outputs = machine.cpu.data[this.config.DDR];
    this.shared |= outputs;
    machine.changedAt = machine.now(this.#writeCycles);
    send(machine.changedAt, Kind.PORT, 8 * this.index, (outputs << 8) | levels, machine.place());
  }

  #read() {
    const { machine } = this;
    const own = machine.cpu.data[this.config.PIN];
    const inputs = ~machine.cpu.data[this.config.DDR];
    if (!(this.shared & inputs)) return own;
    const answer = this.#answer;
    const isStale = answer.holds === Holds.UNTIL_A_CHANGE && answer.changedAt !== machine.changedAt;
    if (answer.holds === Holds.NOW || isStale) {
      // The input's synchroniser gives the level of a cycle ago, before the very last write.
      const time = machine.now(-1);
      const isBefore = time < machine.changedAt;
      const bytes = isBefore
        ? askBeforeLast(time, Kind.SENSE, 8 * this.index)
        : ask(time, Kind.SENSE, 8 * this.index, 0, machine.place());
      answer.mask = bytes[0];
      answer.levels = bytes[1];
      answer.holds = bytes[2];
      answer.changedAt = isBefore ? -1 : machine.changedAt;
    }
    const answered = answer.mask & inputs & ~this.pressed;
    return (own & ~answered) | (answer.levels & answered);
  }
}
