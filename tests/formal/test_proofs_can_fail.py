"""A fault of each kind that the proofs are about must stop them."""

import pytest

from hd44780_hdl.core import bus, busy_timer, cells, drivers, logic, ram, timing_generator
from tests.formal import proofs

pytestmark = pytest.mark.slow

steps = busy_timer.BusyTimer._steps
FAULTS = {
    "BF falls a clock late": (busy_timer.BusyTimer, "_steps", lambda *a: steps(*a) + 1),
    "the counter passes the last cell": (cells, "GROUPS", (*cells.GROUPS, 13)),
    "Function set is not recognised": (bus, "FUNCTION_SET", "0011----"),
    "Clear writes the wrong byte": (ram, "SPACE", 0),
    "COM selects two lines": (drivers, "Mux", lambda top, _, moved: moved | top),
    "a row is a slot short": (
        timing_generator,
        "has_reached",
        lambda counter, count: logic.has_reached(counter, 38 if count == 39 else count),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_proof_fails_when(fault, monkeypatch, tmp_path):
    monkeypatch.setattr(*FAULTS[fault])
    verilog = proofs.design("hd44780u", 540_000)
    outcome = proofs.run("prove", verilog, "hd44780u", 540_000, tmp_path / "proof")
    assert not outcome.passed
    assert outcome.failed, outcome.log.read_text()
