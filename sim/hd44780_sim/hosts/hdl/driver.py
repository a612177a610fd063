"""An HDL driver from its files to a host that is ready to run."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import MS, SECOND
from hd44780_sim.simulation import Simulation

from ..host import Limits
from ..known_wiring import WiringOptions
from . import notes
from .clocks import Clock, has_derived_clock
from .cross_check import agrees
from .design import Design, spelling_of
from .files import files_beside, places_of
from .hierarchy import missing_units
from .host import DriverHost
from .other_outputs import better_pins, widened
from .port_map import Choices, map_ports
from .process import Process, TimeStopped
from .start_up import Start, find_start, slower_clock, with_reset_heeded
from .timed_buses import TimedBuses

# Each limit is a time, or so many clocks if that is less: under Verilator, and under GHDL.
_LONGEST = 5 * SECOND, 500_000_000, 50_000_000
_QUIET = 1100 * MS, 110_000_000, 3_000_000  # drivers like to pause for a second

_LOOP = re.compile(r"(?im)^(?:(?!//|--).)*?(?<!end )\b(while|forever|for|loop)\b")

# From what is being done, and how much of it is, from 0 to 1.
Show = Callable[[str, float], None]


class Driver:
    """It is built as it is made. Of `choices.inputs`, those that are parameters are passed over."""

    def __init__(self, design: Design, choices: Choices) -> None:
        ports = [port.name for port in design.ports]
        inputs = {
            name: value
            for name, value in choices.inputs.items()
            if name in ports or not spelling_of(name, list(design.top.parameters))
        }
        self.design, self._choices = design, choices._replace(inputs=inputs)
        self.files = [*files_beside(design.sources), *design.data]
        self._slowed: list[Clock] = []
        self._build()

    @contextmanager
    def running(
        self, simulation: Simulation, options: WiringOptions, show: Show
    ) -> Iterator[DriverHost]:
        try:
            start = self._find_start(simulation, show)
            if options.devices:  # it may have been waiting for one of them
                start = start._replace(silent_until=0)
            pins = start.port_map.pins
            known = options.resolve(simulation.module, pins.line_of)
            source, known = str(self.design.sources[0].path), known._replace(wiring=pins.wiring)
            buses = TimedBuses(simulation, source, known, start, start.port_map.rate)
            explain = partial(notes.explain, self.design, self.port_map)
            with Process(self.launcher, pins) as process:
                limits, is_slow = self._limits(), self.design.is_slow
                yield DriverHost(process, buses, start, limits, explain, is_slow=is_slow)
        except TimeStopped as error:
            loops = places_of(_LOOP, self.design.sources)
            raise InputError(str(error) + f" See {', '.join(loops[:8])}." * bool(loops)) from None

    def _build(self) -> None:
        port_map = map_ports(self.design, self._choices)
        self.port_map = port_map._replace(clocks=self._slowed or port_map.clocks)
        try:
            self.launcher = self.design.build(self.port_map.bench, self.port_map.rate)
        except InputError as error:
            if self.design.left_out and "scope/variable" in str(error):  # as `instance.signal`
                raise missing_units(self.design.left_out, self.design.units) from None
            if self.design.build_slow is None:
                raise
            self._leave_to_ghdl("Verilator cannot build its netlist.")

    def _leave_to_ghdl(self, reason: str) -> None:
        design = self.design
        assert design.build_slow
        design.notes.append(f"GHDL simulated this driver, which is slow. {reason}")
        self.design = design._replace(is_slow=True, build=design.build_slow, build_slow=None)
        self._build()

    def _limits(self) -> Limits:
        rate, is_slow = self.port_map.rate, self.design.is_slow
        return Limits(
            *(min(t, clocks[is_slow] * SECOND // rate) for t, *clocks in (_QUIET, _LONGEST))
        )

    def _find_start(self, simulation: Simulation, show: Show) -> Start:
        design, port_map, limits = self.design, self.port_map, self._limits()
        waiting = partial(show, "waiting for the driver to start")
        start = find_start(self.launcher, port_map, port_map.tick_of(limits.longest), waiting)
        if clock := slower_clock(start):
            self._slowed = [clock]
            self._build()
            return self._find_start(simulation, show)
        if not design.is_slow and has_derived_clock(design):
            start = with_reset_heeded(self.launcher, start, port_map.tick_of(limits.quiet))
        if self._choices.pins is None and (wide := widened(design, start)):
            show("looking at its other outputs", 0)
            launcher = design.build(wide.bench, wide.rate)
            if pins := better_pins(launcher, start._replace(port_map=wide), simulation, limits):
                named = port_map.pins.describe()
                design.notes.append(f"Its names suggest --pins {named}, but its traffic does not.")
                self._choices = self._choices._replace(pins=pins)
                self._build()
                return self._find_start(simulation, show)
            if design.is_slow:  # GHDL holds one bench at a time
                self._build()
        if (build_slow := design.build_slow) is None:
            return start
        show("checking the netlist against GHDL's simulation", 0)
        build = cache(lambda: build_slow(port_map.bench, port_map.rate))
        is_alike = agrees(self.launcher, build, start, [each.text for each in design.sources])
        if is_alike is False:
            self._leave_to_ghdl("Its netlist behaved otherwise.")
            return self._find_start(simulation, show)
        if is_alike is None:
            design.notes.append(notes.UNCHECKED_NETLIST)
        return start
