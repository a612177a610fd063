"""The command's options, output and exit status."""

import io
import os
import re
import sys

import pytest
from PIL import Image

from hd44780_sim.cli import progress
from hd44780_sim.cli.printing import say

HI = 'init; text "Hi"'
LOST = 'bus 4; init; cmd 01 then 1ms; text "A" then 2ms; text "B"'


class Terminal(io.TextIOWrapper):
    def __init__(self):
        super().__init__(io.BytesIO(), encoding="utf-8", newline="")

    def isatty(self):
        return True

    def text(self):
        self.flush()
        return self.buffer.getvalue().decode()


def test_a_clean_run_prints_the_display_and_nothing_else(replay_script):
    box = "+--------+\n|Hi      |\n|        |\n+--------+\n"
    assert replay_script(HI, "--module", "8X2") == (0, box, "")


def test_the_json_report(replay_script):
    outcome = replay_script(f"{HI}; cmd 0E; read status", "--json", "--module", "8x1")
    report = outcome.report
    dots = report.pop("dots")
    assert report == {
        "version": 1,
        "module": "8x1",
        "engine": "model",
        "verdict": "pass",
        "doubt": None,
        "rows": ["Hi      "],
        "codes": [[72, 105, 32, 32, 32, 32, 32, 32]],
        "display_on": True,
        "cursor": {"row": 0, "column": 2},
        "backlight": True,
        "reads": [2],
        "findings": [],
        "unchecked": [],
        "notes": [],
        "compared": None,
    }
    assert (dots[3][:5], dots[7]) == ("#####", "." * 10 + "#" * 5 + "." * 25)


def test_only_an_error_gives_status_1_and_errors_come_first(replay_script):
    assert replay_script("init; cmd A8; data 41*17").status == 0
    outcome = replay_script(f"{LOST.replace('init', 'init; cmd A8')}; data 41*17", "--json")
    assert outcome.status == 1
    findings = outcome.report["findings"]
    assert [each["level"] for each in findings] == ["error", "warning", "hint"]
    assert list(findings[0]) == ["rule", "level", "time", "count", "message"]
    assert f"at {findings[0]['time'] * 1000:.2f} ms" in findings[0]["message"]


def test_json_has_standard_output_to_itself(replay_script):
    outputs = ["--png", "a.png", "--gif", "a.gif", "--vcd", "a.vcd", "--plot", "b.png"]
    outcome = replay_script(LOST, "--json", "--log", "--module", "BC1604A", *outputs)
    assert outcome.report["rows"][0].rstrip() == "B"
    assert all(f"note: {note}" in outcome.err for note in outcome.report["notes"])
    assert "(busy: lost)" in outcome.err
    assert [Image.open(name).format for name in ("a.png", "a.gif", "b.png")] == [
        "PNG",
        "GIF",
        "PNG",
    ]
    assert sorted(os.listdir()) == ["a.gif", "a.png", "a.vcd", "b.png", "in.lcd"]


def test_the_log_gives_each_transfer_its_time_meaning_and_findings(replay_script):
    steps = (
        "bus 4; nibble 2; cmd 28 0F 07 1C 48; data 15; cmd C5; data 41; read data; read status; "
        "cmd 01 then 1us; data 42; read status; nibble 8"
    )
    lines = replay_script(steps, "--log").out.split("\n+")[0].splitlines()
    assert lines[0] == "    100.0003 ms  cmd    2F  Function set: 4 bits, 2 lines"
    assert [re.sub(r"(\^ \S+ \S+):.*", r"\1", line[17:]) for line in lines[1:]] == [
        "cmd    28  Function set: 4 bits, 2 lines",
        "cmd    0F  Display control: display on, cursor on, blink on",
        "cmd    07  Entry mode: increment, shift",
        "cmd    1C  Shift: display right",
        "cmd    48  Set CGRAM address 08",
        "data   15  #.#.# at CGRAM 08",
        "cmd    C5  Set DDRAM address 45",
        "data   41  'A' at 45",
        "read   41  'A' at 46",
        "^ warning stale-read",
        "status 47  ready, address 47",
        "cmd    01  Clear",
        "data   42  'B' (busy: lost)",
        "^ error busy-write",
        lines[15][17:26] + "  busy, address " + lines[15][-2:],
        "cmd    8-  half of an instruction (busy: lost)",
        "^ error busy-write",
    ]


def test_a_finding_about_a_first_half_is_logged_beneath_its_own_transfer(replay_script):
    lines = replay_script("bus 4; init; cmd 01 then 2ms; data 41", "--log").out.splitlines()
    (index,) = [index for index, line in enumerate(lines) if "^ warning slow-osc" in line]
    assert lines[index - 1].endswith("'A' at 00")


def test_the_log_of_a_40x4_names_the_controller(replay_script):
    log = replay_script("init; enable 2; data 41", "--log", "--module", "40x4").out
    assert "E2 data   41" in log
    assert "E1 data" not in log


@pytest.mark.parametrize(("time", "row"), [("50ms", ""), ("1s", "A"), ("2s", "AB"), ("9s", "AB")])
def test_at_stops_the_input(replay_script, time, row):
    outcome = replay_script("init; data 41; wait 1s; data 42", "--json", "--at", time)
    assert outcome.report["rows"][0].rstrip() == row


def test_at_may_run_on_past_the_end(replay_script):
    def corner(time):
        return replay_script("init; cmd 0D", "--json", "--at", time).report["dots"][0][0]

    assert (corner("200ms"), corner("500ms")) == (".", "#")


def test_overrides_reach_the_chip(replay_script):
    assert (
        replay_script('init; text "Я"', "--font", "cyrillic", "--json").report["codes"][0][0] == 177
    )
    early = "power-on then 20ms; init"
    assert "power-on" not in replay_script(early).out
    assert "asks for 40 ms at 3 V" in replay_script(early, "--supply", "3.3V").out
    assert "KS0066U asks for 30 ms" in replay_script(early, "--chip", "ks0066u").out


def test_contrast_and_dot_change_the_pictures(replay_script, tmp_path):
    replay_script(HI, "--png", "a.png", "--plot", "a-plot.png")
    replay_script(HI, "--png", "b.png", "--plot", "b-plot.png", "--contrast", "1", "--dot", "1,0")
    assert (tmp_path / "a.png").read_bytes() != (tmp_path / "b.png").read_bytes()
    assert (tmp_path / "a-plot.png").read_bytes() != (tmp_path / "b-plot.png").read_bytes()


def test_lockstep_counts_what_it_compared_and_gives_plain_rows_on_a_terminal(
    replay_script, monkeypatch
):
    compared = replay_script(HI, "--engine", "lockstep", "--json").report["compared"]
    assert compared["transfers"] == 10
    assert 0.109 * 540_000 + 2 * 6400 < compared["clocks"] < 0.110 * 540_000 + 4 * 6400
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    replay_script(HI, "--engine", "lockstep")
    assert not terminal.text().startswith("+-")
    assert "|Hi              |" in terminal.text()
    assert f"{compared['clocks']} clocks and 10 transfers" in terminal.text()


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_findings_are_wrapped_on_a_terminal(replay_script, monkeypatch, no_colour):
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    for name, value in {"TERM": "xterm", "COLUMNS": "60", "NO_COLOR": no_colour}.items():
        monkeypatch.setenv(name, value)
    replay_script(LOST)
    advice = terminal.text().split("error busy-write")[1].splitlines()[1:]
    assert len(advice) > 1
    assert max(map(len, advice)) < 60
    assert ("\x1b" in terminal.text()) != bool(no_colour)


def test_text_is_printed_safely_on_any_stream():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    say(stream, "5 µs \x1b[2J Я")
    stream.flush()
    assert stream.buffer.getvalue() == b"5 us \\x1b[2J ?\n"


def test_a_long_run_shows_progress_on_standard_error(replay_script, monkeypatch):
    seconds = iter(range(0, 10**6, 3))
    monkeypatch.setattr(progress, "monotonic", lambda: next(seconds))
    outcome = replay_script("init; data 41*5000", "--json")
    assert outcome.report["rows"][0] == "A" * 16
    shares = [int(share) for share in re.findall(r"simulated .* s, (\d+)% of", outcome.err)]
    assert len(shares) > 2
    assert shares == sorted(set(shares))

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    replay_script("init; data 41*5000")
    assert re.fullmatch(r"(\rsimulated [^\r\n]*)+\r +\r", terminal.text())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--at 5", "--at: '5' is not a time"),
        ("--at 90000s", "limit of 24 hours"),
        ("--at=-1ms", "in.lcd begins at 0 ns"),
        ("--osc fast", "--osc: 'fast' is not a frequency"),
        ("--osc 270", "not 270 Hz"),
        ("--supply 12", "3 or 5 volts"),
        ("--module 16x22", "16x22"),
        ("--chip z80", "z80"),
        ("--font klingon", "klingon"),
        ("--engine spice", "spice"),
        ("--contrast 7", "--contrast"),
        ("--address 200", "7-bit"),
        ("--dot 1,1", "give --plot"),
        ("--plot a.png --dot 1", "not a dot"),
        ("--plot a.png --dot 80,0", "80"),
        ("--png=", "--png needs"),
        ("--png .", "folder"),
        ("--gif a.gif --vcd nowhere/a.vcd", "cannot write nowhere/a.vcd"),
        ("--vcd ./in.lcd", "is an input"),
        ("--png a --gif ./a", "also given to --gif"),
        ("--json --vcd /dev/stdout", "--json needs standard output"),
    ],
)
def test_an_unusable_call_says_why_and_leaves_no_file(replay_script, words, cause):
    outcome = replay_script(HI, *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert os.listdir() == ["in.lcd"]


def test_a_failed_run_keeps_the_files_that_were_there(replay_script, tmp_path):
    for name in ("a.png", "a.vcd"):
        (tmp_path / name).write_text("precious")
    outcome = replay_script("init; jump", "--png", "a.png", "--vcd", "a.vcd")
    assert outcome.status == 2
    assert "in.lcd:2" in outcome.err
    assert sorted(os.listdir()) == ["a.png", "a.vcd", "in.lcd"]
    assert {(tmp_path / name).read_text() for name in ("a.png", "a.vcd")} == {"precious"}
