"""A board's top level with simulated pins, and a monitor that knows only the syncs."""

import numpy as np
from amaranth import Module
from amaranth.lib import io, wiring
from amaranth.lib.wiring import In, Out

from hd44780_fonts import load_font
from hd44780_hdl.board_support.top import Top
from tests.fpga.rig import colours

# By the standards: all of a line or frame, its sync, and from the sync's start to the picture.
STANDARDS = {
    (640, 480): ((800, 96, 144), (525, 2, 35)),
    (720, 480): ((858, 62, 122), (525, 6, 36)),
}


class SimulatedBoard(wiring.Component):
    """Stands in for the platform too, so that the pins which the top level asks for are ours."""

    default_clk = "lcd_clk"

    def __init__(self, board, module, *, demo):
        font = load_font(module.font)
        self._top = Top(board=board, module=module, font=font, osc_hz=270_000, demo=demo)
        self._top.platform = self
        self.clock_hz = self._top.clock_hz
        inputs = {"clk": 1} if demo else {"clk": 1, "e": 1, "rs": 1, "rw": 1, "db": 8}
        outputs = {"red": 4, "green": 4, "blue": 4, "hsync": 1, "vsync": 1, "held_high": 1}
        self._ports = {name: io.SimulationPort("io", n) for name, n in (inputs | outputs).items()}
        members = {name: In(n) for name, n in inputs.items()}
        members |= {name: Out(n) for name, n in outputs.items()}
        super().__init__(members if demo else members | {"db_o": Out(8), "db_oe": Out(8)})

    def add_resources(self, resources):
        pass

    def request(self, name, dir):
        return self._ports[name.removeprefix("lcd_")]

    def elaborate(self, platform):
        m = Module()
        m.submodules.top = self._top
        for name, port in self._ports.items():
            pin = getattr(self, name)
            m.d.comb += (
                port.i.eq(pin) if self.signature.members[name].flow == In else pin.eq(port.o)
            )
        if db := self._ports.get("db"):
            m.d.comb += [self.db_o.eq(db.o), self.db_oe.eq(db.oe)]
        return m


def capture_clocks(screen):
    (line, _, _), (lines, _, _) = STANDARDS[screen]
    return 2 * line * (lines + 1)


def capture(outputs, screen):
    """The first whole frame in the outputs, after checking its syncs and its blanking."""
    (line, hsync, left), (lines, vsync, top) = STANDARDS[screen]
    line_starts, frame_starts = (
        np.flatnonzero(np.diff(outputs[sync].astype(int)) < 0) + 1 for sync in ("hsync", "vsync")
    )
    assert set(np.diff(line_starts)) == {line} and set(np.diff(frame_starts)) == {line * lines}
    assert (outputs["vsync"][frame_starts[0] : frame_starts[1]] == 0).sum() == vsync * line
    start = line_starts[line_starts <= frame_starts[0]][-1]
    raster = outputs[start : start + line * lines].reshape(lines, line)
    assert (raster["hsync"] == (np.arange(line) >= hsync)).all()
    picture = colours(raster)[top : top + screen[1], left : left + screen[0]]
    assert colours(raster).sum() == picture.sum(), "there is colour during blanking"
    return picture
