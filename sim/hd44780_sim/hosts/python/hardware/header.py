"""The names of a host's pins, and which of them `--pins` puts on which of the module's."""

import re

from hd44780_sim.adapters.wires import NEEDED, PINS, Wiring, four_lines
from hd44780_sim.common.errors import InputError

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

_ALIASES = {
    **{f"db{line}": f"d{line}" for line in range(8)},
    "en": "e",
    "e1": "e",
    "enable": "e",
    "r/w": "rw",
    "backlight": "bl",
    "light": "bl",
}
LOW_LINES = ("d0", "d1", "d2", "d3")
_NUMBERED = re.compile(r"(?:board\.)?(?:(gpio|gp|bcm|io|d)|(pin|board))?(\d{1,3})", re.ASCII)
_EXAMPLE = "as in rs=22,e=17,d4=25,d5=24,d6=23,d7=18"


def parse_pins(text: str) -> dict[str, str]:
    """Each signal's pin, from the text of `--pins`."""
    pins: dict[str, str] = {}
    for item in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text))):
        signal, _, pin = item.lower().partition("=")
        signal = _ALIASES.get(signal, signal)
        if signal not in PINS:
            raise InputError(f"--pins: {item!r} names no signal; they are {', '.join(PINS)}")
        if signal in pins:
            raise InputError(f"--pins: {signal} is given twice")
        if not re.fullmatch(r"[a-z_.]*\d{1,3}", pin, re.ASCII):
            raise InputError(f"--pins: {item!r} names no pin; write 22, GPIO22 or PIN15")
        pins[signal] = pin
    needed = NEEDED + (LOW_LINES if pins.keys() & LOW_LINES else ())
    if absent := [signal for signal in needed if signal not in pins]:
        raise InputError(f"--pins lacks {', '.join(absent)}; give them all, {_EXAMPLE}")
    if {"bl", "bl_n"} <= pins.keys():
        raise InputError("--pins: give bl or bl_n, not both")
    return pins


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

    def wiring(self, pins: dict[str, str]) -> Wiring:
        """Each signal's line, now that it is known how the program counts its pins."""
        signals: dict[int, str] = {}
        for signal, name in pins.items():
            try:
                line = self.line(name)
            except ValueError as where:
                raise InputError(f"--pins: {signal} is on {where}") from None
            if line in signals:
                raise InputError(f"--pins: {signals[line]} and {signal} are both on GPIO {line}")
            signals[line] = signal
        return {signal: line for line, signal in signals.items()}
