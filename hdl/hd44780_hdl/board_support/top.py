# amaranth: UnusedElaboratable=no
# If one part refuses its parameters, those made before it are rightly left unused.
"""The top level on a board: the clocks, the pins, and the design between them."""

import importlib
from typing import Any

from amaranth import Cat, ClockDomain, DomainRenamer, Elaboratable, Module, Value
from amaranth.build import Attrs, Clock, DiffPairs, Pins, Resource
from amaranth.lib import cdc, io, wiring

from ..panel.driver import PANEL_PINS, PanelDriver
from ..refusal import may_refuse
from ..tap import Tap
from ..video.dot_finder import join_glass
from .board import Board
from .controllers import Controllers
from .demo_host import DemoHost
from .design import Design
from .families import FAMILIES
from .screen import Screen

# The video then has four pixel clocks in a tick, which it needs to follow another clock's pins.
FASTEST_FILTERED_OSC_HZ = 3_000_000


class Top(Elaboratable):
    """A design on a board.

    platform: the board's Amaranth platform, which is to prepare this design.
    clocks: the frequency of each clock but E, by its domain.
    screen: what shows the dots: a `PanelDriver`, or a `Screen` for monitors.
    """

    @may_refuse
    def __init__(self, *, board: Board, design: Design) -> None:
        file, _, name = board.target.platform.rpartition(".")
        self.platform = getattr(importlib.import_module(f"amaranth_boards.{file}"), name)()
        self._board, self._design = board, design
        self._family = FAMILIES[board.family](
            board,
            oscillator_hz=round(self.platform.default_clk_frequency),
            fast_bus=design.front_end == "filtered",
        )
        self.clocks = self._family.clocks
        if design.panel:
            self.screen = PanelDriver(
                panel=design.panel,
                module=design.module,
                clock_hz=self.clocks["sync"],
                upside_down=design.upside_down,
            )
        else:
            self.screen = Screen(board=board, module=design.module)
        if design.build == "listen":
            self._module = Tap(
                module=design.module,
                font=design.font,
                clock_hz=self.clocks["sync"],
                bus_hz=self.clocks["bus"],
                osc_hz=design.osc_hz,
                width=design.wake,
            )
        elif "bus" in self.clocks:
            if design.osc_hz > FASTEST_FILTERED_OSC_HZ:
                raise ValueError(
                    f"with the filtered bus the oscillator may be {FASTEST_FILTERED_OSC_HZ} Hz "
                    f"at most, not {design.osc_hz} Hz"
                )
            self._module = DomainRenamer("bus")(Controllers(design, clock_hz=self.clocks["bus"]))
        else:
            self._module = Controllers(design, clock_hz=self.clocks["sync"])
        is_demo = design.build == "demo"
        self._host = DemoHost(module=design.module, font=design.font) if is_demo else None

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.module = module = self._module
        m.submodules.screen = self.screen
        m.d.comb += join_glass(module, self.screen)
        self._make_clocks(m)
        if self._design.panel:
            self._drive(m, panel=Cat(getattr(self.screen, name) for name in PANEL_PINS))
        else:
            self._connect_monitors(m)
        if self._host is None:
            self._connect_header(m)
        else:
            m.submodules.host = self._host
            wiring.connect(m, self._host, module.bus)
        if self._design.build == "listen":
            self._drive(m, serial=module.serial)
        if self._board.pins.pulled_up:
            self._pin(m, "pulled_up", "i", Attrs(**self._family.PULL_UP))
        return m

    def _make_clocks(self, m: Module) -> None:
        domains = [
            ClockDomain(name, reset_less=name not in ("sync", "bus")) for name in self.clocks
        ]
        m.domains += domains
        oscillator = self.platform.request(self.platform.default_clk, dir="-")
        locked = self._family.drive_clocks(m, oscillator)
        for domain in domains:
            domain.clk.name = clock_net(domain.name)
            domain.clk.attrs["keep"] = 1  # the name, for the timing constraint
            if domain.rst is not None:
                reset = cdc.ResetSynchronizer(~locked, domain=domain.name)
                m.submodules[f"{domain.name}_reset"] = reset

    def _connect_monitors(self, m: Module) -> None:
        screen, pins = self.screen, self._board.pins
        self._drive(m, red=screen.red, green=screen.green, blue=screen.blue)
        self._drive(m, hsync=screen.hsync_n, vsync=screen.vsync_n)
        if pins.tmds:
            pairs = DiffPairs(pins.tmds, pins.tmds_n, dir="o")
            port = self._request("tmds", pairs, Attrs(**self._family.TMDS))
            self._family.send_tmds(m, screen.symbols, port)

    def _connect_header(self, m: Module) -> None:
        listens = self._design.build == "listen"
        bus = self._module if listens else self._module.bus
        pull_up = Attrs(**self._family.PULL_UP)
        db = self._pin(m, "db", "i" if listens else "io", pull_up)
        m.d.comb += [
            bus.rs.eq(self._pin(m, "rs", "i", pull_up).i),
            bus.rw.eq(self._pin(m, "rw", "i", pull_up).i),
            bus.db_i.eq(db.i),
            bus.e.eq(Cat(self._enable(m, name) for name in ("e", "e2")[: len(bus.e)])),
        ]
        if not listens:
            m.d.comb += [db.o.eq(bus.db_o), db.oe.eq(bus.db_oe)]
        self._drive(m, direction=0 if listens else bus.db_oe, ready=self._module.ready)

    def _enable(self, m: Module, name: str) -> Value:
        attributes = Attrs(**self._family.PULL_DOWN)
        if self._design.front_end == "filtered":
            return self._pin(m, name, "i", attributes).i
        if self._board.global_e and name == "e":
            attributes["GLOBAL"] = True
        fastest = Clock(1e12 / self._design.module.limits.enable_cycle)
        return self._family.as_clock(m, self._pin(m, name, "i", attributes, fastest).i, name)

    def _drive(self, m: Module, **levels: Value | int) -> None:
        for name, level in levels.items():
            m.d.comb += self._pin(m, name, "o").o.eq(level)

    def _pin(self, m: Module, name: str, direction: str, *extras: Attrs | Clock) -> io.Buffer:
        """The buffer for a field of the pin-out. Timing reports know it as `<name>_pad`."""
        pins = Pins(getattr(self._board.pins, name), dir=direction)
        port = self._request(name, pins, Attrs(**self._family.PLAIN), *extras)
        m.submodules[f"{name}_pad"] = buffer = io.Buffer(direction, port)
        return buffer

    def _request(self, name: str, *description: object) -> Any:
        self.platform.add_resources([Resource(f"lcd_{name}", 0, *description)])
        return self.platform.request(f"lcd_{name}", dir="-")


def clock_net(domain: str) -> str:
    """The name of a domain's clock in the netlist."""
    return f"{domain}_clk"
