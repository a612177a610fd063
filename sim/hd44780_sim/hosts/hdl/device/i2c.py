"""A design on SDA and SCL, with whichever adapter it turns out to address."""

from collections.abc import Callable, Mapping
from typing import Any

from hd44780_sim.simulation import Simulation

from ...buses import Buses
from ...known_wiring import KnownWiring
from .signals import Read, optional

_WIRING = {"sda": 0, "scl": 1}
NEVER_IDLE = (
    "SDA and SCL were never high together. In Verilator a line that is let go reads 0 unless the "
    "bench has a pullup on it."
)


class Line:
    """An open-drain line, with its pull-up.

    is_high: as the design leaves it. is_hidden: our own level is on it, so that cannot be seen.
    """

    def __init__(self, name: str, given: Mapping[str, Any]) -> None:
        self.name = name
        self.own, self.input, self.enable = (
            optional(name + suffix, given.get(name + suffix)) for suffix in ("", "_in", "_oe")
        )
        self.watched = [each.members[0] for each in (self.own, self.enable) if each]
        if not self.watched:
            raise ValueError(f"I²C needs {name}, or {name}_oe")
        self.is_high, self.is_hidden = True, False

    def sample(self, read: Read) -> None:
        if not self.is_hidden:
            is_low = not self.own or self.own.levels(read) == (0, 0)
            self.is_high = not (is_low and (not self.enable or self.enable.levels(read)[0]))


class I2cBus:
    """A simulator calls `sample` when a `watched` signal has changed. `notes` go to the report."""

    def __init__(
        self,
        new_simulation: Callable[[], Simulation],
        now: Callable[[], int],
        given: Mapping[str, Any],
    ) -> None:
        address = given.get("address")
        if address is not None and (type(address) is not int or not 0 <= address <= 0x7F):
            raise ValueError(f"address must be a 7-bit I²C address such as 0x27, not {address!r}")
        self.sda, self.scl = Line("sda", given), Line("scl", given)
        self.watched = [*self.sda.watched, *self.scl.watched]
        known = KnownWiring(_WIRING, address, given.get("backpack"))
        self._new_buses: Callable[[], Buses] = lambda: Buses(new_simulation(), "the design", known)
        self._buses, self._now = self._new_buses(), now
        self.was_idle = self._is_concluded = False
        self.notes: list[str] = []

    def catch_up(self) -> Simulation:
        self._buses.router.look(growth=0.0)
        self._buses.advance(self._now())
        return self._buses.simulation

    def conclude(self) -> Simulation:
        """The adapter is chosen for good, once the design has used one."""
        buses = self._buses
        if not self._is_concluded:
            self._is_concluded = buses.conclude(self._now())
        notes = self.notes if self.was_idle else [NEVER_IDLE]
        buses.stimulus.notes += [note for note in notes if note not in buses.stimulus.notes]
        simulation = self.catch_up()
        if not self._is_concluded:
            self._buses = self._new_buses()
        return simulation

    def sample(self, read: Read) -> bool:
        """Whether the adapter now pulls SDA low."""
        self.sda.sample(read)
        self.scl.sample(read)
        self.was_idle |= self.sda.is_high and self.scl.is_high
        self._buses.drive(self._now(), self.sda.is_high | self.scl.is_high << 1, 0b11)
        return not self._buses.sense(self._now())[1] & 1
