"""A preview is the frame that the pins go on to show."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hd44780_sim.common.pins import RS
from hd44780_sim.glass.drivers import Drivers
from hd44780_sim.glass.preview import ROW_BYTES, BlinkClock, Preview
from tests.model.bench import FONT, Host

LONGEST_FRAME = 8800


def scanned(model, positions):
    """A whole frame from the pins: each COM line's dots, as text."""
    *_, scan = Drivers(5 * positions).feed(model.record(3 * LONGEST_FRAME).scan)
    rows = {drive.com: drive.seg for drive in scan}
    return [f"{seg:0{5 * positions}b}"[::-1] for seg in rows.values()]


def previewed(preview, state, positions, blink_lit):
    frame = preview.frame(state, blink_lit=blink_lit)
    rows = (frame[at : at + positions] for at in range(0, len(frame), ROW_BYTES))
    return ["".join(f"{dots & 31:05b}" for dots in row) for row in rows]


@settings(max_examples=40)
@given(st.lists(st.lists(st.integers(2, RS | 0xFF), max_size=30), min_size=1, max_size=3))
def test_any_state_previews_as_it_is_scanned(bursts):
    host, preview = Host(0x0E), Preview(FONT.image)
    for burst in bursts:
        host.send(*(pins | 0x10 if pins & 0x1E0 == 0x20 else pins for pins in burst))
        state = host.model.state()
        positions = 40 if state.two_lines else 80
        phases = [previewed(preview, state, positions, lit) for lit in (False, True)]
        assert state.blink_on or phases[0] == phases[1]
        assert scanned(host.model, positions) in phases


@pytest.mark.parametrize("function_set", [0x30, 0x34, 0x38])
def test_blinking_is_lit_when_the_clock_says(function_set):
    host, clock, preview = Host(), BlinkClock(), Preview(FONT.image)
    tick = 10**7
    for instruction in (function_set, 0x0D):
        host.strobe(instruction)
        host.model.run(100)
        blink = clock.follow(tick, host.model.state())
        assert (blink is None) == (instruction != 0x0D)
        tick += 100
    # Just inside both ends of a dark spell, and of a lit one.
    for spell in (9, 10):
        for inside in (0, blink.spell - 3 * LONGEST_FRAME):
            start = blink.start + spell * blink.spell + inside
            host.model.run(start - tick)
            tick = start + 3 * LONGEST_FRAME
            expected = previewed(preview, host.model.state(), 8, blink_lit=spell == 10)
            assert scanned(host.model, 8) == expected
            assert ("1" in expected[0]) == (spell == 10)
