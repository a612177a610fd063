"""The rules about custom characters."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..common.findings import Breach
from .tally import Tally
from .words import CGRAM_CODES, character, moment

if TYPE_CHECKING:
    from hd44780_fonts import Font

    from ..common.engine import ChipState

_FIRST_TEXT_CODE = 0x20
_UNUSED_BITS = 0xE0
_FEWEST_ROWS = 7  # of a glyph; the eighth is the cursor's
_FEWEST_LETTERS = 3
_RAN_ON = (
    ", past the end of the glyph that was being defined. Writes stay in CGRAM until Set DDRAM "
    "address, Clear or Home: send one of them after defining a glyph."
)
_LACKS_ITS_80 = (
    ". Instructions 40 to 7F choose CGRAM; to choose a place on the display, add 80 to its address."
)
_USUAL_MISTAKES = {
    0x00: "the zero that ends a string",
    0x09: "a tab",
    0x0A: "a line feed",
    0x0D: "a carriage return",
}


def _is_tall(state: ChipState) -> bool:
    return state.tall_font and not state.two_lines


def _glyph_addresses(code: int, tall: bool) -> range:
    start = (code & 6 if tall else code & 7) * 8
    return range(start, start + (11 if tall else 8))


class Glyphs:
    """Knows which rows of CGRAM were written, and which custom characters were shown.

    awaited: the custom characters that are in DDRAM and have not been on show.
    may_be_older: the input starts in mid-run, so a glyph may have been written before it.
    """

    def __init__(self, font: Font, tally: Tally) -> None:
        self._font = font
        self._tally = tally
        self._written: set[int] = set()
        self._shown: dict[int, tuple[int, range]] = {}
        self.awaited: set[int] = set()
        self.may_be_older = False
        # The time, byte and address that began a glyph which may never be finished.
        self._spill: tuple[int, int, int] | None = None
        self._letters: list[tuple[int, int, int]] = []  # likewise, the first written within a glyph
        self.select()

    def select(self) -> None:
        """The host has set an address, in CGRAM or to leave it."""
        if spill := self._spill:
            self._tally.add("cgram-selected", spill[0], lambda: self._went_astray(*spill))
        self._spill, self._has_text = None, False
        self._first_glyph: range | None = None
        self._ran_on = False
        self._sets_unused_bits = False

    def write_row(self, time: int, byte: int, state: ChipState) -> None:
        """The host writes to CGRAM, and `state` is from just before."""
        address = state.counter
        self._written.add(address)
        if self._first_glyph is None:
            self._first_glyph = _glyph_addresses(address // 8, _is_tall(state))
        self._ran_on |= address not in self._first_glyph
        # Some hosts write a solid row as FF, or invert their glyphs with `~`.
        is_padded = byte & _UNUSED_BITS == _UNUSED_BITS
        if not self._ran_on:
            self._sets_unused_bits |= is_padded
            if len(self._letters) < _FEWEST_LETTERS and bytes([byte]).isalnum():
                self._letters.append((time, byte, address))
            return
        rows = _glyph_addresses(address // 8, _is_tall(state))
        if byte >= _FIRST_TEXT_CODE and not (is_padded and self._sets_unused_bits):
            self._spill, self._has_text = None, True
            self._tally.add("cgram-selected", time, lambda: self._went_astray(time, byte, address))
        elif address == rows.start and byte < CGRAM_CODES and not self._has_text:
            self._spill = time, byte, address
        elif address - rows.start >= _FEWEST_ROWS - 1:
            self._spill = None

    def _went_astray(self, time: int, byte: int, address: int, why: str = _RAN_ON) -> str:
        return (
            f"The write of {character(byte, self._font)} at {moment(time)} seems meant for the "
            f"display, but went to CGRAM address {address:02X}{why}"
        )

    def write_code(self, code: int) -> None:
        """The host puts a custom character in DDRAM."""
        if code not in self._shown:
            self.awaited.add(code)

    def show(self, time: int, codes: bytes, state: ChipState) -> None:
        """These codes have been on the glass since `time`."""
        for code in self.awaited.intersection(codes):
            self.awaited.remove(code)
            self._shown[code] = (time, _glyph_addresses(code, _is_tall(state)))

    def conclusions(self) -> Iterator[Breach]:
        if self._spill and not self._tally.may_be_cut():
            yield Breach("cgram-selected", self._spill[0], self._went_astray(*self._spill))
        if len(self._letters) == _FEWEST_LETTERS and not (self._shown or self.awaited):
            first = self._letters[0]
            yield Breach("cgram-selected", first[0], self._went_astray(*first, _LACKS_ITS_80))
        for code, (time, addresses) in self._shown.items():
            if not self._written.isdisjoint(addresses):
                continue
            if self.may_be_older:
                self._tally.cannot_see("undefined-glyph")
                continue
            cure = (
                f"Define it with Set CGRAM address ({0x40 | addresses.start:02X}) and "
                f"{len(addresses)} rows of data."
            )
            if code in _USUAL_MISTAKES:
                cure += f" If it was meant as {_USUAL_MISTAKES[code]}, do not send it."
            yield Breach(
                "undefined-glyph",
                time,
                f"Code {code:02X}, on show from {moment(time)}, is a custom character whose glyph "
                f"was never written, so a real module shows random dots. {cure}",
            )
