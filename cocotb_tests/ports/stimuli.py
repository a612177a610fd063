"""Steps for the bench: the regression's own traffic, and what the further ports need."""

import random

from hd44780_sim.common.pins import DB, RS, RST, RW, E, field
from hd44780_sim.common.units import edges_by

from ..traffic.host import Host
from ..traffic.picture import FRAME_TICKS
from ..traffic.plan import chosen_seed
from ..traffic.rude import rude_traffic
from .bench import Build, Step

_PINS = {"rst": RST, "e": E, "rs": RS, "rw": RW, "db_i": DB}
_FROM_X = (Step({"rst": 1}, 2, is_compared=False), Step({"rst": 0}, 0))


def controller(setup, **options):
    return Build("Controller", setup.config._asdict() | options)


def steps_of(traffic):
    clock_hz, steps = traffic.setup.clock_hz, traffic.steps
    edges = [edges_by(step.time, clock_hz) for step in steps]
    yield Step({}, edges[0])
    for step, edge, end in zip(steps, edges, edges[1:], strict=False):
        yield Step({name: field(step.pins, mask) for name, mask in _PINS.items()}, end - edge)


def every_glyph(setup):
    """CGRAM before and after it is written, and all eleven rows of each code."""
    host = Host(setup)
    host.await_power_on()
    host.cmd(0x40)
    host.expect_data(bytes(64))
    host.cmd(0x40)
    host.data(random.Random(0).randbytes(64))
    host.function_set(11)
    host.cmd(0x0E)
    for first in range(0, 256, 64):
        host.cmd(0x80)
        host.data(range(first, first + 64))
        host.wait_ticks(FRAME_TICKS[11] + 1600)
    return host.traffic()


def for_controller(build, traffic, rng):
    """The traffic, with the text read at random and the chip paused at random meanwhile."""
    arguments = build.arguments
    reads, pauses = arguments.get("text_port"), arguments.get("clock_enable")

    def place():
        column = rng.randrange(rng.choice((8, 20, 41, 81, 128)))
        return (
            {"text_row": rng.randrange(rng.choice((2, 4))), "text_column": column} if reads else {}
        )

    def enable(level):
        return {"clk_en": level} if pauses else {}

    if arguments.get("target") == "asic":
        yield Step(enable(0), 0, is_compared=False)
        yield from _FROM_X
    for inputs, clocks, _ in steps_of(traffic):
        if inputs.get("rst") or not (reads or pauses):
            yield Step(inputs | enable(0), clocks)  # reset needs no enable
            continue
        yield Step(inputs | enable(0), rng.choice((0, 0, 0, 2)) if pauses else 0)
        while clocks:
            if pauses and rng.random() < 0.3:
                yield Step(place() | enable(0), rng.randint(1, 3))
            count = min(clocks, rng.choice((1, 1, 2, 5, 30)))
            yield Step(place() | enable(1), count)
            clocks -= count


def rude(build, setup, clocks):
    rng = random.Random(f"{setup}/{chosen_seed()}")
    return for_controller(build, rude_traffic(setup, rng, clocks), rng)


def rude_master(build, clocks):
    """A Wishbone master that asks for anything, and may give up, or reset, at any moment."""
    rng, guide = random.Random(chosen_seed()), build.model()
    if build.arguments.get("target") == "asic":
        guide.rst = 1
        guide.step()
        guide.rst = 0
        yield from _FROM_X

    def step(count, **inputs):
        nonlocal clocks
        guide.set(**inputs)
        guide.step(count)
        clocks -= count
        return Step(inputs, count)

    instructions = [
        0x0C,
        0x0C,
        0x0E,
        0x0F,
        0x06,
        0x07,
        0x08,
        0x18,
        0x1C,
        0x28,
        0x28,
        0x20,
        0x48,
        0x80,
        0xC0,
    ]
    word = 0
    while clocks > 0:
        text = 0x200 | rng.randrange(4) << 7 | rng.randrange(rng.choice((4, 20, 128)))
        words = 0, 0, 1, 1, 1, 2, 3, 3, 4, 5, text, text, text, rng.randrange(1024)
        # The events are hammered after a data write, so that one comes just as it is cleared.
        word = 5 if word in (1, 5) and rng.random() < 0.7 else rng.choice(words)
        byte = rng.choice(instructions) if word in (0, 2) and rng.random() < 0.9 else None
        yield step(
            1,
            wb_cyc=1,
            wb_stb=1,
            wb_adr=word,
            wb_we=rng.random() < 0.65,
            wb_sel=rng.randrange(16) | (rng.random() < 0.8),
            wb_dat_w=rng.getrandbits(24) << 8 | (byte or rng.randrange(256)),
        )
        patience = rng.choice((0, 1, 5, *[1000] * 12))
        while patience and not guide.wb_ack:
            patience -= 1
            yield step(1)
        if guide.wb_ack and rng.random() < 0.9:
            yield step(1)
        if rng.random() < 0.002:
            yield step(rng.randint(1, 2), rst=1)
            yield step(0, rst=0)
        if rng.random() < 0.6:
            yield step(rng.choice((1, 1, 2, 20)), **{rng.choice(("wb_cyc", "wb_stb")): 0})
