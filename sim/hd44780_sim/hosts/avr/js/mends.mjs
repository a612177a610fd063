// Flags that avr8js gets wrong, in ways that Arduino's core never meets and plain C often does.

const [ADEN, ADSC, ADATE, ADIF, TRIGGER_SOURCE] = [0x80, 0x40, 0x20, 0x10, 0x07];
const [RXC, TXC, UDRE] = [0x80, 0x40, 0x20];

/**
 * Writing 1 to ADIF clears it, and a free-running converter starts again.
 * @param {import("avr8js").CPU} cpu
 * @param {import("avr8js").AVRADC} adc
 * @param {import("avr8js").ADCConfig} config
 */
export function mendConverter(cpu, adc, { ADCSRA, ADCSRB }) {
  const write = cpu.writeHooks[ADCSRA];
  cpu.writeHooks[ADCSRA] = (value, old, address, mask) => {
    write((value & ~ADIF) | (old & ~value & ADIF), old, address, mask);
    return true;
  };
  const complete = adc.completeADCRead.bind(adc);
  adc.completeADCRead = (result) => {
    complete(result);
    const control = cpu.data[ADCSRA];
    if (control & ADEN && control & ADATE && !(cpu.data[ADCSRB] & TRIGGER_SOURCE)) {
      write(control | ADSC, control, ADCSRA, 0xff);
    }
  };
}

/**
 * Setting the speed leaves the flags alone.
 * @param {import("avr8js").CPU} cpu
 * @param {typeof import("avr8js").usart0Config} config
 */
export function mendUsart(cpu, { UCSRA }) {
  const write = cpu.writeHooks[UCSRA];
  cpu.writeHooks[UCSRA] = (value, old, address, mask) => {
    write(value, old, address, mask);
    cpu.data[UCSRA] |= old & (RXC | UDRE | (TXC & ~value));
    return true;
  };
}
