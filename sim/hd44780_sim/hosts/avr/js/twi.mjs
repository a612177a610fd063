// The TWI as a master. avr8js's own takes no time, and hangs where the chip does not: on a START
// straight after a STOP, and on a byte sent after a refused address.
import { Use } from "./port.mjs";
import { ask, Flag, Kind, send, Unit } from "./records.mjs";

const [TWINT, TWEA, TWSTA, TWSTO, TWEN, TWIE] = [0x80, 0x40, 0x20, 0x10, 0x04, 0x01];
const PRESCALER = 0x03;
const Status = {
  START: 0x08,
  REPEATED_START: 0x10,
  WRITE_ADDRESS: 0x18,
  WRITTEN: 0x28,
  READ_ADDRESS: 0x40,
  READ: 0x50,
  IDLE: 0xf8,
};
const NOT_ACKNOWLEDGED = 8;
// In bits from the start of a byte: SCL's rise for the acknowledge, and the byte's end.
const [ACKNOWLEDGE, END] = [8.5, 9];

export class Twi {
  #isBusy = false;
  #isAnswered = false;
  /** Addresses that will answer from now on, without being asked about. @type {Set<number>} */
  #present = new Set();

  /**
   * @param {import("./machine.mjs").Machine} machine
   * @param {import("avr8js").TWIConfig} config
   * @param {number[]} lines SDA and SCL.
   */
  constructor(machine, config, lines) {
    const { cpu } = machine;
    const { TWCR, TWSR } = config;
    this.machine = machine;
    this.config = config;
    this.lines = lines;
    this.interrupt = {
      ...{ address: config.twiInterrupt, flagRegister: TWCR, enableRegister: TWCR },
      ...{ flagMask: TWINT, enableMask: TWIE, constant: true },
    };
    cpu.data[TWSR] = Status.IDLE;
    cpu.writeHooks[TWSR] = (value, old) => {
      cpu.data[TWSR] = (old & ~PRESCALER) | (value & PRESCALER);
      return true;
    };
    cpu.writeHooks[TWCR] = (value, old) => {
      cpu.data[TWCR] = (value & ~TWINT) | (old & TWINT);
      cpu.clearInterruptByFlag(this.interrupt, value);
      cpu.updateInterruptEnable(this.interrupt, value);
      if ((value ^ old) & TWEN) {
        for (const line of lines) machine.take(line, Unit.TWI, value & TWEN ? Use.INPUT : Use.NONE);
      }
      if (!(value & TWEN)) this.#setStatus(Status.IDLE);
      else if (value & TWINT && !this.#isBusy) this.#act();
      return true;
    };
  }

  #act() {
    const { data } = this.machine.cpu;
    const { TWCR, TWSR, TWDR } = this.config;
    const [control, status, byte] = [data[TWCR], data[TWSR] & ~PRESCALER, data[TWDR]];
    if (control & TWSTO) {
      this.#after(1, () => {
        data[TWCR] &= ~TWSTO;
        this.#setStatus(Status.IDLE);
        this.#act();
      });
    } else if (control & TWSTA) {
      this.#finishAfter(1, status === Status.IDLE ? Status.START : Status.REPEATED_START, true);
    } else if (status <= Status.REPEATED_START) {
      this.#after(ACKNOWLEDGE, () => {
        this.#isAnswered = this.#call(byte >> 1, byte & 1);
        const done = byte & 1 ? Status.READ_ADDRESS : Status.WRITE_ADDRESS;
        this.#finishAfter(END - ACKNOWLEDGE, done, this.#isAnswered);
      });
    } else if (status < Status.READ_ADDRESS) {
      this.#after(ACKNOWLEDGE, () => {
        send(this.machine.now(), Kind.I2C_WRITE, byte, 0, this.machine.place());
        this.#finishAfter(END - ACKNOWLEDGE, Status.WRITTEN, this.#isAnswered);
      });
    } else if (status !== Status.IDLE) {
      data[TWDR] = ask(this.machine.now(), Kind.I2C_READ, 0, 0, this.machine.place())[0];
      this.#finishAfter(END, Status.READ, Boolean(control & TWEA));
    }
  }

  /** @param {number} address @param {number} isRead */
  #call(address, isRead) {
    const [time, place] = [this.machine.now(), this.machine.place()];
    for (const line of this.lines) this.machine.noteTraffic(line);
    if (this.#present.has(address)) {
      send(time, Kind.I2C_START, address, isRead, place);
      return true;
    }
    const answer = ask(time, Kind.I2C_ASK, address, isRead, place);
    if (answer[2] & Flag.ALWAYS) this.#present.add(address);
    return Boolean(answer[0]);
  }

  /** @param {number} bits @param {number} status @param {boolean} isAcknowledged */
  #finishAfter(bits, status, isAcknowledged) {
    this.#after(bits, () => {
      this.#setStatus(status + (isAcknowledged ? 0 : NOT_ACKNOWLEDGED));
      this.machine.cpu.setInterruptFlag(this.interrupt);
    });
  }

  /** @param {number} bits @param {() => void} action */
  #after(bits, action) {
    const { cpu } = this.machine;
    const { TWBR, TWSR } = this.config;
    const cyclesPerBit = 16 + 2 * cpu.data[TWBR] * 4 ** (cpu.data[TWSR] & PRESCALER);
    this.#isBusy = true;
    const resume = () => {
      this.#isBusy = false;
      action();
    };
    cpu.addClockEvent(resume, (bits * cyclesPerBit) | 0);
  }

  /** @param {number} status */
  #setStatus(status) {
    const { data } = this.machine.cpu;
    data[this.config.TWSR] = status | (data[this.config.TWSR] & PRESCALER);
  }
}
