"""A second E on the same data lines, which a module with one controller leaves unconnected."""

from hd44780_sim.adapters.wires import Wiring

# Enough of a start-up to hold a change on the data lines, whatever the bus's width.
_STROBES = 6


class SecondEnable:
    """A line is one if its first strobes carry what E's did, as one driver starts both chips.

    watched: the lines whose falls must still be taken.
    """

    def __init__(self, wiring: Wiring) -> None:
        self._enable = wiring["e"]
        self._bus = sum(1 << line for pin, line in wiring.items() if pin == "rs" or pin[0] == "d")
        self.watched = ~sum({1 << line for pin, line in wiring.items() if pin != "e"})
        self._carried: dict[int, list[int]] = {}

    def take(self, before: int, levels: int, driven: int) -> None:
        fallen = before & ~levels & self.watched if driven & self._bus == self._bus else 0
        for line in range(fallen.bit_length()):
            if fallen >> line & 1:
                carried = self._carried.setdefault(line, [])
                carried.append(before & self._bus)
                if len(carried) == _STROBES:
                    self.watched &= ~(1 << line)

    @property
    def line(self) -> int | None:
        start_up = self._carried.get(self._enable, [])
        if len(start_up) < _STROBES or len(set(start_up)) == 1:
            return None
        others = (line for line in self._carried if line != self._enable)
        return next((line for line in others if self._carried[line] == start_up), None)
