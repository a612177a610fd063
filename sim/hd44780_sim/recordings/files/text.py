"""Text files as people save them, read a block of whole lines at a time."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from hd44780_fonts.saved_text import encoding_of, text_of, without_marks
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_LINE_LENGTH

from .file import File

__all__ = ["blocks_of", "encoding_of", "for_compiler", "lines_of", "text_of"]


def for_compiler(content: bytes) -> bytes:
    """A source file with no byte-order mark, and one byte for each ASCII character."""
    is_wide = encoding_of(content).startswith(("utf-16", "utf-32"))
    return text_of(content).encode() if is_wide else content.removeprefix(codecs.BOM_UTF8)


def blocks_of(file: File, whole: str = "") -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each with the number of its first. Every line ends in a newline.

    While a live input is silent, the runs are empty.
    whole: the pattern of a line that then counts as whole without its newline.
    """
    decoder = codecs.getincrementaldecoder(file.encoding)("replace")
    decode = io.IncrementalNewlineDecoder(decoder, translate=True).decode
    number, rest = 1, ""
    for piece in file.pieces():
        text = rest + decode(piece)
        if "\0" in text:
            raise InputError(f"{file.source}: holds binary data where text should be")
        end = text.rfind("\n") + 1
        if (text.find("\n") if end else len(text)) > MAX_LINE_LENGTH:
            raise InputError(
                f"{file.source}:{number}: the line is longer than the limit of "
                f"{MAX_LINE_LENGTH:,} characters"
            )
        rest, file.is_at_rest = text[end:], False
        if end:
            yield number, without_marks(text[:end])
            number += text.count("\n")
        elif not piece:
            if rest and re.fullmatch(whole, rest):
                yield number, f"{rest}\n"
                rest = ""
            file.is_at_rest = not rest
            yield number, ""
    if rest := without_marks(rest + decode(b"", final=True)):
        yield number, rest.removesuffix("\n") + "\n"


def lines_of(file: File) -> Iterator[tuple[int, str]]:
    """Each line with its number, without its end."""
    return chain.from_iterable(
        enumerate(block.split("\n")[:-1], number) for number, block in blocks_of(file)
    )
