// The timers, which avr8js leaves to overwrite one another's flags.
import { avr } from "./avr8js.mjs";
import { restWhenIdle } from "./idle_timers.mjs";
import { Kind, Unit } from "./records.mjs";

const ICIE = 0x20;

/** @param {import("./machine.mjs").Machine} machine */
export function addTimers(machine) {
  const { cpu, chip } = machine;
  /** @typedef {Parameters<typeof cpu.clearInterrupt>[0]} Interrupt */
  /** @type {Interrupt[]} */
  const interrupts = [];
  for (const config of chip.timers) {
    const timer = new avr.AVRTimer(cpu, config);
    // @ts-expect-error: avr8js keeps them private
    const own = [timer.OVF, timer.OCFA, timer.OCFB, timer.OCFC];
    interrupts.push(...own.filter(({ flagMask }) => flagMask));
    const { TIFR, TIMSK } = config;
    const sharing = interrupts.filter(({ flagRegister }) => flagRegister === TIFR);
    // A 1 clears its flag, and a 0 leaves it.
    cpu.writeHooks[TIFR] = (value) => {
      for (const interrupt of sharing) cpu.clearInterruptByFlag(interrupt, value);
      return true;
    };
    cpu.writeHooks[TIMSK] = (value) => {
      if (value & ICIE) machine.remark(Kind.LISTENS, Unit.TIMER);
      for (const interrupt of sharing) cpu.updateInterruptEnable(interrupt, value);
    };
    if (!chip.isClassic) restWhenIdle(cpu, timer, config);
  }
}
