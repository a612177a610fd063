"""What firmware reads: the report has it, and a promise of when BF will fall changes nothing."""

import re

import pytest

from hd44780_sim.hosts.avr import dispatcher
from hd44780_sim.hosts.avr.emulator import Emulator

PINS = "--pins=rs=8,rw=10,e=9,d4=4,d5=5,d6=6,d7=7"
# It keeps E high long after it has looked, so BF often falls in between.
POLLING = """
    static long busy;
    static void put(uint8_t rs, uint8_t value, uint8_t pause) {
      nibble(rs, value >> 4); nibble(rs, value & 15);
      while (pause--) asm volatile("nop");
      listen(0);
      for (uint8_t is_busy = 1; is_busy; busy += is_busy) {
        PORTB |= E; _delay_us(1);
        if (bit_is_clear(PIND, 7)) { asm volatile("nop"); is_busy = 0; }
        _delay_us(3); PORTB &= ~E; _delay_us(1);
        PORTB |= E; _delay_us(1); PORTB &= ~E; _delay_us(1);
      }
    }
"""
WORK = """
    start();
    for (int n = 0; n < 400; n++)
      put(n % 9 != 0, n % 9 ? 'a' + n % 26 : n % 135 ? 0x80 : 1, n % 61);
    send(0, 0xC0); print("Busy "); number(busy);
"""


@pytest.mark.parametrize("options", [[PINS], []])
def test_the_report_has_what_the_firmware_got(build, run_file, options):
    outcome = run_file(build(WORK, POLLING), *options)
    flags = [status >> 7 for status in outcome.report["reads"]]
    assert outcome.text[1] == f"Busy {flags.count(1)}" and flags.count(0) == 400
    assert not outcome.rules


def test_it_has_the_polls_that_come_before_any_text(build, run_file):
    body = """
        _delay_ms(45); for (char n = 0; n < 4; n++) nibble(0, n < 3 ? 3 : 2), _delay_ms(5);
        put(0, 0x28, 0); put(0, 0x0C, 0); put(0, 1, 0); put(1, 'O', 0); put(1, 'k', 0);
        send(0, 0xC0); print("Busy "); number(busy);
    """
    outcome = run_file(build(body, POLLING))
    flags = [status >> 7 for status in outcome.report["reads"]]
    assert outcome.text == ["Ok", f"Busy {flags.count(1)}"] and flags.count(0) == 5


@pytest.mark.parametrize("options", ["", "--chip ks0066u --osc 333kHz", "--clock 7.3728MHz"])
def test_the_promise_saves_questions_and_changes_nothing(build, run_file, monkeypatch, options):
    elf, answer, answers = build(WORK, POLLING), Emulator.answer, []
    monkeypatch.setattr(Emulator, "answer", lambda *said: answers.append(answer(*said)))
    promised, asked = run_file(elf, PINS, *options.split()), len(answers)
    monkeypatch.setattr(dispatcher, "READY", 0)
    assert run_file(elf, PINS, *options.split()).report == promised.report
    assert re.fullmatch(r"Busy \d{3,}", promised.text[1]) and 2 * asked < len(answers) - asked


def test_a_picture_of_the_pins_has_every_change(build, run_file, tmp_path, monkeypatch):
    elf = build(
        f"{WORK} listen(0); for (char n = 0; n < 9; n++) DDRD ^= 0x10, _delay_us(2);", POLLING
    )
    run_file(elf, PINS, "--vcd", str(tmp_path / "a.vcd"))
    monkeypatch.setattr(dispatcher, "READY", 0)
    run_file(elf, PINS, "--vcd", str(tmp_path / "b.vcd"))
    first, second = (
        (tmp_path / name).read_text().partition("$enddef") for name in ("a.vcd", "b.vcd")
    )
    assert first[2] and first[2] == second[2]
