"""Text that is not English, glyphs, polls and drivers' mistakes must not sway the verdict."""

import random
from itertools import pairwise

import pytest

from hd44780_parts import find_module
from hd44780_sim.common.pins import E2, RS, RW, E
from hd44780_sim.common.units import MS, NS, SECOND, US
from tests.recordings.captures.cases import crossed, flipped, sampled, save
from tests.recordings.files import rig
from tests.wiring.traffic import GLYPHS, Host, Style

KANA = bytes(random.Random(1).choices(range(0xB1, 0xDE), k=32))


def started(**style):
    return Host(Style(**{"step": 2001 * NS} | style)).start()


@pytest.fixture
def play(tmp_path):
    def play(changes, names=rig.EIGHT, **options):
        return rig.replay(rig.write(tmp_path / "a.csv", rig.csv_text(changes, names)), **options)

    return play


def first(report):
    return f"{report.findings[0].rule}: {report.findings[0].message}"


def test_a_start_up_is_enough_to_name_a_fault_when_the_text_proves_nothing(play):
    host = started(start_up="2 28").print(KANA[:16]).print(KANA[16:], 1)
    changes = [(time, pins & ~0x40) for time, pins in host.end()]
    assert first(play(changes, rig.FOUR)).startswith("stuck-line: DB6 is stuck low")


def test_polls_and_glyphs_do_not_hide_the_text_that_shows_a_fault(play):
    host = started(width=8, polls=True).define(GLYPHS * 2).define(GLYPHS * 2)
    host.print(b"Select a station", 0).print(b"and press enter", 1)
    assert "DB1 and DB2 are crossed" in first(play(crossed(host.end(), [(1, 2)])))


def test_text_that_the_driver_sends_to_cgram_is_no_fault_of_db7(play):
    host = started(width=8).define(GLYPHS[:1]).print(b"Welcome back, friend")
    assert rig.rules(play(host.end())) == {"cgram-selected"}


def test_a_glyph_that_is_written_row_by_row_is_no_fault_of_db6_and_db7(play):
    host = started()
    for address, row in enumerate([*GLYPHS[0], *GLYPHS[1]], 0x40):
        host.write(0, address)
        host.print([row])
    assert not play(host.print(b"\0\1", 0).end()).findings


@pytest.mark.parametrize(("pin", "rule"), [(RS, "stuck-line"), (RW, "rw-high")])
def test_a_control_line_that_is_stuck_high_in_mid_run(play, pin, rule):
    host = Host(Style())
    for count in range(4):
        host.print(b"%010d" % count, 0).print(KANA[:8], 1).time += 20 * MS
    assert first(play([(time, pins | pin) for time, pins in host.end()])).startswith(rule)


def test_a_short_rest_between_long_pulses_is_no_glitch(play):
    host = started(width=8, polls=True).print(b"Hello, world")
    changes, now = [], 0
    for (before, pins), (after, _) in pairwise(host.end()):
        changes.append((now, pins))
        now += after - before + 50 * US * bool(pins & E)
    assert not play([*changes, (now + MS, changes[-1][1])]).findings


def glitch_before(host, byte, lead, text):
    """The data lines show `byte` and E has a glitch, so long before the host writes on."""
    host.time += MS
    host.changes.append((host.time, RS | byte))
    at = host.time + US
    host.time += lead
    return flipped(host.print(text).end(), E, at, at + 60 * NS)


def test_a_glitch_is_named_though_its_spare_byte_adds_sense(play):
    text = [*range(40, 48), *range(0xA0, 0xB0)]
    changes = glitch_before(started(width=8).print(range(32, 40)), 0xFF, 9 * US, text)
    assert rig.rules(play(changes)) == {"glitch", "off-glass"}


def test_a_glitch_that_only_a_slow_chip_would_suffer_from_is_no_fault_of_the_driver(play):
    changes = glitch_before(started(width=8).print(b"Hello"), 0x2A, 40 * US, b"again")
    assert rig.rules(play(changes)) == {"glitch"}


def test_a_clear_with_no_wait_beside_an_address_with_one_shows_crossed_lines(play):
    changes = crossed(started(width=8).print(b"2024", 0).end(), [(0, 7)])
    assert "crossed-lines: DB0 and DB7 are crossed" in first(play(changes))


def test_rs_on_a_data_pin_is_not_taken_for_missed_pulses(shared, tmp_path):
    changes = list(rig.read(shared / "captures/hd44780-shiftcursor.sr").changes)
    names = {name: pin for name, pin in rig.FOUR.items() if pin != RW}
    path = rig.write(tmp_path / "a.csv", rig.csv_text(crossed(changes, [(8, 6)]), names))
    assert first(rig.replay(path)).startswith("crossed-lines: RS and DB6 are crossed")


def test_halves_missing_between_polls_show_that_the_rate_is_too_low(tmp_path):
    host = started(polls=True, writing="masks", step=3400 * NS)
    host.print(KANA[:16], 0).print(KANA[16:], 1).print(KANA[:16], 0)
    samples = [(number, pins >> 4) for number, pins in sampled(host.end(), SECOND // (4 * US))]
    names = ["DB4", "DB5", "DB6", "DB7", "RS", "RW", "E"]
    report = rig.replay(save(tmp_path, "sr", samples, names, 250_000))
    assert rig.rules(report) == {"unclear-wiring", "undersampled"}


def test_one_half_of_a_40x4_starts_up_while_the_other_is_running(play):
    host = Host(Style(start_up="2 28")).print(b"Still running", 0)
    host.enable = E2
    host.start().print(b"Fresh")
    report = play(host.end(), rig.FOUR | {"E2": E2}, module=find_module("40x4"))
    assert rig.rules(report) == {"no-init"} and rig.rows(report)[::2] == ["Still running", "Fresh"]
