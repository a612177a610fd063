"""The text port, the clock enable, Wishbone and the ASIC, each beside its model."""

import pytest

from .bench import play
from .plan import RUNS


@pytest.mark.parametrize("run", RUNS)
def test_lockstep(run, request, tmp_path):
    build, steps = RUNS[run]
    steps = list(steps())
    clocks = play(build, steps, tmp_path)
    assert clocks == sum(step.clocks for step in steps if step.is_compared) >= 5_000
    request.node.user_properties += [("clocks_compared", clocks), ("simulator", "icarus")]
