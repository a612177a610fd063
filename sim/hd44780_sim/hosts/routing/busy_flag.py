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
        self._asked = self._read_with = 0  # the lines that were last read, and those high then
        self._risen = 0  # since the host took the first of those back
        self._until: int | None = None
        self._words: set[int] = set()  # the levels at each fall of a line, since the last read

    @property
    def is_reading(self) -> bool:
        return self.released.bit_count() >= 4

    def take(self, lines: LineChange) -> None:
        fallen, is_driving = self._high & ~lines.levels, bool(lines.driven & self._asked)
        # Only a write makes it busy again. A host may take its lines back between two reads.
        if fallen & self._risen & self._read_with and is_driving:
            self._until = None
        self._risen = (self._risen | lines.levels & ~self._high) * is_driving
        if fallen and not self.is_reading and len(self._words) < 256:
            self._words.add(self._high)
        self.released = (self.released | self._driven) & ~lines.driven
        self._pulsed |= fallen
        self._driven, self._high = lines.driven, lines.levels & lines.driven

    def sense(self, time: int, has_route: bool) -> tuple[int, int]:
        """As `Buses.sense`. A button's pin that was once an output is left to its pull-up."""
        lines = self.released
        if not lines:
            return 0, 0  # it is writing, which must not pass for a read
        if not self.is_reading and (has_route or not self._high & self._pulsed):
            return 0, 0  # nothing that could be E is high
        # It may be asked again after E has fallen, and E must not be forgotten then.
        self._asked = lines
        self._read_with = self._high | (0 if self._until is None else self._read_with)
        if self._until is None:
            # Clear and Home raise one line alone, after a nibble of none if there are four.
            ones = {(word & lines).bit_count() for word in self._words}
            may_be_slow = 1 in ones if lines.bit_count() >= 8 else 0 in ones
            is_long = may_be_slow or not self.is_reading
            self._until = max(time, self._earliest) + (_LONG if is_long else _SHORT)
            self._words.clear()
        return lines, lines * (time < self._until)
