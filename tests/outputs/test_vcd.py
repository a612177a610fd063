"""The waveforms that --vcd writes."""

import subprocess
import sys
from collections import defaultdict

import pytest
from vcd.reader import TokenKind, tokenize

from hd44780_sim.common.pins import RS, RW, UNKNOWN_SHIFT, E
from hd44780_sim.common.units import MS, US
from hd44780_sim.outputs.vcd.waveform import Waveform
from tests.checker.rig import play, simulation


def read_vcd(path):
    """Each signal's changes, as pairs of a time in ns and a value."""
    names, changes, time = {}, defaultdict(list), 0
    with open(path, "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                time = token.data
            elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
                changes[names[token.data.id_code]].append((time, token.data.value))
    return changes


def test_the_file_has_the_hosts_pins_and_the_chips(replay_script):
    replay_script("power-on then 20ms; cmd 38 C5; read status", "--vcd", "a.vcd")
    signals = read_vcd("a.vcd")
    assert signals["e"][:3] == [(0, "0"), (20_000_040, "1"), (20_000_270, "0")]
    rise, fall = (time for time, _ in signals["e"][-2:])
    assert signals["db_oe"] == [(0, "0"), (rise, "1"), (fall, "0")]
    assert signals["db_o"][-1][1] == 0x45
    assert set(signals["db_i"][-1][1]) == {"z"}
    # An edge every 1/540,000 s, and a row of 400 of them once there are two lines.
    assert signals["cl2"][1:4] == [(1852, "1"), (3704, "0"), (5556, "1")]
    (before, _), (last, _) = signals["com"][-2:]
    assert last - before in (740_740, 740_741)
    assert {value for _, value in signals["com"]} == {1 << line for line in range(16)}


@pytest.mark.parametrize(
    ("module", "steps"),
    [
        ("16x2", "bus 4; init; cmd 01 then 1ms; data 41 then 1ms; data 42; read data; read status"),
        ("16x2", "bus 4 grounded; nibble 2; cmd 28 0C; data 41; read status"),
        ("40x4", "cmd 38 0C; data 41; enable 2; cmd 38 0C; data 42; read status"),
    ],
)
def test_a_waveform_replays_as_the_script_that_made_it(replay_script, replay, module, steps):
    options = ("--module", module, "--json")
    first = replay_script(f"power-on then 14ms; {steps}", "--vcd", "a.vcd", *options).report
    second = replay("a.vcd", "--power-on", *options).report
    for field in ("rows", "dots", "reads", "findings"):
        assert second[field] == first[field]
    assert "power-on" in [finding["rule"] for finding in first["findings"]]
    assert "power-on" not in [each["rule"] for each in replay("a.vcd", *options).report["findings"]]


def test_past_the_limit_only_the_hosts_pins_go_on(replay_script, monkeypatch):
    monkeypatch.setattr("hd44780_sim.outputs.vcd.waveform.MOST_SCAN_SECONDS", 0.01)
    outcome = replay_script("wait 3600s; cmd 38", "--vcd", "a.vcd")
    signals = read_vcd("a.vcd")
    assert signals["e"][-1] == (3600_100_000_270, "0")
    assert signals["cl2"][-1][1] == "x"
    assert signals["cl2"][-1][0] < 200_000_000
    assert "the host's pins only" in outcome.err


def test_negative_times_move_up_and_unknown_levels_stay_unknown(tmp_path):
    run = simulation()
    with open(tmp_path / "a.vcd", "wb") as file:
        waveform = Waveform(run, file.write)
        changes = [(-2 * MS, RS << UNKNOWN_SHIFT), (-MS, RW), (0, RW | E), (US, RW)]
        play(run, changes, from_power_on=False)
        waveform.close()
    signals = read_vcd(tmp_path / "a.vcd")
    assert signals["rs"] == [(0, "x"), (1_000_000, "0")]
    assert signals["e"] == [(0, "0"), (2_000_000, "1"), (2_001_000, "0")]
    assert "2 ms later" in waveform.notes[0]


@pytest.mark.parametrize("option", ["--vcd", "--gif"])
def test_a_disk_that_fills_during_the_run_is_a_plain_error(option, replay_script):
    status, _, err = replay_script('init; text "Hello"; cmd 0F; wait 1s', option, "/dev/full")
    assert status == 2 and "cannot write /dev/full: No space left" in err


@pytest.mark.parametrize("module", ["16x2", "40x4"])
def test_the_size_of_a_block_changes_nothing(module, replay_script, tmp_path, monkeypatch):
    steps = 'power-on then 20ms; bus 4; cmd 28 0C; text "Blocks" then 30us; read status; read data'
    replay_script(steps, "--module", module, "--vcd", "a.vcd")
    monkeypatch.setattr("hd44780_sim.outputs.vcd.waveform._BLOCK_ROWS", 7)
    replay_script(steps, "--module", module, "--vcd", "b.vcd")
    assert (tmp_path / "a.vcd").read_bytes() == (tmp_path / "b.vcd").read_bytes()


def test_listing_the_outputs_loads_no_numpy():
    code = "import sys, hd44780_sim.outputs as o; o.all_outputs(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
