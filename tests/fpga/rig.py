"""Traffic that fills a module, the model's answer to it, and reading dots back from a picture."""

import random

import numpy as np

from hd44780_fonts import load_font
from hd44780_sim.common.events import Clocked
from hd44780_sim.common.pins import DB, E2, RS, RW, E
from hd44780_sim.common.units import MS, edges_by
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.bus_host import BusHost


def filled(module):
    """A host, and its changes that put a random glyph in every place, from CGRAM too."""
    chance = random.Random(module.name)
    host = BusHost(module, start=module.chip.power_on_ticks * MS // 500)
    changes = host.begin() + host.init()
    host.enable = E | E2
    changes += host.write(0, 0x40)
    for _ in range(64):
        changes += host.write(1, chance.randrange(32))
    for row in range(module.rows):
        for column in range(module.columns):
            host.enable = (E, E2)[module.place(row, column).controller]
            changes += host.write(0, 0x80 | module.address(row, column))
            changes += host.write(1, chance.choice([*range(8), *range(0x21, 0x80), 0xE7, 0xFF]))
    return host, changes


def model_dots(module, changes, listener=None):
    simulation = Simulation(module, load_font(module.font))
    if listener:
        simulation.events.subscribe(
            Clocked, lambda clocked: [listener(*each) for each in enumerate(clocked.controllers)]
        )
    for change in changes:
        simulation.apply(*change)
    return simulation.finish().dots


def play(bench, changes, clock_hz, *, db="db_i", watch=False):
    """Put the changes on a bench's bus. Each read is watched for one clock, just before E falls."""
    clocks = before = 0
    for time, pins in changes:
        due = edges_by(time, clock_hz)
        reads = bool(before & RW and before & ~pins & E)
        bench.hold(due - clocks - reads, watch=watch)
        bench.hold(int(reads), watch=True)
        levels = {"e": pins & E, "rs": pins & RS, "rw": pins & RW}
        bench.hold(0, **{db: pins & DB}, **{pin: int(bool(high)) for pin, high in levels.items()})
        clocks, before = due, pins


def colours(outputs):
    return np.stack([outputs["red"], outputs["green"], outputs["blue"]], axis=-1)


def dots_in_picture(picture, module, colour_bits=8):
    """Find the dots by their gaps, with no help from the layout, and say which are lit."""
    ground, ink = (
        np.round(np.array(colour) * ((1 << colour_bits) - 1) / 255)
        for colour in (module.look.background_lit, module.look.dot)
    )
    in_dot = (picture != ground).any(axis=2) & picture.any(axis=2)
    lit = (picture == ink).all(axis=2)
    in_row, in_column = in_dot.any(axis=1), in_dot.any(axis=0)
    assert (in_dot == np.outer(in_row, in_column)).all(), "the dots are not a grid"
    rows, columns = _runs(in_row), _runs(in_column)
    for runs in (rows, columns):
        assert len({run.stop - run.start for run in runs}) == 1, "the dots differ in size"
    marks = {0.0: ".", 1.0: "#"}
    return ["".join(marks.get(lit[row, column].mean(), "?") for column in columns) for row in rows]


def _runs(flags):
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]
