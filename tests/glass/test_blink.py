"""The blink clock says when the pins go on to show the cursor's block."""

import pytest

from hd44780_sim.glass.blink import BlinkClock
from hd44780_sim.glass.drivers import Drivers
from tests.model.bench import Host

LONGEST_FRAME = 8800


@pytest.mark.parametrize("function_set", [0x30, 0x34, 0x38])
def test_blinking_is_lit_when_the_clock_says(function_set):
    host, clock, tick = Host(), BlinkClock(), 10**7
    clock.set_mode(tick, function_set == 0x38, function_set == 0x34)
    for instruction in (function_set, 0x0D):
        host.strobe(instruction)
        host.model.run(100)
        tick += 100
    lit, length = clock.spell()
    # Just inside both ends of a dark spell, and of a lit one.
    for spell in (9, 10):
        for inside in (0, length - 3 * LONGEST_FRAME):
            start = lit + spell * length + inside
            host.model.run(start - tick)
            tick = start + 3 * LONGEST_FRAME
            *_, scan = Drivers(40).feed(host.model.record(3 * LONGEST_FRAME).scan)
            assert {drive.seg for drive in scan[:8]} == {0b11111 if spell == 10 else 0}
