"""A design on the module's own pins."""

from collections.abc import Callable, Mapping
from typing import Any

from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, E2, RS, RW, UNKNOWN_SHIFT, E
from hd44780_sim.common.quoting import with_article
from hd44780_sim.simulation import Simulation

from .signals import Read, Signals, optional

_CONTROLS = {"rs": RS, "e": E, "rw": RW, "e2": E2}
_ENABLES = E | E2


class ParallelBus:
    """A simulator calls `sample` when a `watched` signal has changed, and `answer` at `due`."""

    def __init__(
        self,
        new_simulation: Callable[[int], Simulation],
        now: Callable[[], int],
        given: Mapping[str, Any],
    ) -> None:
        self._controls = {pin: Signals(n, given[n]) for n, pin in _CONTROLS.items() if n in given}
        self.db = Signals("db", given["db"], (4, 8))
        self.db_in = optional("db_in", given.get("db_in"), [self.db.width])
        self._db_oe = optional("db_oe", given.get("db_oe"), (1, self.db.width))
        self.data_lines = DB if self.db.width == 8 else 0xF0
        self._simulation = new_simulation(self.data_lines | RS | RW | _ENABLES)
        if "e2" in given and (module := self._simulation.module).controllers == 1:
            raise ValueError(f"{with_article(module.name)} has one controller, so no e2")
        groups = (*self._controls.values(), self.db, *filter(None, [self._db_oe]))
        self.watched = [signal for group in groups for signal in group.members]
        self.now = now
        self.due: int | None = None
        self._is_reading = False

    def catch_up(self) -> Simulation:
        self._simulation.advance(self.now())
        return self._simulation

    conclude = catch_up

    def sample(self, read: Read, *, zero_is_driven: bool = False) -> None:
        """A 1 on a shared bus may be a pull-up's, and in some simulators a 0 may be nobody's."""
        high, unknown = self.db.levels(read)
        driven = self.data_lines & ~high & ~unknown if zero_is_driven else 0
        if self._db_oe:
            enabled = self._db_oe.levels(read)[0]
            driven = enabled if self._db_oe.width > 1 else self.data_lines * enabled
            unknown |= self.data_lines & ~driven
        high |= DB & ~self.data_lines
        for pin, control in self._controls.items():
            level, doubt = control.levels(read)
            high, unknown = high | level * pin, unknown | doubt * pin
        pins = high | unknown & ~_ENABLES | driven << DRIVEN_SHIFT | unknown << UNKNOWN_SHIFT
        self._simulation.apply(self.now(), pins)
        if self._is_reading != bool(pins & RW and pins & _ENABLES):
            self._is_reading, limits = not self._is_reading, self._simulation.module.limits
            self.due = self.now() + (limits.read_delay if self._is_reading else limits.read_hold)

    def answer(self) -> int | None:
        """What the module puts on the bus. The busy flag stays live while E is high."""
        simulation = self.catch_up()
        byte = simulation.read_bus()
        self.due = None if byte is None else simulation.edge_time(simulation.clocks + 1)
        return byte
