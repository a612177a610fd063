"""--screens and --json-lines, the verdict, and what a killed command leaves."""

import json
import signal
import subprocess
import sys
import time

import pytest

from hd44780_sim.cli.main import main
from hd44780_sim.common.findings import Candidate, Doubt
from hd44780_sim.recordings.files import open_input

TWO = 'init; text "One"; wait 1s; cmd 01; text "Two"'


def test_each_screen_is_a_line_before_the_report(replay_script):
    lines = replay_script(TWO, "--screens", "--module", "8x2").out.splitlines()
    assert lines[:3] == [
        "     0.109 s  |One     |        |",
        "     1.113 s  |Two     |        |",
        "+--------+",
    ]


def test_json_lines_are_the_screens_of_the_report(replay_script):
    lines = [json.loads(line) for line in replay_script(TWO, "--json-lines").out.splitlines()]
    assert [screen["rows"][0].rstrip() for screen in lines] == ["One", "Two"]
    assert replay_script(TWO, "--screens", "--json").report["screens"] == lines
    assert "screens" not in replay_script(TWO, "--json").report
    assert replay_script(TWO, "--json", "--json-lines").status == 2


def test_a_programs_own_prints_stay_out_of_the_json_lines(examples, tmp_path):
    chatter = "import os\nprint('mine')\nos.system('echo child')\n"
    (tmp_path / "p.py").write_text(chatter + (examples / "smbus_uptime.py").read_text())
    command = [sys.executable, "-m", "hd44780_sim", "run", "p.py", "--at=9.5s", "--json-lines"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    seconds = [json.loads(line)["rows"][1].split()[2] for line in result.stdout.splitlines()]
    assert seconds == [f"{second:02}" for second in range(10)] and "mine\nchild" in result.stderr


def test_a_doubt_comes_first_and_holds_nothing_against_the_driver(replay_script, monkeypatch):
    hasty = 'init; cmd 01 then 1ms; text "Hi"'
    assert replay_script(hasty, "--json").report["verdict"] == "fail"

    def doubted(*words, **options):
        stimulus = open_input(*words, **options)
        candidates = [Candidate("--pins a", ["AB"]), Candidate("--pins b", ["BA"])]
        stimulus.doubt = lambda: Doubt("Two wirings fit.", candidates)
        return stimulus

    monkeypatch.setattr("hd44780_sim.cli.replay.open_input", doubted)
    status, out, _ = replay_script(hasty)
    assert status == 3 and out.startswith("undecided: Two wirings fit.\n")
    assert "|AB|  |BA|" in out and "2: --pins b" in out and "busy-write" not in out
    report = replay_script(hasty, "--json").report
    assert report["verdict"] == "undecided"
    assert report["doubt"]["candidates"][1] == {"options": "--pins b", "rows": ["BA"]}
    assert [finding["rule"] for finding in report["findings"]] == ["unclear-wiring"]


def test_only_a_clean_run_gets_the_all_clear(examples, capfd):
    assert main(["run", str(examples / "rplcd_hello.py")]) == 0
    assert "No fault found" in capfd.readouterr().out
    assert main(["replay", str(examples / "crossed-wires.vcd")]) == 1
    assert "No fault found" not in capfd.readouterr().out


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_killed_command_leaves_no_draft(tmp_path, number):
    (tmp_path / "in.lcd").write_text("init\nwait 3600s\n")
    command = [sys.executable, "-m", "hd44780_sim", "replay", "in.lcd", "--vcd", "out.vcd"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        while not any(draft.stat().st_size for draft in tmp_path.glob(".*.part")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(60) == 128 + number and b"Traceback" not in process.stderr.read()
    assert [path.name for path in tmp_path.iterdir()] == ["in.lcd"]
