"""The ROMs that ship in this package."""

import os
from functools import cache

from .glyphs import FontError, Glyphs, quoted
from .text_format import read_text

DESCRIPTIONS = {
    "japanese": "Hitachi's A00 ROM: katakana, a few Greek letters and tall glyphs",
    "a02": "Hitachi's A02 ROM: Latin-1, Cyrillic capitals and symbols",
    "european": "the clones' European ROM: accented letters, Greek and mathematics",
    "cyrillic": "the clones' English-Russian ROM",
    "hebrew": "the A00 ROM with 27 model-drawn Hebrew letters at A0-BA",
}
FONT_NAMES = tuple(DESCRIPTIONS)


def built_in_name(name: str) -> str | None:
    """The built-in font that a name means, in any case, if there is one."""
    name = name.strip().lower()
    return "japanese" if name == "a00" else name if name in FONT_NAMES else None


@cache
def _read(name: str) -> Glyphs:
    # Importing importlib.resources takes longer than reading a font.
    path = os.path.join(os.path.dirname(__file__), "roms", f"{name}.txt")
    with open(path, encoding="utf-8") as lines:
        return read_text(lines, built_in_glyphs)


def built_in_glyphs(name: str) -> Glyphs:
    """A built-in font's glyphs."""
    known = built_in_name(name)
    if known is None:
        raise FontError(f"there is no font {quoted(name)}; the fonts are {', '.join(FONT_NAMES)}")
    return _read(known)
