"""A host on jumper wires, and what each build must then do."""

import random

import numpy as np

from hd44780_fonts import load_font
from hd44780_hdl.video.layout import lay_out
from hd44780_sim.common.pins import DB, E2, RS, RW, E
from hd44780_sim.common.units import MS, NS, US
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.bus_host import BusHost
from tests.fpga.panels.grid import Grid, painted
from tests.fpga.panels.monitors import monitor_for
from tests.fpga.rig import dots_in_picture, model_dots

from .monitor import dvi_picture, terminal_text, vga_picture

READY_BY = 1700 * US
# The picture is looked at between the second vertical sync and the third.
VIDEO_FROM, END = 32 * MS, 50 * MS
_MODEL_WAKES = 50 * MS
_BETWEEN_WRITES = 50 * US
# For each panel and module that is tried: when a frame has surely been sent, and its dots.
_PANELS = {
    ("ssd1306", "16x2"): (END, Grid((1, 2), (1, 2), (6, 18))),
    ("ssd1306", "20x4"): (END, Grid((1, 1), (1, 1), (6, 9))),
    ("ssd1306-128x32", "8x2"): (END, Grid((1, 1), (1, 1), (6, 9))),
    ("st7789", "20x4"): (236 * MS, Grid((2, 3), (2, 3), (12, 27))),
}


def with_noise(changes, seed=0):
    """E bounces for 4 ns after each edge, and at each strobe any pin may get a spike of 10 ns."""
    chance, flips, before = random.Random(seed), [], changes[0][1]
    for time, pins in changes:
        if enables := (before ^ pins) & (E | E2):
            flips += [(time + 2 * NS, enables), (time + 4 * NS, enables)]
        if before & ~pins & (E | E2):
            for pin in (1 << bit for bit in range(12)):
                # E's come in the rest that follows. The others' come while they are being taken.
                start = time + chance.randrange(*((150, 200) if pin >= E else (-80, 10))) * NS
                flips += [(start, pin), (start + 10 * NS, pin)]
        flips.append((time, before ^ pins))
        before = pins
    pins = changes[0][1]
    return [(time, pins := pins ^ flip) for time, flip in sorted(flips)]


class Visit:
    """Starts a module up, fills it, and reads back from each controller, at the fastest timing.

    answers: the time at which each read strobe's data is due, its end, and the lines expected.
    """

    def __init__(self, module, width):
        self.module, self.answers = module, []
        self._host = host = BusHost(module, width, start=READY_BY)
        chance = random.Random(module.name)
        self.changes = host.begin() + host.init()
        host.enable = E | E2 if module.controllers == 2 else E
        self._write(0, 0x40)
        self._write(1, *(chance.randrange(32) for _ in range(8)))
        for row in range(module.rows):
            host.enable = (E, E2)[module.place(row, 0).controller]
            for column in (0, module.columns - 3):
                address = module.address(row, column)
                codes = [0, chance.randrange(0x21, 0x7E), chance.randrange(0xA1, 0x100)]
                self._write(0, 0x80 | address)
                self._write(1, *codes)
                self._write(0, 0x80 | address + 1)
                self._read(1, codes[1])
                self._read(0, address + 2)

    def _write(self, rs, *values):
        for value in values:
            self.changes += self._host.write(rs, value, _BETWEEN_WRITES)

    def _read(self, rs, value):
        changes = self._host.read(rs, _BETWEEN_WRITES)
        self.changes += changes
        edges = [time for time, _ in changes[-2 * 8 // self._host.width :]]
        lines = [value] if self._host.width == 8 else [value | 0x0F, value << 4 & 0xFF | 0x0F]
        for rise, fall, expected in zip(edges[::2], edges[1::2], lines, strict=True):
            self.answers.append((rise + self.module.limits.read_delay, fall, expected))

    def model(self):
        """What the model shows after it, given the wait that a real chip needs."""
        simulation = Simulation(self.module, load_font(self.module.font))
        simulation.apply(*self.changes[0])
        for time, pins in self.changes[1:]:
            simulation.apply(time + _MODEL_WAKES, pins)
        return simulation.finish()


def _unshaded(module, screen, bits, dots):
    """With few colours an unlit dot looks like the ground, so only the layout can place it."""
    ground, ink = (
        np.round(np.array(colour) * ((1 << bits) - 1) / 255)
        for colour in (module.look.background_lit, module.look.dot)
    )
    across, down = lay_out(module, *screen)
    picture = np.zeros((*screen[::-1], 3))
    picture[np.ix_(down.view, across.view)] = ground
    for row, column in np.argwhere(np.array([*map(list, dots)]) == "#"):
        picture[np.ix_(down.dots[row], across.dots[column])] = ink
    return picture


def check_pictures(trace, board, module, dots):
    vga = vga_picture(trace, board.screen)
    pictures = [(vga, len(board.pins.red.split()))]
    if board.pins.tmds:
        pictures.append((dvi_picture(trace, board.screen), 8))
    for picture, bits in pictures:
        if bits >= 4:
            assert dots_in_picture(picture, module, bits) == dots
        else:
            assert (picture == _unshaded(module, board.screen, bits, dots)).all()
        for axis, size in enumerate(board.screen):
            on_glass = np.flatnonzero(picture.any(axis=(axis, 2)))
            assert on_glass[0] + on_glass[-1] + 1 in (size - 1, size), "the picture is off centre"


def _check_panel(trace, design, dots):
    monitor = monitor_for(design.panel)
    picture = monitor.watch(trace.times, trace["panel"])[-1].picture
    rows, columns = _PANELS[design.panel, design.module.name][1].dots_at(
        design.module, monitor.size
    )
    lit = (np.array([*map(list, dots)]) == "#")[np.ix_(rows, columns)]
    assert (picture == painted(design.module, rows, columns, lit, picture.ndim == 3)).all()
    assert not monitor.breaches


def _run_and_look(desk, board, design, changes, dots):
    """Play the changes, and check that the monitors or the panel then show these dots."""
    if design.panel:
        trace = desk.run(changes, video_from=0, until=_PANELS[design.panel, design.module.name][0])
        _check_panel(trace, design, dots)
    else:
        trace = desk.run(changes, video_from=VIDEO_FROM, until=END)
        check_pictures(trace, board, design.module, dots)
    return trace


def _check_ready(trace):
    (rise,) = trace.edges("READY", to=1)
    assert 1500 * US < rise < READY_BY and trace["READY"][-1] and not trace["READY"][0]


def check_replacement(desk, board, design, width):
    visit = Visit(design.module, width)
    changes = with_noise(visit.changes) if design.bus == "filtered" else visit.changes
    trace = _run_and_look(desk, board, design, changes, visit.model().dots)
    _check_ready(trace)
    assert (trace["driving"] == DB * trace["DIR"]).all()
    for due, fall, expected in visit.answers:
        assert trace.at([due, fall - 1], "DB0-7").tolist() == [expected] * 2
        assert trace.at([due, fall - 1, fall + 120 * NS], "DIR").tolist() == [1, 1, 0]
    for start in trace.edges("DIR", to=1):
        assert any(due - 200 * NS < start < fall + 120 * NS for due, fall, _ in visit.answers)


def check_tap(desk, board, design, width):
    visit = Visit(design.module, width)
    model = visit.model()
    trace = _run_and_look(desk, board, design, with_noise(visit.changes), model.dots)
    _check_ready(trace)
    assert not trace["driving"].any() and not trace["DIR"].any()
    rows = ["".join(map(design.font.character, codes)) for codes in model.codes]
    assert terminal_text(trace) == "".join(f"{row}\r\n" for row in [*rows, ""])


def check_demo(desk, board, design, width=None):
    module = design.module
    host = BusHost(module)
    changes = host.begin() + host.init()
    for address, text in ((0x80, b"Hello, world!"), (0xC0, b"FPGA inside")):
        changes += host.write(0, address) + [c for code in text for c in host.write(1, code)]
    dots = model_dots(module, changes + host.write(0, 0x0E))
    assert not _run_and_look(desk, board, design, [(0, RS | RW | DB)], dots)["driving"].any()


CHECKS = {"replacement": check_replacement, "listen": check_tap, "demo": check_demo}
