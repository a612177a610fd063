"""The top level on a board: the clock, the pins, and the host if there is one."""

import importlib
from typing import Any

from amaranth import ClockDomain, ClockSignal, Const, Elaboratable, Instance, Module
from amaranth.build import Attrs, Clock, Pins, Resource
from amaranth.lib import cdc, io, wiring

import hd44780_parts as parts
from hd44780_fonts import Font

from ..refusal import may_refuse
from ..video.vga import MODES
from . import ice40_pll
from .board import Board
from .demo_host import DemoHost
from .vga_module import VgaModule

# A pin's attributes in each family: plain, pulled up and pulled down. An iCE40 cannot pull down.
_ByFamily = dict[str, dict[str, str | int]]
_PLAIN: _ByFamily = {
    "ice40": {"IO_STANDARD": "SB_LVCMOS"},
    "ecp5": {"IO_TYPE": "LVCMOS33"},
    "gowin": {"IO_TYPE": "LVCMOS33"},
}
_PULL_UP: _ByFamily = {
    "ice40": {"PULLUP": 1},
    "ecp5": {"PULLMODE": "UP"},
    "gowin": {"PULL_MODE": "UP"},
}
_PULL_DOWN: _ByFamily = {"ice40": {}, "ecp5": {"PULLMODE": "DOWN"}, "gowin": {"PULL_MODE": "DOWN"}}


class Top(Elaboratable):
    """A replacement module with its bus on the header, or with `demo`, one with its own host.

    platform: the board's Amaranth platform, which is to prepare this design.
    clock_hz: the frequency of everything but E.
    """

    @may_refuse
    def __init__(
        self, *, board: Board, module: parts.Module, font: Font, osc_hz: int, demo: bool
    ) -> None:
        file, _, name = board.target.platform.rpartition(".")
        self.platform = getattr(importlib.import_module(f"amaranth_boards.{file}"), name)()
        self.clock_hz = round(self.platform.default_clk_frequency)
        if board.pll:
            self._dividers = ice40_pll.nearest_dividers(self.clock_hz, MODES[board.screen].pixel_hz)
            self.clock_hz = self._dividers.output_hz
        self._board, self._module = board, module
        self._host = DemoHost(module=module, font=font) if demo else None
        self._display = VgaModule(
            module=module,
            font=font,
            clock_hz=self.clock_hz,
            osc_hz=osc_hz,
            bus="sync" if demo else "async",
            screen=board.screen,
            colour_bits=len(board.pins.red.split()),
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        board = self._board
        m.submodules.display = display = self._display
        self._make_clock(m)
        if self._host is None:
            self._connect_header(m)
        else:
            m.submodules.host = self._host
            wiring.connect(m, self._host, display.bus)
        m.d.comb += [
            self._pin(m, "red", "o").o.eq(display.red),
            self._pin(m, "green", "o").o.eq(display.green),
            self._pin(m, "blue", "o").o.eq(display.blue),
            self._pin(m, "hsync", "o").o.eq(display.hsync_n),
            self._pin(m, "vsync", "o").o.eq(display.vsync_n),
        ]
        if board.pins.held_high:
            m.d.comb += self._pin(m, "held_high", "o").o.eq(-1)
        return m

    def _make_clock(self, m: Module) -> None:
        m.domains.sync = ClockDomain()
        oscillator = self.platform.request(self.platform.default_clk, dir="-")
        if self._board.pll:
            steady = ice40_pll.drive_sync(m, oscillator, self._board.pll, self._dividers)
        else:
            m.submodules.oscillator = buffer = io.Buffer("i", oscillator)
            m.d.comb += ClockSignal().eq(buffer.i)
            steady = Const(1)
        # Configuration ends at any phase of the clock, so even a steady one needs a short reset.
        m.submodules.reset = cdc.ResetSynchronizer(~steady)

    def _connect_header(self, m: Module) -> None:
        bus, family = self._display.bus, self._board.family
        pull_up = Attrs(**_PULL_UP[family])
        db = self._pin(m, "db", "io", pull_up)
        m.d.comb += [
            bus.rs.eq(self._pin(m, "rs", "i", pull_up).i),
            bus.rw.eq(self._pin(m, "rw", "i", pull_up).i),
            bus.db_i.eq(db.i),
            db.o.eq(bus.db_o),
            db.oe.eq(bus.db_oe),
        ]
        fastest = Clock(1e12 / self._module.limits.enable_cycle)
        for enable, name in zip(bus.e, ("e", "e2"), strict=False):
            attributes = Attrs(**_PULL_DOWN[family])
            if self._board.global_e and name == "e":
                attributes["GLOBAL"] = True
            pad = self._pin(m, name, "i", attributes, fastest)
            if family == "gowin":  # or nextpnr sends E through the fabric, with 1 ns of skew
                m.submodules[f"{name}_buffer"] = Instance("BUFG", i_I=pad.i, o_O=enable)
            else:
                m.d.comb += enable.eq(pad.i)

    def _pin(self, m: Module, name: str, direction: str, *extras: Attrs | Clock) -> io.Buffer:
        """The buffer for a field of the pin-out. Timing reports know it as `<name>_pad`."""
        pins = Pins(getattr(self._board.pins, name), dir=direction)
        plain = Attrs(**_PLAIN[self._board.family])
        self.platform.add_resources([Resource(f"lcd_{name}", 0, pins, plain, *extras)])
        port = self.platform.request(f"lcd_{name}", dir="-")
        m.submodules[f"{name}_pad"] = buffer = io.Buffer(direction, port)
        return buffer
