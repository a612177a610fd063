"""What every file format reads and writes: a ROM as a table of glyphs."""

from collections.abc import Mapping
from typing import NamedTuple

WIDTH = 5
HEIGHT = 11
STRIDE = 16  # bytes a glyph in a ROM image
ROM_CODES = range(0x10, 0x100)  # lower codes show CGRAM


class FontError(ValueError):
    """A font is unknown or unreadable, or lacks a character. The message says which and where."""


class Glyph(NamedTuple):
    """The dots at one code, and the text that stands for them."""

    rows: bytes = bytes(HEIGHT)  # from the top; bit 4 is the leftmost dot
    spellings: tuple[str, ...] = ()  # each a character or a short sequence; the best first

    @property
    def name(self) -> str | None:
        """The first spelling that is one character."""
        return next((spelling for spelling in self.spellings if len(spelling) == 1), None)


BLANK = Glyph()
Glyphs = Mapping[int, Glyph]


def quoted(text: str) -> str:
    """A user's words, safe to print and short enough to read."""
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def can_name_a_glyph(text: str) -> bool:
    """False for control codes and the like, which would act on a terminal that showed them."""
    import unicodedata

    unfit = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return text.isprintable() or all(unicodedata.category(each) not in unfit for each in text)
