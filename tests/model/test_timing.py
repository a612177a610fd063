"""When BF falls and when a transfer lands."""

import random
from fractions import Fraction
from math import ceil

import pytest

from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.model import ModelEngine
from tests.model.bench import CLOCKS, Host, make_config

# Ticks for Clear and Home, other instructions, data, and power-on.
TIMES = {
    "hd44780u": (820, 20, 20, 5400),
    "ks0066u": (826, 21, 23, 5400),
    "splc780d": (820, 20, 20, 5400),
    "st7066u": (820, 20, 20, 21600),
}
MANY_CLOCKS = [*CLOCKS, *random.Random(1).sample(range(540_000, 3_000_000), 24), 100_000_000]


@pytest.mark.parametrize("bus", ["async", "sync"])
@pytest.mark.parametrize("chip", TIMES)
def test_bf_falls_within_three_ticks_before_the_execution_time(chip, bus):
    slow, instruction, data, _ = TIMES[chip]
    transfers = {1: slow, 3: slow, 0: instruction, 4: instruction, RS: data, RS | RW: data}
    rng = random.Random(chip)
    for clock_hz in MANY_CLOCKS:
        tick = Fraction(clock_hz, 540_000)
        model = Host(chip=chip, clock_hz=clock_hz, bus=bus).model
        for pins, ticks in list(transfers.items()) * 20:
            model.set_pins(pins | E)
            model.run(rng.randint(1, ceil(10 * tick)))
            model.set_pins(0)
            assert model.busy() == (bus == "async")
            # E may have fallen at any time from the last edge up to the next.
            still_busy, surely_ready = ceil((ticks - 3) * tick), int(ticks * tick)
            model.run(still_busy)
            assert model.busy(), (clock_hz, pins)
            model.run(surely_ready - still_busy)
            assert not model.busy(), (clock_hz, pins)


@pytest.mark.parametrize("chip", TIMES)
def test_power_on_time(chip):
    for clock_hz in MANY_CLOCKS:
        tick, ticks = Fraction(clock_hz, 540_000), TIMES[chip][3]
        model = ModelEngine(make_config(chip, clock_hz=clock_hz))
        early = int((ticks - 3) * tick)
        model.run(early)
        assert model.busy(), clock_hz
        model.run(int(ticks * tick) - early)
        assert not model.busy(), clock_hz


@pytest.mark.parametrize("clock_hz", CLOCKS)
@pytest.mark.parametrize("pins", [0x01, 0x02, 0x10, RS | 0x41, RS | RW])
def test_everything_is_final_once_bf_is_0(clock_hz, pins):
    host = Host(clock_hz=clock_hz)
    for delay in range(12):
        host.write(b"%d" % delay)
        host.model.run(delay * clock_hz // 540_000)
        host.send(pins)
        state = host.state
        host.model.run(10**6)
        assert host.state == state


def changes(words):
    """Each edge, from 1, after which a recording holds a new value."""
    return {n + 1: word for n, word in enumerate(words) if n and word != words[n - 1]}


@pytest.mark.parametrize(
    ("clock_hz", "strobe_after", "turn", "ready"),
    [
        (540_000, 6008, 3, 20),  # S = 6011 is tick 6010
        (540_000, 6009, 12, 20),  # S just misses it
        (1_350_000, 15_000, 3, 50),  # r = 2.5: tick 6000 is edge 15,003
        (1_350_000, 15_001, 27, 50),
        (1_620_000, 18_000, 3, 57),  # r = 3 counts ticks: 6000 is edge 18,003, and 6018 is 18,057
        (2_160_000, 24_001, 3, 75),  # r = 4: tick 6000 is edge 24,004, and 6018 is 24,076
        (2_160_000, 24_002, 42, 78),
    ],
)
def test_the_edges_of_a_transfer(clock_hz, strobe_after, turn, ready):
    def watch(transfer, pins):
        model = ModelEngine(make_config(clock_hz=clock_hz))
        model.run(strobe_after)
        for levels in (transfer | E, pins):
            model.set_pins(levels)
        return changes(model.record(100).bus)

    assert watch(RS | 0x41, RS) == {turn: 0x41}
    assert watch(RS | 0x41, 0) == {turn + 1: 0x81, ready: 0x01}
    assert watch(0x40, RS) == {turn + 3: 0x00}


def test_status_shows_the_wipe_at_power_on():
    steps = {10 * slot + 2: 0x80 | (slot + 1) % 80 for slot in range(80)}
    assert changes(ModelEngine(make_config()).record(6000).bus) == {**steps, 5398: 0x00}


def test_clear_wipes_a_cell_a_slot():
    host = Host()
    host.write(b"x" * 80)
    host.strobe(0x01)
    # It executes at the twelfth edge, as in test_reset_drops_a_write_that_has_not_landed.
    host.model.run(12 + 29)
    assert host.state.ddram == b"  " + b"x" * 78
    host.model.run(1)
    assert host.state.ddram == b"   " + b"x" * 77
    assert host.status() == 0x83
