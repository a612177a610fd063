"""An answer for a host that polls a bus of which nothing is known yet."""

from hd44780_sim.adapters.route import Route
from hd44780_sim.common.units import MS

from .held import LineChange

# Longer than any instruction takes, so the host never goes on too soon.
_BUSY = 3 * MS
_FEWEST_DATA_LINES = 4


class PretendedBusyFlag:
    """Every line that could be DB7 is high for a while, and then low.

    released: the lines that the host has driven, and now leaves alone.
    """

    def __init__(self, power_on_wait: int) -> None:
        self.released = 0
        self._earliest = power_on_wait
        self._driven = self._high = self._pulsed = 0
        self._until: int | None = None

    def take(self, lines: LineChange) -> None:
        if lines.driven & ~self._driven and (self._until or 0) <= lines.time:
            self._until = None
        self.released = (self.released | self._driven) & ~lines.driven
        self._pulsed |= self._high & ~lines.levels
        self._driven, self._high = lines.driven, lines.levels & lines.driven

    def sense(self, time: int, route: Route | None) -> tuple[int, int]:
        """As `Buses.sense`. A button's pin that was once an output is left to its pull-up."""
        lines = self.released
        if route:
            data = [line for pin, line in route.wiring.items() if pin.startswith("d")]
            lines &= 0 if route.adapter else sum(1 << line for line in data)
        elif lines.bit_count() < _FEWEST_DATA_LINES and not self._high & self._pulsed:
            lines = 0  # nothing that could be E is high
        if lines and self._until is None:
            self._until = max(time, self._earliest) + _BUSY
        return lines, lines * (time < (self._until or 0))
