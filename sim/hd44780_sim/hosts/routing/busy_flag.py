"""An answer for a host that polls a bus whose lines are not yet told apart."""

from hd44780_sim.common.units import MS, US

from .held import LineChange

# Longer than Clear takes, and than any other instruction, so the host never goes on too soon.
_LONG, _SHORT = 3 * MS, 100 * US


class PretendedBusyFlag:
    """Every line that could be DB7 is high for a while, and then low.

    released: the lines that the host has driven, and now leaves alone.
    """

    def __init__(self, power_on_wait: int) -> None:
        self.released = 0
        self._earliest = power_on_wait
        self._driven = self._high = self._pulsed = 0
        self._until: int | None = None
        self._words: set[int] = set()  # the levels at each fall of a line, since the last read

    @property
    def is_reading(self) -> bool:
        return self.released.bit_count() >= 4

    def take(self, lines: LineChange) -> None:
        if lines.driven & ~self._driven and (self._until or 0) <= lines.time:
            self._until = None
        if self._high & ~lines.levels and not self.is_reading and len(self._words) < 256:
            self._words.add(self._high)
        self.released = (self.released | self._driven) & ~lines.driven
        self._pulsed |= self._high & ~lines.levels
        self._driven, self._high = lines.driven, lines.levels & lines.driven

    def sense(self, time: int, has_route: bool) -> tuple[int, int]:
        """As `Buses.sense`. A button's pin that was once an output is left to its pull-up."""
        lines = self.released
        if not self.is_reading and (has_route or not self._high & self._pulsed):
            return 0, 0  # nothing that could be E is high
        if self._until is None:
            # Clear and Home raise one line alone, after a nibble of none if there are four.
            ones = {(word & lines).bit_count() for word in self._words}
            may_be_slow = 1 in ones if lines.bit_count() >= 8 else 0 in ones
            is_long = may_be_slow or not self.is_reading
            self._until = max(time, self._earliest) + (_LONG if is_long else _SHORT)
            self._words.clear()
        return lines, lines * (time < self._until)
