"""The names of a host's pins."""

import re

from hd44780_sim.adapters.wires import four_lines

GPIO_COUNT = 28
# The place on the 40-pin header of GPIO 0, 1, 2...
HEADER_PLACES = (
    *(27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33),
    *(8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13),
)
# Adafruit's guide and luma.lcd agree on this one.
USUAL_WIRING = four_lines(25, 24, 23, 18, rs=22, e=17)
# A board's pins that have a name and no number get lines from here on.
FIRST_NAMED = 64

LOW_LINES = ("d0", "d1", "d2", "d3")
_NUMBERED = re.compile(r"(?:board\.)?(?:(gpio|gp|bcm|io|d)|(pin|board))?(\d{1,3})", re.ASCII)


class Header:
    """Turns names into lines, which are GPIO numbers, and back.

    counts_places: the program numbers its pins by their place on a Pi's header.
    is_pi: False for a microcontroller, which may have any pins.
    """

    def __init__(self) -> None:
        self.counts_places = False
        self.is_pi = True
        self._named: list[str] = []

    def line(self, name: str) -> int:
        """Raises a ValueError whose text says where the pin would be."""
        name = name.lower()
        match = _NUMBERED.fullmatch(name)
        if not match:
            if self.is_pi:
                raise ValueError(f"{name}, which a Raspberry Pi does not have")
            if name not in self._named:
                self._named.append(name)
            return FIRST_NAMED + self._named.index(name)
        number = int(match[3])
        if match[2] or (self.counts_places and not match[1]):
            if number not in HEADER_PLACES:
                raise ValueError(f"header pin {number}, which is no GPIO")
            return HEADER_PLACES.index(number)
        if number >= (count := GPIO_COUNT if self.is_pi else FIRST_NAMED):
            raise ValueError(f"GPIO {number}, but the header has 0 to {count - 1}")
        return number

    def name(self, line: int) -> str:
        if line >= FIRST_NAMED:
            return self._named[line - FIRST_NAMED].upper()
        if self.counts_places:
            return str(HEADER_PLACES[line]) if line < GPIO_COUNT else f"GPIO{line}"
        return str(line)
