"""R/W, which looks like any idle line until the host first reads. By then an answer is due."""

from hd44780_sim.adapters.wires import Wiring

from .held import LineChange


class FirstRead:
    """Watches a wiring without R/W for a strobe in which the host has let go of the data lines.

    candidates: the lines that may yet be R/W. While none is `high`, changes need not be taken.
    """

    def __init__(self, wiring: Wiring) -> None:
        self._enables = sum(1 << wiring[pin] for pin in ("e", "e2") if pin in wiring)
        self._data = sum(1 << line for pin, line in wiring.items() if pin.startswith("d"))
        self.candidates = ~sum({1 << line for line in wiring.values()})
        self._risen: dict[int, int] = {}  # when each line that may be R/W rose, the latest last
        self.high = 0

    def take(self, lines: LineChange) -> tuple[int, int] | None:
        """R/W's line and the time at which it rose, if a read is beginning."""
        high = lines.levels & lines.driven
        if risen := high & ~self.high & self.candidates:
            line = risen.bit_length() - 1
            self._risen.pop(line, None)
            self._risen[line] = lines.time
        self.high = high
        if high & self._enables and lines.driven & self._data:
            self.candidates &= ~high
        elif high & self._enables:
            left = high & self.candidates
            return next(
                (each for each in reversed(self._risen.items()) if left >> each[0] & 1), None
            )
        return None
