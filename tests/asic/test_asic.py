"""What `make asic` shows."""

import shutil

import pytest

from cocotb_tests.ports.bench import Step
from hd44780_sim.cli.verilog import export
from hd44780_sim.common.errors import ToolError

from . import flow, gates

pytestmark = pytest.mark.slow
MOST_FLIP_FLOPS = 1450


@pytest.fixture(autouse=True)
def library(missing):
    try:
        flow.find_library()
    except ToolError as error:
        missing(str(error))


def test_the_default_export_is_small_and_far_faster_than_its_clock(tmp_path, missing):
    mapped = flow.map_to_cells(export("--target", "asic"), tmp_path)
    assert 8 * (80 + 64) < mapped.flip_flops <= MOST_FLIP_FLOPS
    assert not [name for name in mapped.cells if name.startswith(("$", "LATCH"))]
    if not shutil.which("sta"):
        missing("OpenSTA is not installed")
    assert 0.5 < flow.shortest_period_ns(tmp_path) < 10


def test_the_gates_start_unknown_and_reset_alone_brings_them_into_lockstep(tmp_path):
    mapped = flow.map_to_cells(gates.verilog(), tmp_path)
    with pytest.raises(AssertionError, match=r"seg is X{40} in the design"):
        gates.play_on_gates(mapped, [Step({}, 10)], tmp_path / "no reset")
    assert gates.clocks_in_lockstep(mapped, tmp_path) > 2 * gates.RUDE_CLOCKS
