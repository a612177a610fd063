"""However time is cut up, and whoever looks, the model does the same."""

import random
import sys
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hd44780_sim.common.pins import CL1, CL2, COM_SHIFT, RS, RST, SEG, D, E, M
from hd44780_sim.model import ModelEngine
from tests.model.bench import CLOCKS, FONT, Host, make_config

INSTRUCTIONS = [0, 1, 2, 4, 5, 6, 7, 0x0B, 0x0C, 0x0E, 0x0F, 0x10, 0x14, 0x18, 0x1C, 0x40, 0x80]
FUNCTION_SETS = [0x30, 0x34, 0x38, 0x3C, 0x28]


def rude_traffic(rng, clocks_per_tick, strobes):
    """Pins and how many clocks they stand, with no regard for BF or the bus width."""

    def ticks(*choices):
        return int(rng.choice(choices) * clocks_per_tick * rng.uniform(1, 1.3))

    def wake_up():
        yield 0, ticks(900)
        for pins in (0x0F, *(RS | rng.randrange(256) for _ in range(12))):
            yield pins | E, 1
            yield pins, ticks(24)

    yield from wake_up()
    for _ in range(strobes):
        kinds = [
            RS | rng.choice([rng.randrange(16), rng.randrange(256)]),
            rng.choice(INSTRUCTIONS),
            rng.choice(FUNCTION_SETS),
            0x0F,
            rng.randrange(1024),
        ]
        (pins,) = rng.choices(kinds, [10, 5, 2, 1, 3])
        yield pins | E, rng.choice([0, 1, 1, 1, 2, ticks(30)])
        yield rng.randrange(1024), ticks(*[0, 3, 17, 20, 20, 24] * 6, 700)
        if rng.random() < 0.004:
            yield RST | rng.randrange(2048), rng.randrange(3)
            yield from wake_up()


def quick_config(chip, **options):
    """With a power-on time just long enough for the wipe, so that single steps get past it."""
    config = make_config(chip, **options)
    return config._replace(chip=config.chip._replace(power_on_ticks=820))


def outputs(model):
    return model.bus(), model.scan(), model.busy(), model.state()


@pytest.mark.parametrize("bus", ["async", "sync"])
@pytest.mark.parametrize("clock_hz", [540_000, 1_000_000, 1_620_000, 2_345_678])
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32), chip=st.sampled_from(["ks0066u", "splc780d"]))
def test_jumps_and_recordings_equal_single_steps(clock_hz, bus, seed, chip):
    rng = random.Random(seed)
    config = quick_config(chip, clock_hz=clock_hz, bus=bus)
    stepped, recorded, jumped, glimpsed = models = [ModelEngine(config) for _ in range(4)]
    for pins, clocks in rude_traffic(rng, clock_hz / 540_000, 300):
        for model in models:
            model.set_pins(pins)
        steps = []
        for _ in range(clocks):
            stepped.run(1)
            steps.append((stepped.bus(), stepped.scan()))
        assert list(zip(*recorded.record(clocks), strict=True)) == steps
        jumped.run(clocks)
        assert outputs(jumped) == outputs(recorded) == outputs(stepped)
        if rng.random() < 0.03:
            assert list(zip(*glimpsed.record(clocks), strict=True)) == steps
        else:
            glimpsed.run(clocks)
    assert outputs(glimpsed) == outputs(stepped)


class LiteralScan:
    """The scan as docs/timing.md words it, a tick at a time with a real shift register."""

    def __init__(self, waveform):
        self.waveform = waveform
        self.tick = self.frame = self.row = self.slot = self.shift = 0
        self.rows, self.length, self.height = 8, 80, 8
        self.register = self.seg = self.m = self.d = 0
        self.com = 7
        self.finished_row = None
        self.fetched = (0, False, False, 0)

    def fetch(self, state):
        self.slot = (self.slot + 1) % self.length
        if self.slot == 0:
            self.shift = state.shift
            self.row = (self.row + 1) % self.rows
            if self.row == 0:
                self.frame += 1
                self.height = 11 if state.tall_font and not state.two_lines else 8
                self.rows, self.length = (16, 40) if state.two_lines else (self.height, 80)
        line, y = divmod(self.row, self.height)
        cell = 40 * line + (self.length - 1 - self.slot + self.shift) % self.length
        code = state.ddram[cell]
        if code >= 16:
            dots = FONT.image[code * 16 + y]
        else:
            dots = state.cgram[(code & (7 if self.height == 8 else 6)) * 8 + y]
        blink = state.blink_on and self.frame % 64 >= 32
        if cell == state.counter and (blink or (state.cursor_on and y == self.height - 1)):
            dots = 31
        middle, last = self.slot == self.length // 2, self.slot == self.length - 1
        return dots * state.display_on, middle, last, self.row

    def step(self, model):
        phase = self.tick % 10
        self.tick += 1
        if phase == 0:
            self.dots, middle, self.last, self.this_row = self.fetched
            if self.finished_row is not None:
                self.seg, self.com, self.finished_row = self.register, self.finished_row, None
                self.m = 0 if self.waveform == "A" else self.m ^ (self.com == 0)
            self.m |= middle and self.waveform == "A"
        if phase == 5:
            self.fetched = self.fetch(model.state())
        if phase % 2 == 0:
            self.d = self.register >> 39
            self.register = (self.register << 1 | self.dots >> phase // 2 & 1) & SEG
        if phase == 9 and self.last:
            self.finished_row = self.this_row
        clocks = CL1 * (self.finished_row is not None) | CL2 * (phase % 2 == 0)
        return self.seg | 1 << COM_SHIFT + self.com | M * self.m | D * self.d | clocks


@pytest.mark.parametrize("chip", ["hd44780u", "splc780d"])
def test_the_lazy_scan_equals_a_literal_one(chip):
    config = quick_config(chip)
    model, literal = ModelEngine(config), LiteralScan(config.chip.waveform)
    for pins, clocks in rude_traffic(random.Random(chip), 1, 10**6):
        model.set_pins(pins & ~RST)
        for _ in range(clocks):
            model.run(1)
            assert model.scan() == literal.step(model)
        if literal.frame > 66:
            break


@pytest.mark.parametrize("start", range(0, 1600, 70))
def test_a_recording_through_a_wipe_that_follows_another_unwatched(start):
    """The most changes that can lie between the oldest fetch still needed and the present."""
    watched, unwatched = hosts = [Host(0x0F, 0x18) for _ in range(2)]
    for host in hosts:
        host.write(range(0x30, 0x80))
        host.model.run(start)
    for _ in range(3):
        for host in hosts:
            host.strobe(0x01)
        watched.model.record(820)
        unwatched.model.run(820)
    for host in hosts:
        host.strobe(0x01)
    assert watched.model.record(2000) == unwatched.model.record(2000)


@pytest.mark.parametrize("lead", range(0, 30, 3))
def test_a_recording_across_one_change_of_duty_while_another_is_made(lead):
    def model_near_the_end_of_frame_1():
        host = Host()
        host.model = ModelEngine(make_config())
        host.model.run(7000)
        host.send(0x0C, RS | 0x46, 0x38)
        host.model.run(2 * 6400 - 7060 - lead)
        host.strobe(0x34)
        return host.model

    stepped, recorded = model_near_the_end_of_frame_1(), model_near_the_end_of_frame_1()
    steps = [stepped.record(1).scan[0] for _ in range(8000)]
    assert list(recorded.record(8000).scan) == steps


def lines_executed(action):
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        # Not all that runs is ours: Hypothesis hooks the garbage collector.
        count += frame.f_globals["__name__"].startswith("hd44780_sim.")
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    finally:
        sys.settrace(previous)
    return count


@pytest.mark.parametrize("clock_hz", CLOCKS)
def test_a_jump_of_any_length_is_the_same_work(clock_hz):
    def work(seconds):
        host = Host(0x38, 0x0F, clock_hz=clock_hz)
        host.strobe(0x01)
        return lines_executed(lambda: (host.model.run(seconds * clock_hz), outputs(host.model)))

    # 512 seconds are a whole number of blinks, so both jumps land on the same picture and slot.
    assert work(512 * 10**9) == work(512) > 0


def test_memory_does_not_grow_while_nobody_looks():
    host = Host(0x0C)

    def traffic():
        for _ in range(500):
            host.send(0x38, RS | 0x41, 0x34, RS | 0x42)
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        first, second = traffic(), traffic()
    finally:
        tracemalloc.stop()
    assert second - first < 5000
