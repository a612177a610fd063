"""`hd44780 replay - --json-lines`, whose screens must come while its input is still open."""

import json
import os
import queue
import shutil
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from collections import deque
from contextlib import contextmanager

import pytest

from hd44780_sim.cli.main import main
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import MS, SECOND, US
from hd44780_sim.recordings.files import open_input, pipe
from hd44780_sim.recordings.files.formats.vcd import VcdRecording
from tests.recordings.files import rig

PINS = "rs=D0,rw=D1,e=D2,d4=D3,d5=D4,d6=D5,d7=D6"
FIRST = 'power-on then 1ms\nbus 4\ninit\ntext "Heating up" then 2us'
BOTH = f'{FIRST}\nwait 300ms\ncmd 01\ntext "Ready" then 2us'
ONE, TWO = rig.edges(rig.traffic(FIRST)), rig.edges(rig.traffic(BOTH))
DAY = 24 * 3600 * SECOND


class Tap:
    def __init__(self, *options, stdin=subprocess.PIPE):
        command = [sys.executable, "-m", "hd44780_sim", "replay", "-", "--json-lines", *options]
        self.process = subprocess.Popen(
            command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )
        self._lines = queue.Queue()
        threading.Thread(target=lambda: [*map(self._lines.put, self.process.stdout)]).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()

    def send(self, content):
        self.process.stdin.write(content.encode() if isinstance(content, str) else content)
        self.process.stdin.flush()

    def screen(self):
        screen = json.loads(self._lines.get(timeout=30))
        return screen["rows"][0].rstrip(), screen["time"]

    def end(self):
        self.process.stdin.close()
        return self.process.wait(30), self.process.stderr.read().decode()


def newer_sigrok(changes):
    """It starts each line with the newline, so that the last is left open."""
    head, *lines = rig.vcd_text(changes).split("\n#")
    return head + "".join("\n#" + " ".join(line.split()) for line in lines)


def raw(changes):
    return rig.sr_members([*changes, (changes[-1][0] + 200 * MS, 0)])[1]


FORMS = {
    "VCD": (rig.vcd_text, []),
    "VCD with its last line open": (newer_sigrok, []),
    "CSV of changes": (rig.csv_text, []),
    "raw samples": (raw, ["--sample-rate", "500kHz", "--pins", PINS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_screen_comes_before_the_input_goes_on(form):
    written, options = FORMS[form]
    with Tap(*options) as tap:
        tap.send(first := written(ONE))
        text, began = tap.screen()
        assert text == "Heating up"
        tap.send(written(TWO)[len(first) :])
        text, then = tap.screen()
        assert text == "Ready"
        assert then - began == pytest.approx((TWO[-1][0] - ONE[-1][0]) / SECOND, abs=1e-4)
        status, said = tap.end()
        assert status == 0 and "stalled" not in said


@pytest.mark.parametrize("output", ["vcd", "csv", "csv:time=true", "binary"])
def test_sigrok_clis_own_output(tmp_path, missing, output):
    if not shutil.which("sigrok-cli"):
        missing("sigrok-cli is not on PATH")
    metadata, _ = rig.sr_members(TWO)
    metadata = metadata.replace("probe1", "total probes=7\nprobe1")
    members = {"version": "2", "metadata": metadata, "logic-1-1": raw(TWO)}
    command = ["sigrok-cli", "-i", rig.write_zip(tmp_path / "a.sr", members), "-O", output]
    with Tap(*FORMS["raw samples"][1] * (output == "binary")) as tap:
        subprocess.run(command, stdout=tap.process.stdin, check=True)  # our end stays open
        assert [tap.screen()[0], tap.screen()[0]] == ["Heating up", "Ready"]
        assert tap.end()[0] == 0


def test_ctrl_c_ends_it_with_its_report(tmp_path):
    with Tap("--png", tmp_path / "a.png") as tap:
        tap.send(rig.vcd_text(ONE))
        tap.screen()
        tap.process.send_signal(signal.SIGINT)
        tap.process.wait(30)
        assert "|Heating up" in tap.end()[1] and (tmp_path / "a.png").exists()


def test_ctrl_c_in_the_middle_of_a_screen_leaves_it_out(monkeypatch, capsys):
    def interrupted(changes):
        for change in changes:
            if change[0] >= TWO[-9][0]:
                signal.raise_signal(signal.SIGINT)
            yield change

    def opened(*arguments, **options):
        stimulus = open_input(*arguments, **options)
        stimulus.changes = interrupted(stimulus.changes)
        return stimulus

    monkeypatch.setattr("hd44780_sim.cli.replay.open_input", opened)
    with piped(rig.vcd_text(TWO)) as path, open(path) as file:
        monkeypatch.setattr(sys, "stdin", file)
        main(["replay", "-", "--json-lines"])
    out, said = capsys.readouterr()
    assert "|Rea " in said
    assert [json.loads(line)["rows"][0].rstrip() for line in out.splitlines()] == ["Heating up"]


def test_a_redirected_input_is_not_written_over(tmp_path):
    path = rig.write(tmp_path / "a.vcd", content := rig.vcd_text(ONE))
    with path.open() as file, Tap("--vcd", path, stdin=file) as tap:
        assert tap.process.wait(30) == 2
    assert path.read_text() == content


@contextmanager
def piped(*pieces, pause=0.0):
    """The path of a pipe that gets these, with a pause after each."""
    reading, writing = os.pipe()

    def write():
        with open(writing, "wb", buffering=0) as file:
            for piece in pieces:
                file.write(piece.encode())
                time.sleep(pause)

    threading.Thread(target=write, daemon=True).start()
    yield f"/dev/fd/{reading}"
    os.close(reading)


@pytest.mark.parametrize("live", [False, True])
def test_a_stall_moves_time_only_when_live_and_only_until_the_next_rest(monkeypatch, live):
    monkeypatch.setattr(pipe, "_SILENCE", 0.02)
    whole, cut = rig.vcd_text(TWO), len(rig.vcd_text(ONE[:-9]))
    with piped(whole[:cut], whole[cut:], pause=0.3) as path:
        stimulus = rig.read(path, live=live)
    changes = rig.edges(stimulus.changes)
    assert [pins for _, pins in changes] == [pins for _, pins in TWO]
    assert changes[len(ONE) :] == TWO[len(ONE) :]
    assert (changes != TWO) == live == any("stalled" in note for note in stimulus.notes)


def test_a_stall_within_a_line_is_no_rest(monkeypatch):
    monkeypatch.setattr(pipe, "_SILENCE", 0.02)
    whole, cut = rig.vcd_text(TWO), len(rig.vcd_text(ONE[:-9])) + 4
    with piped(whole[:cut], whole[cut:], pause=0.3) as path:
        assert rig.edges(rig.read(path, live=True).changes) == TWO


def test_a_pipe_may_run_for_100_days():
    def after(days):
        return rig.vcd_text(ONE + [(time + days * DAY, pins) for time, pins in ONE])

    with piped(after(99)) as path:
        assert rig.rows(rig.replay(path)) == ["Heating up", ""]
    with piped(after(101)) as path:
        assert "limit of 100 days" in rig.refusal(path)


@pytest.mark.parametrize("live", [False, True])
def test_a_search_for_the_channels_leaves_the_times_alone(monkeypatch, live):
    """The search reads on to a silence, while the reading that is played is still in a burst."""
    monkeypatch.setattr(pipe, "_SILENCE", 0.1)
    monkeypatch.setattr(pipe, "_PIECE", 1000)
    names = {f"probe{at}": mask for at, mask in enumerate(rig.FOUR.values())}
    with piped(rig.vcd_text(TWO, names), pause=1) as path:
        assert rig.edges(rig.read(path, live=live).changes) == TWO


def test_no_more_than_the_limit_is_kept_for_the_search(monkeypatch):
    monkeypatch.setattr(pipe, "_MOST_KEPT", 500)
    with piped(rig.vcd_text(TWO)) as path, pytest.raises(InputError, match="--pins"):
        VcdRecording(pipe.Pipe(os.open(path, os.O_RDONLY), path, is_live=False), None)


def test_memory_does_not_grow_with_a_pipe(monkeypatch):
    monkeypatch.setattr(pipe, "_PIECE", 2000)
    monkeypatch.setattr(pipe, "_PIECES_QUEUED", 2)

    def peak(repeats):
        text = rig.vcd_text(rig.traffic(f"bus 4\ninit\ndata 41*{repeats}", step=3 * US))
        with piped(*(text[at : at + 2000] for at in range(0, len(text), 2000))) as path:
            changes = open_input(path, rig.MODULE, rig.FONT).changes
            tracemalloc.start()
            try:
                deque(changes, maxlen=0)
                return tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

    assert peak(8000) < 1.5 * peak(2000)
