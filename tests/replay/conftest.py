"""Running `hd44780 replay` in this process."""

import json
from typing import NamedTuple

import pytest

from hd44780_sim.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def report(self):
        return json.loads(self.out)


@pytest.fixture
def replay(capsys, tmp_path, monkeypatch):
    """Call with the words after `replay`. It runs in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main(["replay", *map(str, words)])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def replay_script(replay, tmp_path):
    """Call with a script, whose steps may be separated by semicolons, and options."""

    def run(text, *words):
        (tmp_path / "in.lcd").write_text(text.replace(";", "\n"), encoding="utf-8")
        return replay("in.lcd", *words)

    return run
