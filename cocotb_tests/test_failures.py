"""The regression can fail, and says what a person needs when it does."""

import re
from functools import partial
from pathlib import Path

import pytest
from vcd.reader import TokenKind, tokenize

from hd44780_sim.common.pins import BUS_OUTPUTS, SCAN_OUTPUTS, D
from hd44780_sim.common.units import MS, edge_time
from hd44780_sim.model import ModelEngine

from . import test_lockstep
from .bench import HISTORY, LockstepBench
from .traffic.host import Host
from .traffic.picture import expect_glass
from .traffic.plan import Run
from .traffic.player import Player, WrongAnswer
from .traffic.setups import SETUPS

SETUP = SETUPS["hd44780u"]
OUTPUTS = {**{name: mask << 64 for name, mask in BUS_OUTPUTS.items()}, **SCAN_OUTPUTS}


def hello():
    host = Host(SETUP)
    host.restart()
    host.data(b"Hi")
    return host


def failure(bench, traffic, folder, **options):
    with pytest.raises(AssertionError) as raised:
        bench.play(traffic, folder, **options)
    return str(raised.value)


def changes_in(path):
    """Each signal's changes, as a dict from time to value."""
    names, changes = {}, {}
    with path.open("rb") as file:
        for kind, _, data in tokenize(file):
            if kind is TokenKind.SCOPE:
                scope = data.ident
            elif kind is TokenKind.VAR:
                names[data.id_code] = f"{scope}.{data.reference}"
            elif kind is TokenKind.CHANGE_TIME:
                time = data
            elif kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
                changes.setdefault(names[data.id_code], {})[time] = data.value
    return changes


@pytest.mark.parametrize(("place", "name"), list(enumerate(OUTPUTS)))
def test_one_wrong_bit_on_one_clock_is_caught(lockstep_bench, tmp_path, place, name):
    host = hello()
    # The outputs' edges lie at both ends of one read of the bench's history, and between them.
    edge = host.edge + 1 + place * (HISTORY - 1) // (len(OUTPUTS) - 1)
    host.wait_ticks(100)
    top_bit = f"{1 << OUTPUTS[name].bit_length() - 1:x}"
    message = failure(lockstep_bench, host.traffic(), tmp_path, upset=(edge, top_bit))
    assert re.match(rf"mismatch at .* after clock {edge}: {name} is \w+ in the design", message)


def test_a_mismatch_tells_all(lockstep_bench, request, tmp_path, monkeypatch):
    host = hello()
    edge = host.edge + 10
    host.wait_ticks(100)
    upset_play = partial(lockstep_bench.play, upset=(edge, f"{D:x}"))
    monkeypatch.setattr(Run, "traffic", lambda run, seed: host.traffic())
    monkeypatch.setattr(lockstep_bench, "play", upset_play)
    monkeypatch.setenv("SEED", "77")
    with pytest.raises(AssertionError) as raised:
        test_lockstep.play(lockstep_bench, Run("hd44780u", "rude"), request, tmp_path)

    message, time = str(raised.value), edge_time(edge, SETUP.clock_hz)
    assert f"mismatch at {time / MS:.6f} ms" in message
    assert "d is 1 in the design and 0 in the model" in message
    assert re.search(r"write data, DB=48, BF=0\n.*write data, DB=69, BF=0", message)
    assert f"SEED=77 .venv/bin/pytest '{request.node.nodeid}'" in message
    changes = changes_in(Path(re.search(r"Waveform: (.*)", message)[1]))
    assert changes["design.d"][time] == "1"
    assert "1" not in changes["model.d"].values()
    assert 0x69 in changes["host.db_i"].values()


def test_an_unknown_level_is_a_failure(tmp_path):
    host = hello()
    bench = LockstepBench([SETUP], simulator="icarus")
    message = failure(bench, host.traffic(), tmp_path, upset=(40, "000000000x0000000000"))
    assert message.startswith("X or Z on com by")


def test_a_wrong_answer_names_the_line_that_expected_it(lockstep_bench, tmp_path):
    host = hello()
    host.expect_status(0x03)
    message = failure(lockstep_bench, host.traffic(), tmp_path)
    assert re.match(r"test_failures.py:\d+, test_a_wrong.* ms: read 02, expected 03", message)


def test_one_wrong_character_on_the_glass_is_a_wrong_answer():
    host = hello()
    expect_glass(host, b"Hi", b".".rjust(40))
    with pytest.raises(WrongAnswer, match="the glass shows"):
        Player(SETUP, ModelEngine(SETUP.config)).play(host.traffic().steps)
