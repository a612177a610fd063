"""Text files as people save them, read a block of whole lines at a time."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_LINE_LENGTH

_BLOCK = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = "[\udc80-\udcff]+"
_CONTROL = "[\x00-\x08\x0e-\x19]"


def encoding_of(head: bytes) -> str:
    """The encoding of a file that starts with these bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _from_windows(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _without_colours(text: str) -> str:
    """What was saved from a terminal may have its colour codes."""
    return re.sub("\x1b\\[[0-9;]*[mK]", "", text) if "\x1b" in text else text


class TextFile:
    """A text file that can be read any number of times.

    not_utf8: some bytes read so far were not UTF-8, and were taken as Windows-1252.
    """

    def __init__(self, path: Path, source: str) -> None:
        self._path = path
        self._source = source
        self._fraction = 0.0
        self.not_utf8 = False

    def progress(self) -> float:
        """How far the latest reading has come, from 0 to 1."""
        return self._fraction

    def blocks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first. Every line ends in a newline."""
        number, rest = 1, ""
        for piece in self._pieces():
            text = rest + piece
            end = text.rfind("\n") + 1
            if (text.find("\n") if end else len(text)) > MAX_LINE_LENGTH:
                raise InputError(
                    f"{self._source}:{number}: the line is longer than the limit of "
                    f"{MAX_LINE_LENGTH:,} characters"
                )
            rest = text[end:]
            if end:
                yield number, _without_colours(text[:end])
                number += text.count("\n")
        if rest:
            yield number, _without_colours(rest) + "\n"

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, without its end."""
        return chain.from_iterable(
            enumerate(block[:-1].split("\n"), number) for number, block in self.blocks()
        )

    def _pieces(self) -> Iterator[str]:
        with self._path.open("rb") as file:
            size = max(os.fstat(file.fileno()).st_size, 1)
            encoding = encoding_of(file.read(512))
            file.seek(0)
            errors = "surrogateescape" if encoding == "utf-8" else "strict"
            with io.TextIOWrapper(file, encoding, errors) as text:
                first = True
                while piece := self._read(text, encoding):
                    if "\0" in piece or (first and re.search(_CONTROL, piece[:512])):
                        raise InputError(f"{self._source}: holds binary data where text should be")
                    first = False
                    self._fraction = min(file.tell() / size, 1.0)
                    yield self._cleaned(piece)

    def _read(self, text: io.TextIOBase, encoding: str) -> str:
        try:
            return text.read(_BLOCK)
        except UnicodeError:
            raise InputError(
                f"{self._source}: starts as {encoding.upper()} text, but is damaged or cut off"
            ) from None

    def _cleaned(self, piece: str) -> str:
        if not piece.isascii():
            piece, replaced = re.subn(_NOT_UTF8, _from_windows, piece)
            self.not_utf8 |= replaced > 0
        # Files joined end to end have byte-order marks within; DOS tools end a file with Ctrl-Z.
        return piece.replace("\ufeff", "").replace("\x1a", "")
