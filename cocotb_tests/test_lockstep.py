"""The regression: each run of the plan, on the design and the model together."""

import pytest

from .bench import LockstepBench
from .traffic.plan import RUNS, Run, chosen_seed
from .traffic.setups import SETUPS

_LONG_RUN = Run("12MHz", "rude")


def play(bench, run, request, folder):
    seed = chosen_seed()
    traffic = run.traffic(seed)
    repeat = f"Repeat it with: SEED={seed} .venv/bin/pytest '{request.node.nodeid}'"
    clocks = bench.play(traffic, folder, repeat=repeat)["clocks"]
    assert clocks == traffic.clocks
    request.node.user_properties += [("clocks_compared", clocks), ("simulator", bench.simulator)]
    return clocks


@pytest.mark.parametrize("run", [run for run in RUNS if run != _LONG_RUN], ids=str)
def test_lockstep(lockstep_bench, run, request, tmp_path):
    play(lockstep_bench, run, request, tmp_path)


@pytest.mark.parametrize("run", [Run("1MHz", "start-up"), Run("sync-540kHz", "rude")], ids=str)
def test_lockstep_with_four_states(run, request, tmp_path):
    """Icarus has X, which Verilator lacks, and is the fallback where Verilator is too old."""
    play(LockstepBench([SETUPS[run.setup]], simulator="icarus"), run, request, tmp_path)


def test_a_million_clocks_are_compared(lockstep_bench, request, tmp_path):
    """The count is the comparer's own, and an output spoilt on the last clock does not get by."""
    clocks = play(lockstep_bench, _LONG_RUN, request, tmp_path)
    assert clocks >= 1_000_000
    with pytest.raises(AssertionError, match=f"after clock {clocks}: seg is"):
        lockstep_bench.play(_LONG_RUN.traffic(chosen_seed()), tmp_path, upset=(clocks, "1"))
