"""Adobe's Glyph Bitmap Distribution Format, which font editors read and write."""

import re
from collections.abc import Iterable

from .glyphs import HEIGHT, ROM_CODES, WIDTH, FontError, Glyph, Glyphs, can_name_a_glyph, quoted

SIGNATURE = "STARTFONT"
_ASCENT = 7
_LONGEST_ROW = 64  # hex digits


def _numbers(keyword: str, words: list[str], count: int) -> list[int]:
    if len(words) < count or not all(re.fullmatch(r"[-+]?[0-9]{1,9}", w) for w in words[:count]):
        wanted = "a whole number" if count == 1 else f"{count} whole numbers"
        raise FontError(f"{keyword} needs {wanted}, not {quoted(' '.join(words))}")
    return [int(word) for word in words[:count]]


def _codec(registry: str, encoding: str) -> str | None:
    """Python's name for the font's character set, if that gives its codes a meaning."""
    charset = f"{registry}-{encoding}".lower()
    if charset.startswith("iso10646"):
        return "latin-1"
    known = re.fullmatch(r"(?:microsoft-|ibm-)?(iso8859-\d{1,2}|koi8-[ru]|cp\d{3,4})", charset)
    return known[1] if known else None


class _Reader:
    def __init__(self) -> None:
        self.glyphs: dict[int, Glyph] = {}
        self.ended = False
        self._charset = {"CHARSET_REGISTRY": "", "CHARSET_ENCODING": ""}
        self._ascent: int | None = None
        self._font_box: list[int] | None = None
        self._title: str | None = None  # of the glyph being read
        self._code: int | None = None
        self._box: list[int] | None = None
        self._bitmap: list[str] | None = None

    def take(self, keyword: str, words: list[str]) -> None:
        if self._title is not None:
            self._take_in_glyph(keyword, words)
        elif keyword == "STARTCHAR":
            self._title = " ".join(words)
            self._code, self._box, self._bitmap = None, self._font_box, None
        elif keyword == "FONTBOUNDINGBOX":
            self._font_box = _numbers(keyword, words, 4)
        elif keyword == "FONT_ASCENT":
            (self._ascent,) = _numbers(keyword, words, 1)
        elif keyword in self._charset:
            self._charset[keyword] = "".join(words).strip('"')
        elif keyword in ("ENCODING", "BBX", "BITMAP", "ENDCHAR"):
            raise FontError(f"{keyword} has no STARTCHAR before it")
        elif keyword == "ENDFONT":
            self.ended = True

    def _take_in_glyph(self, keyword: str, words: list[str]) -> None:
        if keyword == "ENDCHAR":
            self._end_glyph()
            self._title = None
        elif keyword in ("STARTCHAR", "ENDFONT"):
            raise FontError("the glyph above has no ENDCHAR")
        elif self._bitmap is not None:
            if words or not re.fullmatch(rf"[0-9A-F]{{1,{_LONGEST_ROW}}}", keyword):
                raise FontError(f"{quoted(' '.join([keyword, *words]))} is not a row of hex digits")
            self._bitmap.append(keyword)
        elif keyword == "ENCODING":
            (self._code,) = _numbers(keyword, words, 1)
            if self._code == -1 and words[1:]:  # a code outside Adobe's own encoding follows
                (self._code,) = _numbers(keyword, words[1:], 1)
        elif keyword == "BBX":
            self._box = _numbers(keyword, words, 4)
        elif keyword == "BITMAP":
            self._bitmap = []

    def _end_glyph(self) -> None:
        code = self._code
        if code is None:
            raise FontError("this glyph has no ENCODING")
        if code in self.glyphs:
            raise FontError(f"ENCODING {code} is drawn twice")
        if code in ROM_CODES:
            name = self._name(code)
            self.glyphs[code] = Glyph(self._rows(code), (name,) if name else ())

    def _rows(self, code: int) -> bytes:
        if self._font_box is None or self._box is None:
            raise FontError("the font has no FONTBOUNDINGBOX before its glyphs")
        width, height, left, bottom = self._box
        bitmap = self._bitmap or []
        if len(bitmap) != height:
            raise FontError(f"ENCODING {code} has {len(bitmap)} rows, but its BBX says {height}")
        ascent = self._font_box[1] + self._font_box[3] if self._ascent is None else self._ascent
        rows = bytearray(HEIGHT)
        for y, digits in enumerate(bitmap, ascent - bottom - height):
            dots = f"{int(digits, 16):0{4 * len(digits)}b}"[:width]
            for x in (x for x, dot in enumerate(dots, left) if dot == "1"):
                if not (0 <= x < WIDTH and 0 <= y < HEIGHT):
                    raise FontError(
                        f"ENCODING {code} has a dot in column {x + 1}, row {y + 1}; "
                        f"a glyph has {WIDTH} columns and {HEIGHT} rows"
                    )
                rows[y] |= 1 << (WIDTH - 1 - x)
        return bytes(rows)

    def _name(self, code: int) -> str:
        pattern = r"(?:uni|u|U\+)((?:10|[0-9A-F])?[0-9A-F]{4})(?:\..*)?"
        name = ""
        if match := re.fullmatch(pattern, self._title or ""):
            name = chr(int(match[1], 16))
        elif codec := _codec(*self._charset.values()):
            try:
                name = bytes([code]).decode(codec)
            except (LookupError, UnicodeError):
                return ""
        return name if can_name_a_glyph(name) else ""


def read_bdf(lines: Iterable[str]) -> Glyphs:
    """The glyphs whose ENCODING is a ROM code, with the font's ascent as the top of the cell."""
    reader = _Reader()
    number = 0
    for number, line in enumerate(lines, 1):
        keyword, *words = line.split() or ["COMMENT"]
        try:
            if keyword.upper() != "COMMENT":
                reader.take(keyword.upper(), words)
        except FontError as error:
            raise FontError(f"line {number}: {error}") from None
        if reader.ended:
            if not reader.glyphs:
                raise FontError("no glyph has an ENCODING from 16 to 255, the ROM's codes")
            return reader.glyphs
    raise FontError(f"line {number}: the file stops before ENDFONT; is it cut off?")


def _title(code: int, glyph: Glyph) -> str:
    if glyph.name is None:
        return f"code{code:02X}"
    point = ord(glyph.name)
    return f"uni{point:04X}" if point <= 0xFFFF else f"u{point:X}"


def write_bdf(name: str, glyphs: Glyphs, comments: Iterable[str]) -> str:
    """A font whose ENCODINGs are the ROM's codes, and whose glyph names give the characters."""
    family = re.sub(r"[^A-Za-z0-9]", "_", name)
    box = f"{WIDTH} {HEIGHT} 0 {_ASCENT - HEIGHT}"
    lines = [
        f"{SIGNATURE} 2.1",
        *(f"COMMENT {comment}" for comment in comments),
        f"FONT -HD44780-{family}-Medium-R-Normal--{HEIGHT}-{HEIGHT}0-72-72-C-60-Misc-FontSpecific",
        f"SIZE {HEIGHT} 72 72",
        f"FONTBOUNDINGBOX {box}",
        "STARTPROPERTIES 4",
        f"FONT_ASCENT {_ASCENT}",
        f"FONT_DESCENT {HEIGHT - _ASCENT}",
        'CHARSET_REGISTRY "Misc"',
        'CHARSET_ENCODING "FontSpecific"',
        "ENDPROPERTIES",
        f"CHARS {len(glyphs)}",
    ]
    titles = set()
    for code, glyph in sorted(glyphs.items()):
        title = _title(code, glyph)
        lines += [
            f"STARTCHAR {title}.{code:02X}" if title in titles else f"STARTCHAR {title}",
            f"ENCODING {code}",
            f"SWIDTH {(WIDTH + 1) * 1000 // HEIGHT} 0",
            f"DWIDTH {WIDTH + 1} 0",
            f"BBX {box}",
            "BITMAP",
            *(f"{row << 8 - WIDTH:02X}" for row in glyph.rows),
            "ENDCHAR",
        ]
        titles.add(title)
    return "\n".join([*lines, "ENDFONT", ""])
