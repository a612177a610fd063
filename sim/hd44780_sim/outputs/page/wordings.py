"""What the lines of the log say. A run repeats itself, so a line only has its wording's number."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.checker.words import DATA_WRITE, INSTRUCTION
from hd44780_sim.common.events import Fate, Transfer
from hd44780_sim.common.instructions import INSTRUCTIONS, Op

from ..log import REFUSED, Counter, in_words

if TYPE_CHECKING:
    from hd44780_fonts import Font

# What a line wrote: a DDRAM cell, or one of these.
CGRAM_TARGET = 0x80  # plus the address
ALL_CELLS = 0xFF
NO_TARGET = -1


class Wording(NamedTuple):
    """strobes: how many had begun by the line's time."""

    controller: int
    verb: str
    value: str
    meaning: str
    target: int
    is_refused: bool = False
    strobes: int = 0


class Wordings:
    """of_transfer: the number for a transfer's fields, and the registers as they stood."""

    def __init__(self, font: Font) -> None:
        self._font = font
        self._numbers: dict[Wording, int] = {}
        self.all: list[Wording] = []
        self.of_transfer = lru_cache(maxsize=1 << 15)(self._of_transfer)

    def of_reset(self, controller: int) -> int:
        return self._number(Wording(controller, "reset", "--", "Reset by rst", ALL_CELLS))

    def _of_transfer(
        self,
        controller: int,
        kind: int,
        byte: int,
        fate: Fate,
        is_half: bool,
        counter: int,
        in_cgram: bool,
        two_lines: bool,
        eight_bit: bool,
    ) -> int:
        is_refused, target = fate in REFUSED, NO_TARGET
        if kind == DATA_WRITE and not is_refused:
            target = counter + CGRAM_TARGET * in_cgram
        elif kind == INSTRUCTION and not is_refused and INSTRUCTIONS[byte].op is Op.CLEAR:
            target = ALL_CELLS
        transfer = Transfer(0, controller, kind, byte, fate, is_half)
        words = in_words(transfer, Counter(counter, in_cgram, two_lines), self._font)
        strobes = 1 if eight_bit or is_refused else 2
        return self._number(Wording(controller, *words, target, is_refused, strobes))

    def _number(self, wording: Wording) -> int:
        if wording not in self._numbers:
            self._numbers[wording] = len(self.all)
            self.all.append(wording)
        return self._numbers[wording]
