"""A module's controllers, each an engine, and the clock that they share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd
from typing import TYPE_CHECKING

from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..common.engine import RECALL_CLOCKS, Engine, EngineConfig
from ..common.errors import InputError
from ..common.events import Clocked, Events, Scanned
from ..common.pins import E2, Change, E
from ..common.units import SECOND, edge_time

if TYPE_CHECKING:
    from hd44780_parts import Module

ENGINES = ("model", "rtl", "lockstep")

_BLOCK_CLOCKS = 1 << 16


def _engine_class(name: str) -> Callable[[EngineConfig], Engine]:
    if name == "model":
        from ..model import ModelEngine

        return ModelEngine
    if name == "rtl":
        from ..engines.rtl import RtlEngine

        return RtlEngine
    if name == "lockstep":
        from ..engines.lockstep import Lockstep

        return Lockstep
    raise InputError(f"there is no engine {name!r}; choose {', '.join(ENGINES)}")


class Chips:
    """clocks: the edges since power-on. ahead: how many of those came early, in `catch_up`.

    on_the_way: called now and then during a long run.
    """

    def __init__(
        self,
        module: Module,
        engine: str,
        config: EngineConfig,
        events: Events,
        on_the_way: Callable[[], None],
    ) -> None:
        seed = config.power_on_seed
        self.engines = [
            _engine_class(engine)(
                config._replace(power_on_seed=seed if seed is None else seed + at)
            )
            for at in range(module.controllers)
        ]
        is_one = len(self.engines) == 1
        self.set_pins = self.engines[0].set_pins if is_one else self._set_pins_of_two
        self.clocks = self.ahead = self._power_on = 0
        self._config, self._jumps = config, engine == "model"
        common = gcd(config.clock_hz, SECOND)  # small numbers divide much faster
        self._clocks_in, self._picoseconds = config.clock_hz // common, SECOND // common
        self._events, self._on_the_way = events, on_the_way
        self._wants_clocks, self._wants_scan = events.handlers(Clocked), events.handlers(Scanned)

    def edge_time(self, edge: int) -> int:
        """When an edge comes that is about to pass or has just passed."""
        return self._power_on + edge_time(edge - self.ahead, self._config.clock_hz)

    def run_until(self, time: int) -> bool:
        """Whether any edge passed. The model jumps there at once, unless somebody watches."""
        wants_clocks, wants_scan = self._wants_clocks, self._wants_scan
        end = (time - self._power_on) * self._clocks_in // self._picoseconds + self.ahead
        is_behind = end > self.clocks
        while (block := end - self.clocks) > 0:  # a listener may look at us, which moves us on
            if wants_scan:
                block = min(block, RECALL_CLOCKS - self.clocks % RECALL_CLOCKS)
            elif block > _BLOCK_CLOCKS and (wants_clocks or not self._jumps):
                block = _BLOCK_CLOCKS
            self.clocks += block
            if wants_clocks:
                self._events.publish(Clocked([engine.record(block) for engine in self.engines]))
            else:
                for engine in self.engines:
                    engine.run(block)
            if wants_scan and not self.clocks % RECALL_CLOCKS:
                self._events.publish(Scanned([each.recall(RECALL_CLOCKS) for each in self.engines]))
            if self.clocks < end:
                self._on_the_way()
        return is_behind

    def catch_up(self, engine: Engine) -> None:
        """Give the clock extra edges, which take no time, until that engine is ready."""
        while engine.busy():
            self.ahead += 1
            self.run_until(self.edge_time(self.clocks + 1))

    def wake_before(self, start: int, prelude: Iterable[Change]) -> None:
        """Put power-on long before `start`, and run from there unheard."""
        chip = self._config.chip
        heard = self._wants_clocks, self._wants_scan
        self._wants_clocks, self._wants_scan = [], []
        # A prelude is timed for a typical oscillator, and must work at any other.
        for time, pins in prelude:
            self.run_until(self.edge_time(time * 2 * TYPICAL_OSC_HZ // SECOND))
            self.set_pins(pins)
        self.run_until(self.edge_time(max(chip.power_on_ticks, self.clocks) + 2 * chip.clear_ticks))
        self._wants_clocks, self._wants_scan = heard
        self._power_on = start - self.edge_time(self.clocks)

    def _set_pins_of_two(self, pins: int) -> None:
        first, second = self.engines
        first.set_pins(pins)
        second.set_pins(pins & ~E | (E if pins & E2 else 0))
