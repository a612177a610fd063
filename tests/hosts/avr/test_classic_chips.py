"""The ATmega8, 16 and 32, whose registers lie elsewhere."""

import pytest

from hd44780_sim.hosts.avr.firmware import load_firmware

pytestmark = pytest.mark.parametrize("mcu", ["atmega8", "atmega16", "atmega32"])
HANDLERS = """
    volatile uint8_t ticks[3], presses; uint8_t EEMEM kept = 7;
    ISR(TIMER0_OVF_vect) { ticks[0]++; }
    ISR(TIMER1_COMPA_vect) { ticks[1]++; }
    ISR(TIMER2_COMP_vect) { ticks[2]++; }
    ISR(INT1_vect) { presses++; }
"""


def test_their_peripherals(run_c, mcu):
    body = """
        start();
        TCCR0 = 3; OCR1A = 2499; TCCR1B = _BV(WGM12) | 2; OCR2 = 124; TCCR2 = _BV(WGM21) | 4;
        TIMSK = _BV(TOIE0) | _BV(OCIE1A) | _BV(OCIE2);
        PORTD |= 8; MCUCR = _BV(ISC11); GICR = _BV(INT1); sei();
        while (ticks[1] < 39) sleep_mode();
        while (ticks[1] < 40);
        cli(); for (uint8_t n = 0; n < 3; n++) number(ticks[n]);
        number(presses); send(0, 0xC0);
        ADMUX = 0x42; ADCSRA = 0xC7; loop_until_bit_is_clear(ADCSRA, ADSC); number(ADC);
        eeprom_write_byte(&kept, eeprom_read_byte(&kept) + 1); number(eeprom_read_byte(&kept));
        UBRRH = 0; UBRRL = 51; UCSRC = 0x86; UCSRB = _BV(TXEN) | _BV(RXEN);
        loop_until_bit_is_set(UCSRA, RXC); UDR = UDR + 1;
        PINB = 0xFF;
    """
    options = "--clock 8MHz --analog A2=300 --press PD3@0.15s+10ms --serial a"
    outcome = run_c(body, HANDLERS, options, mcu=mcu, hz=8_000_000)
    assert (outcome.text, outcome.rules) == (["48 40 100 1", "300 8"], set())
    assert "Serial: b" in outcome.printed and "rs=PB0,e=PB1,d4=PD4" in outcome.printed


def test_their_watchdog(run_c, mcu):
    body = 'start(); print("Cause "); number(MCUCSR); if (MCUCSR == 1) { wdt_enable(0); for (;;); }'
    outcome = run_c(body, mcu=mcu, hz=1_000_000)
    assert outcome.text[0] == "Cause 8" and "taken to run at 1 MHz" in outcome.printed


def test_a_hex_file_says_which_it_is_for(build, as_hex, mcu):
    assert load_firmware(as_hex(build("start();", mcu=mcu)), "", None).board.mcu == mcu
