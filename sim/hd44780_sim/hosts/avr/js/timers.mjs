// The timers, which avr8js leaves to overwrite one another's flags.
import { avr } from "./avr8js.mjs";
import { restWhenIdle } from "./idle_timers.mjs";

/**
 * @param {import("avr8js").CPU} cpu
 * @param {import("./chips.mjs").Chip} chip
 */
export function addTimers(cpu, chip) {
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
      for (const interrupt of sharing) cpu.updateInterruptEnable(interrupt, value);
    };
    if (!chip.isClassic) restWhenIdle(cpu, timer, config);
  }
}
