"""Captures that begin at power-on, with a start-up of their own, or in mid-run."""

import pytest

from hd44780_parts import find_module
from hd44780_sim.common.pins import E2, E
from hd44780_sim.common.units import MS, SECOND, US
from tests.recordings.files import rig

BODY = 'text "abc"\nread status\ncmd C3\ntext "Late"\n'


def capture(tmp_path, changes, names=rig.FOUR):
    return rig.write(tmp_path / "a.csv", rig.csv_text(changes, names))


def from_strobe(changes, number, e_high=False):
    """Cut so that the strobe with this number, from 0, is the first."""
    return changes[rig.strobe_falls(changes)[number] - (1 if e_high else 2) :]


def evenly(changes):
    """With every strobe the same time after the one before, so that the gaps tell nothing."""
    falls = rig.strobe_falls(changes)
    return [
        (number * 200 * US + step * 2 * US, changes[fall - 1][1] & ~E | E * (step == 1))
        for number, fall in enumerate(falls)
        for step in range(3)
    ]


@pytest.mark.parametrize("names", [rig.FOUR, rig.EIGHT], ids=["4 lines", "8 lines"])
@pytest.mark.parametrize("shape", ["paired", "even", "e high"])
@pytest.mark.parametrize("cut", range(10))
def test_four_bit_traffic_cut_at_any_strobe(tmp_path, cut, shape, names):
    changes = from_strobe(rig.traffic(f"bus 4\n{BODY}"), cut, shape == "e high")
    address_is_lost = cut == 9
    expected = ["Late", ""] if address_is_lost else ["abc"[(cut + 1) // 2 :], "   Late"]
    report = rig.replay(capture(tmp_path, evenly(changes) if shape == "even" else changes, names))
    assert (rig.rows(report), rig.rules(report)) == (expected, {"no-init"})
    assert "4-bit" in report.findings[0].message
    assert ("low nibble" in report.findings[0].message) == cut % 2


@pytest.mark.parametrize("shape", [list, evenly])
@pytest.mark.parametrize("cut", [0, 1])
def test_text_alone_is_put_in_step(tmp_path, cut, shape):
    changes = shape(from_strobe(rig.traffic('bus 4\ntext "Hello, world"'), cut))
    assert rig.rows(rig.replay(capture(tmp_path, changes)))[0] == "Hello, world"[cut:]


@pytest.mark.parametrize("text", ["Hello", "0000", "AAAAAAAAAA", "0"])
def test_eight_bit_traffic(tmp_path, text):
    changes = rig.traffic(f'cmd C0\ntext "{text}"\ncmd 80\ntext "P"')
    report = rig.replay(capture(tmp_path, changes, rig.EIGHT))
    assert (rig.rows(report), rig.rules(report)) == (["P", text], {"no-init"})
    assert "8-bit" in report.findings[0].message


def test_text_before_the_first_address_goes_where_the_next_screen_puts_it(tmp_path):
    frames = 'text "5 V"\n' + 'cmd C2\ntext "12.5 V"\n' * 2
    report = rig.replay(capture(tmp_path, rig.traffic(f"bus 4\n{frames}")))
    assert rig.rows(report) == ["", "  12.5 V"] and "address 45" in report.findings[0].message


def test_a_nibble_lost_in_mid_run_is_still_reported(tmp_path):
    changes = rig.traffic('bus 4\ntext "Good"\nnibble 4\n' + 'text "bad"\ncmd 80\n' * 5)
    report = rig.replay(capture(tmp_path, changes))
    slip = next(finding for finding in report.findings if finding.rule == "nibble-slip")
    assert slip.time * SECOND > changes[rig.strobe_falls(changes)[8]][0]
    assert "low nibble" not in rig.read(tmp_path / "a.csv").assumed


def test_a_host_that_restarts_during_the_capture(tmp_path):
    report = rig.replay(capture(tmp_path, rig.traffic('bus 4\ntext "x"\ninit\ntext "Again"')))
    assert (rig.rows(report)[0], rig.rules(report)) == ("Again", {"no-init"})


def test_each_controller_of_a_40x4_has_its_own_phase(tmp_path):
    big = find_module("40x4")
    changes = from_strobe(rig.traffic('bus 4\nenable 2\ntext "-low"\nenable 1\ntext "top"', big), 1)
    report = rig.replay(capture(tmp_path, changes, rig.FOUR | {"E2": E2}), big)
    assert rig.rows(report) == ["top", "", "low", ""]


@pytest.mark.parametrize(
    ("chip", "start_up"),
    [
        ("hd44780u", "bus 4\ninit"),
        ("hd44780u", "init"),
        ("hd44780u", "read status\ncmd 38"),
        ("hd44780u", "nibble F\nbus 4\ninit"),
        ("hd44780u", "bus 4\nnibble 2\ncmd 28"),
        ("ks0066u", "bus 4\nnibble 2 then 0ns\nnibble 2 then 0ns\nnibble 8\ninit"),
        ("st7066u", "bus 4\nnibble 3\ncmd 28 28"),
    ],
)
def test_a_start_up_is_not_mid_run(tmp_path, chip, start_up):
    module = find_module("16x2", chip=chip)
    changes = rig.traffic(f'{start_up}\ncmd 0C 01\ntext "ok"', module)
    names = rig.FOUR if "bus 4" in start_up else rig.EIGHT
    stimulus = rig.read(capture(tmp_path, changes, names), module)
    assert (stimulus.assumed, stimulus.prelude) == (None, ())
    assert rig.rows(rig.play(stimulus, module))[0] == "ok"


def test_time_zero_is_power_on_only_if_asked(tmp_path):
    path = capture(tmp_path, [(time - MS // 2, pins) for time, pins in rig.traffic()])
    assert rig.replay(path).findings == []
    stimulus = rig.read(path, from_power_on=True)
    assert [time for time, _ in stimulus.changes[:2]] == [0, MS // 2]
    assert "power-on" in rig.rules(rig.play(stimulus))


def test_nothing_is_assumed_after_power_on(tmp_path):
    report = rig.replay(capture(tmp_path, rig.traffic('text "Hi"'), rig.EIGHT), from_power_on=True)
    assert (report.display_on, "no-init" in rig.rules(report)) == (False, False)


@pytest.mark.parametrize(("grounded", "low_lines"), [(False, 0xF), (True, 0x0)])
def test_missing_low_lines_are_open_or_grounded(tmp_path, grounded, low_lines):
    stimulus = rig.read(capture(tmp_path, rig.traffic()), grounded=grounded)
    assert {pins & 0xF for _, pins in stimulus.changes} == {low_lines}


def test_a_capture_with_no_strobe_says_so(tmp_path):
    assert "E never falls" in rig.read(capture(tmp_path, [(0, 0), (MS, 0x10)])).notes[0]
