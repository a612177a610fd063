"""Our own font format, in which a reader sees the dots and a diff shows a changed one."""

import re
from collections.abc import Callable, Iterable

from .glyphs import (
    BLANK,
    HEIGHT,
    ROM_CODES,
    WIDTH,
    FontError,
    Glyph,
    Glyphs,
    can_name_a_glyph,
    quoted,
)

SIGNATURE = "hd44780-font"
_VERSION = "1"
_MOST_SPELLINGS = 32
_LONGEST_SPELLING = 4

_DRAWN = [f"{bits:05b}".replace("0", ".").replace("1", "#") for bits in range(1 << WIDTH)]
_BITS = {drawn: bits for bits, drawn in enumerate(_DRAWN)}


def _spelling(word: str) -> str:
    if "\ufffd" in word:
        raise FontError("a character here is damaged; save the file as UTF-8")
    text = word
    if word[:2] in ("U+", "u+"):
        numbers = word.upper().split("U+")[1:]
        if not all(re.fullmatch(r"(10|[0-9A-F])?[0-9A-F]{4}", number) for number in numbers):
            raise FontError(f"{quoted(word)} is not a code point such as U+00E9")
        text = "".join(chr(int(number, 16)) for number in numbers)
    if len(text) > _LONGEST_SPELLING:
        raise FontError(f"{quoted(word)} is too long; put spaces between a glyph's characters")
    if not can_name_a_glyph(text):
        raise FontError(f"{quoted(word)} is a control character, which cannot name a glyph")
    return text


class _Reader:
    def __init__(self, find_base: Callable[[str], Glyphs]) -> None:
        self.base: Glyphs = {}
        self.drawn: dict[int, tuple[bytearray, tuple[str, ...]]] = {}
        self.started = self.ended = False
        self._find_base = find_base
        self._rows: bytearray | None = None

    def take(self, line: str) -> None:
        if self.ended:
            raise FontError(f"{quoted(line)} comes after `end`")
        if line in _BITS and self._rows is not None:
            if len(self._rows) == HEIGHT:
                raise FontError(f"a glyph has at most {HEIGHT} rows")
            self._rows.append(_BITS[line])
            return
        keyword, *words = line.split()
        keyword = keyword.lower()
        if not self.started:
            self._start(keyword, " ".join(words))
        elif keyword == "code" and words:
            self._begin_glyph(words[0], words[1:])
        elif keyword == "base" and len(words) == 1:
            if self.base or self.drawn:
                raise FontError("`base` comes once, before the first glyph")
            self.base = self._find_base(words[0])
        elif keyword == "end" and not words:
            self.ended = True
        elif line in _BITS:
            raise FontError("dots need a line such as `code 41 A` above them")
        else:
            raise FontError(
                f"{quoted(line)} is not a row of five dots such as .###. or a line such as "
                "`code 41 A`, `base japanese` or `end`; comments start with ;"
            )

    def _start(self, keyword: str, version: str) -> None:
        if keyword != SIGNATURE or not version:
            raise FontError(f"a font starts with the line `{SIGNATURE} {_VERSION}`")
        if version != _VERSION:
            raise FontError(f"this release reads format {_VERSION}, not {quoted(version)}")
        self.started = True

    def _begin_glyph(self, number: str, words: list[str]) -> None:
        if not re.fullmatch(r"(0[xX])?[0-9a-fA-F]{1,2}", number):
            raise FontError(f"{quoted(number)} is not a code; write two hex digits, 10 to FF")
        code = int(number, 16)
        if code not in ROM_CODES:
            raise FontError(f"code {code:02X} shows CGRAM; the ROM's codes are 10 to FF")
        if code in self.drawn:
            raise FontError(f"code {code:02X} is drawn twice")
        if len(words) > _MOST_SPELLINGS:
            raise FontError(f"a glyph has at most {_MOST_SPELLINGS} characters")
        self._rows = bytearray()
        self.drawn[code] = self._rows, tuple(map(_spelling, words))


def read_text(lines: Iterable[str], find_base: Callable[[str], Glyphs]) -> Glyphs:
    """Parse a font. `find_base` gives the glyphs of the font that a `base` line names."""
    reader = _Reader(find_base)
    number = 0
    for number, padded in enumerate(lines, 1):
        line = padded.strip()
        if line and line[0] != ";":
            try:
                reader.take(line)
            except FontError as error:
                raise FontError(f"line {number}: {error}") from None
    if not reader.ended:
        raise FontError(f"line {number}: the file stops before the line `end`; is it cut off?")
    drawn = {
        code: Glyph(bytes(rows).ljust(HEIGHT, b"\0"), spellings)
        for code, (rows, spellings) in reader.drawn.items()
    }
    return {**reader.base, **drawn}


def _written(spelling: str) -> str:
    import unicodedata

    visible = all(unicodedata.category(each)[0] in "LNPS" for each in spelling)
    if visible and "\ufffd" not in spelling and spelling[:2].upper() != "U+":
        return spelling
    return "".join(f"U+{ord(each):04X}" for each in spelling)


def write_text(glyphs: Glyphs, comments: Iterable[str]) -> str:
    """A whole font, with eight rows a glyph, or eleven for a tall one."""
    lines = [f"{SIGNATURE} {_VERSION}", *(f"; {comment}".rstrip() for comment in comments)]
    for code, glyph in sorted(glyphs.items()):
        if glyph != BLANK:
            rows = glyph.rows if any(glyph.rows[8:]) else glyph.rows[:8]
            lines += ["", " ".join([f"code {code:02X}", *map(_written, glyph.spellings)])]
            lines += [_DRAWN[row] for row in rows]
    return "\n".join([*lines, "", "end", ""])
