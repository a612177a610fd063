"""Voltages, levels, buttons and the serial port."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.avr.boards import UNO
from hd44780_sim.hosts.avr.inputs import Stimuli, schedule
from hd44780_sim.hosts.avr.serial_monitor import SerialMonitor
from hd44780_sim.hosts.presses import parse_press

# It samples at about 0.15 s, 0.25 s and 0.35 s.
THRICE = "start(); for (uint8_t n = 0; n < 3; n++) {{ number({}); _delay_ms(100); }}"


@pytest.mark.parametrize(
    ("sample", "options", "shown"),
    [
        ("analog(0)", "", "1023 1023 1023"),
        ("analog(0)", "--press select@0.2s+100ms", "1023 741 1023"),
        ("analog(0)", "--press down@0.2s+1s --press UP@0.1s+100ms", "144 329 329"),
        ("analog(0)", "--analog A0=900 --press left@0.2s+100ms", "900 504 900"),
        ("analog(7)", "--analog a7=1 --analog 7=2.5V@0.2s", "1 512 512"),
        ("PINC & 2", "--analog A1=4V@0.3s", "0 0 2"),
        ("PIND & 4", "--press 2@0.2s+100ms", "0 4 0"),
        ("(PORTD |= 4, _delay_us(1), PIND & 4)", "--press 2@0.2s+100ms", "4 0 4"),
        ("PIND & 4", "--digital 2=high --press D2@0.2s+100ms", "4 0 4"),
    ],
)
def test_what_an_input_reads(run_c, sample, options, shown):
    assert run_c(THRICE.format(sample), options=options).text[0] == shown


def test_the_megas_upper_channels(run_c):
    outcome = run_c(THRICE.format("analog(12 + n)"), options="--analog A13=77", mcu="atmega2560")
    assert outcome.text[0] == "1023 77 1023"


def test_a_free_running_converter_and_its_flag(run_c):
    body = """
        start(); print("Read "); ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADATE) | 7;
        for (int count = 0; count < 2000; count++) {
          loop_until_bit_is_set(ADCSRA, ADIF);
          ADCSRA |= _BV(ADIF);
        }
        number(ADC);
    """
    assert run_c(body, options="--analog A0=7@0.3s --at 1s").text[0] == "Read 7"


def test_a_button_interrupts(run_c):
    outcome = run_c(
        'start(); print("Presses "); PORTD |= 4; EICRA = 2; EIMSK = 1; sei(); for (;;);',
        'ISR(INT0_vect) { print("*"); }',
        "--press 2@1s --press 2@7s",
    )
    assert outcome.text[0] == "Presses **"
    assert "Stopped at 8.25 s" in outcome.printed


def test_serial_goes_both_ways_apart_from_the_report(run_c):
    outcome = run_c(
        """
        start(); UBRR0 = 103; UCSR0B = _BV(TXEN0) | _BV(RXEN0); UCSR0A = _BV(U2X0);
        for (uint8_t n = 0; n < 9; n++) {
          loop_until_bit_is_set(UCSR0A, RXC0);
          uint8_t letter = UDR0;
          loop_until_bit_is_set(UCSR0A, UDRE0);
          UDR0 = letter == 'x' ? 0x1B : letter;
          if (letter != '\\n') send(RS, letter);
        }
        """,
        options=r"--serial me@home\n --serial x@0.3s",
    )
    assert outcome.text[0] == "me@homex"
    assert "Serial: me@home\nSerial: \\x1b\n" in outcome.printed


def test_any_line_ending_ends_one_line():
    lines = []
    monitor = SerialMonitor(lines.append)
    for byte in "a\r\n\r\nb\rc\n\n20°".encode() + b"\xff":
        monitor.take(1, byte)
    monitor.flush()
    assert [line.removeprefix("Serial1:").strip() for line in lines] == [
        *("a", "", "b", "c", "", "20°\\xff")
    ]


@pytest.mark.parametrize(
    ("stimuli", "message"),
    [
        (Stimuli(analog=["A0"]), "not PIN=VALUE"),
        (Stimuli(analog=["A9=1"]), "has A0 to A7"),
        (Stimuli(analog=["A0=1024"]), "neither a reading"),
        (Stimuli(analog=["A0=2.5"]), "neither a reading"),
        (Stimuli(analog=["A0=6V"]), "neither a reading"),
        (Stimuli(analog=["A0=1@soon"]), "not a time"),
        (Stimuli(digital=["22=high"]), "'22', but the Uno has no such pin"),
        (Stimuli(digital=["2=on"]), "high or low"),
        (Stimuli(presses=[parse_press("enter@1s")]), "nor a shield's button"),
    ],
)
def test_bad_values(stimuli, message):
    with pytest.raises(InputError, match=message):
        schedule(UNO, stimuli)
