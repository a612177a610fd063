"""Where a recording leaves room for doubt, the verdict neither convicts nor passes."""

from itertools import accumulate

import pytest

from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.common.units import NS, US
from tests.recordings.captures.cases import flipped, sampled, save
from tests.recordings.captures.verdicts import graded
from tests.recordings.files import rig
from tests.wiring.traffic import GLYPHS, Host, Style

NAMES = [*(f"DB{bit}" for bit in range(8)), "RS", "RW", "E"]


def host(**style):
    return Host(Style(**{"width": 8, "step": 2001 * NS} | style))


@pytest.fixture
def play(tmp_path):
    def play(changes, names=rig.EIGHT):
        return rig.replay(rig.write(tmp_path / "a.csv", rig.csv_text(changes, names)))

    return play


def held(changes, line, level=0):
    return [(time, pins & ~(1 << line) | level << line) for time, pins in changes]


def test_a_stuck_line_is_named_though_its_bits_cannot_be_guessed(play):
    fields = host().start()
    for at in (*range(0, 40, 3), *range(0x40, 0x68, 3)):
        fields.write(0, 0x80 + at)
        fields.print(b"%02X" % (7 * at & 0xFF))
    assert play(held(fields.end(), 7)).findings[0].message.startswith("DB7 is stuck low")


@pytest.mark.parametrize("addresses", [[0x60], [0x60, 0x68], [0x60, 0x60, 0x50]])
def test_nothing_else_is_blamed_if_a_line_that_never_moves_would_explain_it(play, addresses):
    redrawn = host().start()
    for address in addresses:
        redrawn.write(0, address)
        redrawn.print(GLYPHS[0]).print(b"\xb5\xdd\xc4\xde 23.5", 0)
    report = play(held(redrawn.end(), 6))
    assert rig.rules(report) <= {"stuck-line", "unclear-wiring"}
    assert "DB6 is stuck low" in report.findings[0].message


def test_a_dead_line_is_not_called_crossed_because_that_would_make_sense_too(play):
    """With DB7 lost, the second row's addresses are the first's with DB6 and DB7 crossed."""
    digits = host().start()
    for at, code in enumerate(b"\xb5\xb6 12.5\xb1\xb2 30 7"):
        digits.write(0, 0xC0 + at)
        digits.print(bytes([code]))
    report = play(held(digits.end(), 7))
    assert "crossed-lines" not in rig.rules(report)
    assert "DB7 is stuck low" in report.findings[0].message


def test_a_poller_whose_rw_is_stuck_high_is_not_blamed_for_its_polls(tmp_path):
    _, grade, said = graded(900325, tmp_path)
    assert grade == "right" and "R/W is stuck high" in said


@pytest.mark.parametrize("level", [0, 1])
def test_a_spare_channel_does_not_take_the_place_of_a_named_one_that_is_stuck(play, level):
    changes = host(width=4).start().print(b"Pressure 1013", 0).print(b"Falling", 0x40).end()
    names = {"RS": RS, "EN": E, "RW": RW} | {f"D{line}": 1 << line for line in range(4, 8)}
    lit = [(time, pins & ~1 | pins >> 4 & 1) for time, pins in changes]  # an LED on DB4's pin
    report = play(held(lit, 4, level), names | {"LED": 1})
    assert report.findings[0].message.startswith("DB4 is stuck")


def test_a_line_that_never_moves_under_varied_data_gets_a_hint(play):
    digits = host().print(b"\xff\x06\x03\xa5 \x01\x05\x02", 0)
    (hint,) = (each for each in play(held(digits.end(), 0)).findings if each.rule == "odd-text")
    assert "DB0 is stuck low" in hint.message


def test_names_under_which_nothing_fails_are_not_overruled_by_addresses(play):
    """With DB0 and DB1 exchanged, each address would be where the text has got to."""
    sparse = host()
    for at in (*range(1, 40, 4), *range(0x41, 0x68, 4)):
        for address in (at + 1, at, at + 2):
            sparse.write(0, 0x80 + address)
            sparse.print(b"0")
    assert not play(sparse.end()).errors


def test_a_late_glitch_is_found_though_the_hosts_own_pulses_vary(play):
    polling = host(width=4, polls=True).start()
    for code in b"0123456789" * 30:
        polling.style.step = (2001 if code == ord("0") else 9001) * NS
        polling.write(RS, code)
    changes = polling.end()
    rise = next(at for at, pins in reversed(changes) if pins & (E | RS) == E | RS)
    report = play(flipped(changes, E, rise + 9081 * NS, rise + 9141 * NS), rig.FOUR)
    assert report.findings[0].rule == "glitch"


@pytest.mark.parametrize("polls", [False, True])
@pytest.mark.parametrize("width", [4, 8])
@pytest.mark.parametrize("rate", [20_000, 32_000, 50_000, 80_000])
def test_sampling_that_loses_or_joins_pulses_gives_no_verdict(tmp_path, rate, width, polls):
    slow = host(width=width, polls=polls, step=10_003 * NS).print(b"12:34:56", 0).print(b"21.5", 1)
    report = rig.replay(save(tmp_path, "sr", sampled(slow.end(), rate), NAMES, rate))
    assert report.verdict == "undecided"


def test_a_host_that_rests_e_briefly_and_hurries_has_no_glitch(play):
    hurried = host(width=4, step=301 * NS).start()
    hurried.style.rest = 5 * US
    changes = hurried.print(b"Too fast by far", 0).end()
    longer = accumulate(3 * US * bool(pins & E) for _, pins in [(0, 0), *changes])
    stretched = [(time + more, pins) for (time, pins), more in zip(changes, longer, strict=False)]
    assert play(stretched, rig.FOUR).findings[0].rule == "busy-write"


def test_a_spare_channel_that_stands_in_for_a_stuck_line_convicts_nobody(tmp_path):
    case, grade, said = graded(300586, tmp_path)
    assert (case.fault, case.is_named) == ("stuck", False)
    assert grade != "wrong", said


def test_a_capture_that_begins_among_polls_has_no_start_up(play):
    polling = host(polls=True)
    for status in [0x80] * 30 + [0]:
        polling.poll(status)
    report = play(polling.print(b"Running", 0).print(b"40 rpm", 1).end())
    assert rig.rows(report) == ["Running", "40 rpm"]


def test_a_capture_that_begins_in_a_byte_whose_halves_are_far_apart(play):
    slow = host(width=4, between=150 * US)
    for _ in range(3):
        slow.print(b"76.609 MHz", 0).print(b"U=17.43V", 1)
    changes = slow.end()
    report = play(changes[rig.strobe_falls(changes)[2] + 1 :], rig.FOUR)
    assert (rig.rows(report), report.errors) == (["76.609 MHz", "U=17.43V"], [])


def test_an_idle_probe_does_not_pass_for_db6_because_the_words_are_long(play):
    menu = host().start().print(b">Backlight", 0).print(b"Auto", 1)
    order = (10, 5, 3, 4, 0, 1, 7, 20, 8, 2, 6)
    report = play(menu.end(), {f"CH{at}": 1 << line for at, line in enumerate(order)})
    assert report.verdict == "undecided" or rig.rows(report) == [">Backlight", "Auto"]
