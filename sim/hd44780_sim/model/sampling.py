"""The two front ends that look at the pins only at clock edges."""

from collections import deque

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import DB, RS, RST, RW, E
from hd44780_sim.common.units import NS, SECOND

_BUS = DB | RS | RW | E
_PINS = _BUS.bit_length()
_SPIKE = 20 * NS
_SLOWEST_FILTER_HZ = 37_500_000


class Synchronous:
    """Believes every sample."""

    def __init__(self) -> None:
        self._last = 0

    def is_settled(self, pins: int) -> bool:
        """Whether more edges with these pins would change nothing."""
        return pins == self._last or bool(pins & RST and not self._last)

    def edge(self, pins: int) -> int | None:
        """Let an edge pass. If it is a strobe, give the pins that it uses."""
        before, self._last = self._last, 0 if pins & RST else pins
        return before if before & E and not pins & E else None

    def seen(self, pins: int) -> int:
        """RS, R/W and E as a read goes by them."""
        return pins


class Filtered:
    """Believes the majority of the recent samples. Its methods are those of `Synchronous`."""

    def __init__(self, clock_hz: int) -> None:
        if clock_hz < _SLOWEST_FILTER_HZ:
            raise InputError(
                f"the filtered bus needs a clock of at least {_SLOWEST_FILTER_HZ} Hz, "
                f"not {clock_hz} Hz"
            )
        self._n = n = -(-_SPIKE * clock_hz // SECOND)
        self._samples = deque([0] * (2 * n + 1), maxlen=2 * n + 1)
        self._levels = deque([0] * (n + 2), maxlen=n + 2)  # after each of the last edges

    def is_settled(self, pins: int) -> bool:
        return {*self._samples, *self._levels} == {pins & _BUS}

    def edge(self, pins: int) -> int | None:
        levels = self._levels
        strobe = levels[0] if levels[-2] & E and not levels[-1] & E else None
        columns = ([sample & 1 << bit for sample in self._samples] for bit in range(_PINS))
        levels.append(sum(sorted(column)[self._n] for column in columns))
        self._samples.append(pins & _BUS)
        return strobe

    def seen(self, pins: int) -> int:
        return self._levels[-1] if pins & (E | RW) else self._levels[-1] & ~E
