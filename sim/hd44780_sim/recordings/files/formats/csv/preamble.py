"""Where a table's rows begin, below whatever titles, settings and headers it has."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from hd44780_sim.common.errors import InputError

from ...file import File
from ...text import blocks_of
from .cells import DELIMITERS, TIME_UNITS, is_value, split_row

TIME_WORDS = ("time", "timestamp", "t", "zeit", "temps", "tiempo")
SAMPLE_HEADER = re.compile(r"samples?([ _]?(number|no\.?|index|#))?")
RADIX = re.compile(r"(?i)\s*[\[(](hex|dec|bin)\w*[\])]$")

_MOST_PREAMBLE_LINES, _MOST_SETTINGS = 20_000, 60
_LONGEST_ROW = 20_000
_SAMPLE_ROWS, _MOST_IDLE_ROWS = 200, 100_000
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]|#N/A|#{3,}[,;\t] ?\d")


class Preamble(NamedTuple):
    """above: the lines before the rows, the nearest first. remarks: those that may state a fact.

    rows: the first ones, as cells.
    """

    first_line: int
    delimiter: str
    above: deque[str]
    remarks: list[str]
    rows: list[list[str]]


def is_comment(line: str, delimiter: str) -> bool:
    """Whether a line is a comment. sigrok's start with `;`, and so may a row of cells."""
    text = line.lstrip('" \t')
    if text.startswith(";") and delimiter == ";":
        return not is_row(split_row(line, delimiter))
    return text.startswith(("#", ";", "//", "%")) and not _SPREADSHEET_ERROR.match(text)


def is_row(cells: list[str]) -> bool:
    """Whether these are values, and not a header's names, which may be numbers too."""
    filled = [cell for cell in cells if cell]
    values = sum(map(is_value, filled))
    if values < 2 or 2 * values <= len(filled) or any(map(is_time_header, filled)):
        return False
    return len(filled) < 4 or filled != [str(number) for number in range(len(filled))]


def header_words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def is_time_header(name: str) -> bool:
    words = header_words(name)
    if not words or SAMPLE_HEADER.fullmatch(name.lower()) or words[:2] == ["x", "axis"]:
        return bool(words)
    return any(word in TIME_WORDS for word in words[:2]) or " ".join(words) in TIME_UNITS


def _first_lines(file: File) -> Iterator[tuple[int, str]]:
    """They end early if a live input falls silent among its rows."""
    line = ""
    for first, block in blocks_of(file):
        if not block and line[:1].isdecimal():
            return
        for number, line in enumerate(block.split("\n")[:-1], first):
            yield number, line[:_LONGEST_ROW]


def read_preamble(file: File) -> Preamble:
    lines = _first_lines(file)
    head = list(islice(lines, _MOST_SETTINGS))
    settings, rest = _count_settings([line for _, line in head]), chain(head, lines)
    above: deque[str] = deque(maxlen=_MOST_SETTINGS)
    remarks: list[str] = []
    for first_line, line in islice(rest, _MOST_PREAMBLE_LINES):
        if first_line > settings and (delimiter := _delimiter_of(line, above[0] if above else "")):
            break
        if re.search("(?i)sample ?rate|channels|libsigrok", line) and len(remarks) < 20:
            remarks.append(line)
        if line.strip(' \t;,"') and not re.fullmatch(r"[^,;:]+: \S+ \S+( [AD]C)?|FRAME-\w+", line):
            above.appendleft(line)
    else:
        raise InputError(
            f"{file.source}: has no rows of logic levels; a CSV capture has a column for each "
            "channel"
        )
    sample = [line, *(line for _, line in islice(rest, _SAMPLE_ROWS))]
    if len(idle := {each.partition(delimiter)[2] for each in sample}) == 1:  # wait for a change
        later = (each for _, each in islice(rest, _MOST_IDLE_ROWS))
        sample += islice((x for x in later if x.partition(delimiter)[2] not in idle), _SAMPLE_ROWS)
    rows = [split_row(line, delimiter) for line in sample if not is_comment(line, delimiter)]
    return Preamble(first_line, delimiter, above, remarks, [row for row in rows if any(row)])


def _count_settings(lines: list[str]) -> int:
    """An oscilloscope's, such as `Vertical Scale,2,2,2`, look like rows, but a header follows."""
    for count, line in enumerate(lines):
        first = split_row(re.split("[,;\t]", line)[0], ",")[:1] or [""]
        if is_value(first[0]):
            break
        if is_time_header(first[0]) and len(header_words(first[0])) < 3:
            following = split_row(re.split("[,;\t]", "".join(lines[count + 1 : count + 2]))[0], ",")
            if any(map(is_value, following)):
                return count
    return 0


def _delimiter_of(line: str, header: str) -> str:
    """The delimiter under which a line is a row of values, if there is one."""
    for delimiter in DELIMITERS:
        if delimiter in line and not is_comment(line, delimiter):
            cells, names = split_row(line, delimiter), split_row(header, delimiter)
            for at, name in enumerate(names[: len(cells)]):
                if RADIX.search(name) and re.fullmatch(r"(?i)(0[xb])?[0-9a-f ]+", cells[at]):
                    cells[at] = "0"  # a bare `3F` is a value only under such a header
            # In `0.5,<tab>1` the tab is only padding, and a title has spaces too.
            padding = any(cell.endswith(",") for cell in cells)
            if is_row(cells) and not padding and (delimiter != " " or all(map(is_value, cells))):
                return delimiter
    return ""
