"""The five datasheet modules, each driven at its own minimum bus timing."""

import random
from functools import partial

from hd44780_parts import find_module
from hd44780_sim.common.pins import DB, RS, RW, E
from hd44780_sim.glass.frame import Frame
from hd44780_sim.simulation.bus_host import BusHost

from .picture import compare_dots, draw, frames, glyph, let_a_frame_pass

# Each module's setup, its columns, and the address at which each row starts.
MODULES = {
    "FDCC0802C-RNNYBH-16LE": ("splc780d", 8, (0x00, 0x40)),
    "FDCC1602D": ("ks0066u", 16, (0x00, 0x40)),
    "FDNC2002D-NSWBTW-51LR": ("splc780d-cyrillic", 20, (0x00, 0x40)),
    "FECC1602B-MSWFBW-51LR": ("splc780d-cyrillic", 16, (0x00, 0x40)),
    "BC1604A": ("ks0066u", 16, (0x00, 0x40, 0x10, 0x50)),
}


def _shows(name, edges, expected, bus, scans):
    compare_dots(Frame(find_module(name), [frames(scans[edges])]).dots, expected)


def fill_module(host, name):
    """A different glyph in every position, on eight lines and then on four."""
    module, font = find_module(name), host.config.font
    assert (module.chip.name, module.font) == (host.setup.chip, host.setup.font)
    _, columns, row_starts = MODULES[name]
    inked = [code for code in range(0x10, 0x100) if any(glyph(font, code))]
    execution = host.ticks(module.chip.data_ticks)
    rng = random.Random(name)

    def play(changes, answers=()):
        answers = list(answers)
        for time, pins in changes:
            host.wait_until(time)
            if answers and host.pins & E:
                host.expect_bus(answers.pop(0))
            host.set(pins & (DB | RS | RW | E))

    for width in (8, 4):
        bus = BusHost(module, width, start=max(host.time, module.power_on_wait))
        play(bus.init())
        codes = rng.sample(inked, columns * len(row_starts))
        rows = [codes[start : start + columns] for start in range(0, len(codes), columns)]
        for address, row in zip(row_starts, rows, strict=True):
            play(bus.write(0, 0x80 | address, execution))
            for code in row:
                play(bus.write(1, code, execution))
            play(bus.write(0, 0x80 | address, execution))
            for code in row:
                halves = [code | 0x0F, code << 4 & DB | 0x0F]
                play(bus.read(1, execution), [code] if width == 8 else halves)
        play(bus.end())
        expected = [dots for row in rows for dots in draw([glyph(font, code) for code in row])]
        host.expect(partial(_shows, name, let_a_frame_pass(host, 16), expected))
