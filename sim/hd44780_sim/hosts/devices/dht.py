"""A DHT22 or DHT11, which sends humidity and temperature as pulses on one line."""

from bisect import bisect_right
from itertools import accumulate

from ...common.units import US

# Aosong's typical times, in µs. A bit is a low, then a high whose length gives its value.
_REPLY_DELAY, _REPLY_HALF, _BIT_LOW, _BIT_HIGH = 30, 80, 50, (26, 70)
# The least time for which the host must pull the line low, the data, and what it means.
_KINDS = {
    "dht22": (800 * US, (*divmod(456, 256), *divmod(234, 256)), "23.4 °C and 45.6%"),
    "dht11": (18_000 * US, (45, 0, 23, 0), "23 °C and 45%"),
}


class Dht:
    """line: the host's, which has a pull-up. note: for the report."""

    def __init__(self, name: str, line: int) -> None:
        self.line = line
        self._start_pulse, data, reading = _KINDS[name]
        self.data = bytes([*data, sum(data) & 0xFF])
        self.note = f"The {name.upper()} is simulated: it always reads {reading}."
        self._low_since: int | None = None
        self._edges: list[int] = []  # of the latest reply; the first is a fall

    def drive(self, time: int, is_low: bool) -> None:
        """Take what the host does with the line."""
        if is_low and self._low_since is None:
            self._low_since, self._edges = time, []
        elif not is_low and self._low_since is not None:
            if time - self._low_since >= self._start_pulse:
                bits = (byte >> at & 1 for byte in self.data for at in range(7, -1, -1))
                pulses = (each for bit in bits for each in (_BIT_LOW, _BIT_HIGH[bit]))
                spans = _REPLY_DELAY, _REPLY_HALF, _REPLY_HALF, *pulses, _BIT_LOW
                self._edges = [time + at * US for at in accumulate(spans)]
            self._low_since = None

    def level(self, time: int) -> int:
        return 1 - bisect_right(self._edges, time) % 2

    def next_edge(self, time: int) -> int | None:
        """When the level next changes, unless the host interrupts."""
        at = bisect_right(self._edges, time)
        return self._edges[at] if at < len(self._edges) else None
