// Arduino's core starts every timer, and avr8js then steps each one every 64 cycles. One that has
// no interrupt and no output can rest instead, and catch up when the firmware next looks at it.

const STEPS_BEFORE_A_REST = 256;
// In this mode, 8-bit phase-correct PWM, avr8js catches up step by step and so exactly.
const [MODE_IN_A, MODE_BITS_IN_B] = [0x01, 0x18];

/**
 * @param {import("avr8js").CPU} cpu
 * @param {import("avr8js").AVRTimer} timer
 * @param {import("avr8js").AVRTimerConfig} config
 */
export function restWhenIdle(cpu, timer, config) {
  const { TCCRA, TCCRB, TCCRC, TIMSK, TIFR, TCNT, OCRA, OCRB, OCRC, ICR } = config;
  const { data } = cpu;
  const { count } = timer;
  let steps = 0;
  let isResting = false;

  const isIdle = () => !data[TIMSK] && data[TCCRA] === MODE_IN_A && !(data[TCCRB] & MODE_BITS_IN_B);
  const step = (reschedule = true, external = false) => {
    if (reschedule && steps++ === STEPS_BEFORE_A_REST) isResting = isIdle();
    count(reschedule && !isResting, external);
  };
  Object.assign(timer, { count: step });

  const wake = () => {
    steps = 0;
    if (!isResting) return;
    isResting = false;
    count();
  };
  for (const register of [TCCRA, TCCRB, TCCRC, TIMSK, TIFR, TCNT, OCRA, OCRB, OCRC, ICR]) {
    if (!register) continue;
    const write = cpu.writeHooks[register];
    cpu.writeHooks[register] = (value, old, address, mask) => {
      wake();
      return write?.(value, old, address, mask);
    };
  }
  cpu.readHooks[TIFR] = () => {
    wake();
    return data[TIFR];
  };
}
