"""What a CSV capture's columns are."""

import re
from collections import deque
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import Channel
from hd44780_sim.common.units import SECOND, parse_frequency

from ...file import File
from .cells import (
    TIME_UNITS,
    VOLT_UNITS,
    find_decimal_mark,
    is_level,
    is_value,
    is_whole,
    parse_stamp,
    parse_volts,
    split_row,
)
from .preamble import RADIX, SAMPLE_HEADER, TIME_WORDS, header_words, is_time_header, read_preamble

_KIND = re.compile(r"logic|digital|m?v( [ad]c)?|volts?|value|")
_OVER_TIMES = ("", "x", "source")
_POD = re.compile(r"(?i)D(\d\d?) ?[-~] ?D(\d\d?)")
_VOLTS = re.compile(r"(?i)(?:(?<=.)\s*[\[(]|(?<=^CH\d))(m?)v(?:olts?)?[\])]?$")
_RADIXES = {"hex": 16, "dec": 10, "bin": 2}
_SALEAE_BUS_WIDTH = 16


class Layout(NamedTuple):
    """What the start of the file tells.

    time_column: None if each row is the next sample.
    unit: what a time is multiplied by as it is read. tick: the ps in one of the result.
    radixes: by column, for those that hold a bus as a number and say in which base.
    volts: by column, for those that hold volts: what to multiply by.
    pods: the columns that hold a group of channels as a number. Their nets are `column.bit`.
    start: the time that the times count from. is_floating: they may have only so many digits.
    """

    first_line: int
    delimiter: str
    channels: list[Channel]
    radixes: dict[int, int]
    volts: dict[int, float]
    pods: set[int]
    rate: int | None
    time_column: int | None
    unit: int
    tick: Fraction
    start: int
    decimal_mark: str
    is_floating: bool


def find_layout(file: File, sample_rate: int | None, notes: list[str]) -> Layout:
    """Read the preamble and the first rows."""
    first_line, delimiter, above, remarks, rows = read_preamble(file)
    rate, start = sample_rate or _stated_rate(remarks), 0
    if rigol := _rigol_header(above, delimiter):
        names, start, rate = *rigol[:2], sample_rate or rigol[2]
    else:
        names = _column_names(above, remarks, rows[0], delimiter)

    column = _time_column(names, rows)
    channels, radixes, volts = _channels(names, column, rows)
    pods = {int(each.net.partition(".")[0]) for each in channels if "." in each.net}
    stamps = [row[column] for row in rows if column is not None and column < len(row)]
    stamps = [stamp for stamp in stamps if is_value(stamp)]
    try:
        if column is None or (len(stamps) > 10 and len(set(stamps)) == 1):
            column, (unit, tick) = None, (1, _period(rate, "it has no column of times"))
        else:
            unit, tick = _time_scale(names[column], stamps, rate, "\n".join(remarks), notes)
        mark = find_decimal_mark(stamps, delimiter)
    except InputError as error:
        raise InputError(f"{file.source}: {error}") from None
    # A writer that keeps its trailing zeros has a fixed number of digits, and so rounds.
    is_floating = len({len(stamp.lstrip("-")) for stamp in stamps}) == 1 and tick == 1
    return Layout(
        first_line, delimiter, channels, radixes, volts, pods, rate, column, unit, tick, start,
        mark, is_floating,
    )  # fmt: skip


def _rigol_header(above: deque[str], delimiter: str) -> tuple[list[str], int, int] | None:
    """The names, the first sample's time and the rate, where a Rigol's header states them."""
    nearest, upper = (split_row(line, delimiter) for line in [*above, "", ""][:2])
    lower = [name.lower() for name in upper]
    settings = [re.fullmatch(r"(?i)t(?:0|inc) *= *(\S+?) ?s?", cell) for cell in nearest]
    if "increment" in lower[2:]:  # the 1000Z, 2000 and 4000 number their rows
        at = lower.index("increment") - 1
        names, stated = ["Sample", *upper[1:at]], nearest[at : at + 2]
    else:  # the DHO and MSO5000 may add times, with too few digits to tell the rows apart
        stated = [setting[1] for setting in settings if setting]
        names = [
            "" if setting or is_time_header(cell) else cell
            for cell, setting in zip(nearest, settings, strict=True)
        ]
    with suppress(ValueError, InputError, ZeroDivisionError):
        start, period = (parse_stamp(cell, 1000 * SECOND, ".") for cell in stated)
        return names, start // 1000, round(1000 * SECOND / abs(period))
    return None


def _column_names(
    above: deque[str], remarks: list[str], row: list[str], delimiter: str
) -> list[str]:
    """From the header; else from sigrok's list of channels; else blank."""
    count = max(index for index, cell in enumerate(row) if cell) + 1
    kinds = [""] * count  # a row of units, under the names or in their place
    listed = next(filter(None, (re.search(r"Channels \(\d+/\d+\):(.*)", r) for r in remarks)), None)
    commented_last = sorted(above, key=lambda line: line.lstrip('" ')[:1] in "#;/%")
    for line in commented_last:
        cells = split_row(line.lstrip("#/% " if delimiter == ";" else "#/%; "), delimiter)
        if delimiter == " ":
            cells = re.findall(r"[^\s\[(]\S*(?: [\[(]\S*)?", " ".join(cells))
        if len(cells) < count or (listed and line == listed.string):
            continue
        bare = [cell.lower().strip("[]()-=") for cell in cells]
        if "logic" in bare or all(_KIND.fullmatch(cell) or is_time_header(cell) for cell in bare):
            kinds = [kind or cell for kind, cell in zip(kinds, bare, strict=False)]
        elif kinds[0] in TIME_UNITS and not (is_time_header(cells[0]) or bare[0] in _OVER_TIMES):
            continue  # one of an oscilloscope's settings
        elif sum(map(bool, cells)) >= max(2, sum(map(bool, row)) - 1):
            return [_with_unit(*each) for each in zip_longest(cells, kinds, fillvalue="")]
    names = [name.strip(' "') for name in re.split("[,;\t]", listed[1] if listed else "")]
    return _placed(list(filter(None, names)), kinds)


def _with_unit(name: str, kind: str) -> str:
    if kind in TIME_UNITS:
        return f"{name if is_time_header(name) else 'Time'} [{kind}]"
    return f"{name} [mV]" if kind == "mv" else name


def _placed(names: list[str], kinds: list[str]) -> list[str]:
    """sigrok's channels, each in its column."""
    if not any(kinds) and 0 < len(names) < len(kinds):
        kinds = ["time", *kinds[1:]]
    others = [index for index, kind in enumerate(kinds) if not is_time_header(kind)]
    if len(others) > len(names):  # somebody has added a column
        others = [index for index in others if _KIND.fullmatch(kinds[index])]
    by_column = dict(zip(others, names, strict=False))
    return [
        kind if is_time_header(kind) else by_column.get(index, "")
        for index, kind in enumerate(kinds)
    ]


def _time_column(names: list[str], rows: list[list[str]]) -> int | None:
    def levels_only(column: int) -> bool:
        return {row[column] for row in rows if column < len(row)} <= {"0", "1", ""}

    headed = [index for index, name in enumerate(names) if is_time_header(name)]
    # A channel may be called T or S.
    headed = [index for index in headed if len(names[index]) > 1 or not levels_only(index)]
    if headed:
        return min(headed, key=lambda index: names[index].lower().startswith("sample"))
    return None if levels_only(0) or (any(names) and names[0].lower() != "x") else 0


def _channels(
    names: list[str], time_column: int | None, rows: list[list[str]]
) -> tuple[list[Channel], dict[int, int], dict[int, float]]:
    """With the layout's `radixes` and `volts`. A column of remarks, or an empty one, is none."""
    channels, radixes, volts = [], {}, {}
    for column, name in enumerate(names):
        if column == time_column or (any(names[1:]) and not name):
            continue
        if pod := _POD.fullmatch(name):
            low, high = sorted(map(int, pod.groups()))
            channels += [Channel(f"D{n}", f"{column}.{n - low}") for n in range(low, high + 1)]
            continue
        indices, scale = None, 1.0
        if base := RADIX.search(name):
            name, indices = name[: base.start()], range(_SALEAE_BUS_WIDTH - 1, -1, -1)
            radixes[column] = _RADIXES[base[1].lower()]
        if (bits := re.search(r"\s*\[(\d\d?):(\d\d?)\]$", name)) and int(bits[1]) > int(bits[2]):
            name, indices = name[: bits.start()], range(int(bits[1]), int(bits[2]) - 1, -1)
        if unit := _VOLTS.search(name):
            name, scale = name[: unit.start()], VOLT_UNITS[f"{unit[1].lower()}v"]
        if indices is None:
            cells = [row[column] for row in rows if column < len(row)]
            others = [cell for cell in cells if not is_level(cell)]
            numbers = sum(parse_volts(cell) is not None for cell in others)
            if 2 * (len(others) - numbers) > len(cells) or not cells:
                continue
            if numbers or unit:
                volts[column] = scale
        channels.append(Channel(name or f"column{column + 1}", str(column), (), indices))
    return channels, radixes, volts


def _stated_rate(remarks: list[str]) -> int | None:
    for line in remarks:
        pattern = r"(?i)sample ?rate\W{1,4}(\d+(?:[.,]\d+)?(?:e\+?\d+)?) ?([kmg]?)"
        if stated := re.search(pattern, line):
            with suppress(InputError):
                return parse_frequency(f"{stated[1].replace(',', '.')}{stated[2]}Hz")
    return None


def _period(rate: int | None, why: str) -> Fraction:
    if not rate:
        raise InputError(f"{why} and states no sample rate; give one, as in --sample-rate 1MHz")
    return Fraction(SECOND, rate)


def _time_scale(
    header: str, stamps: list[str], rate: int | None, remarks: str, notes: list[str]
) -> tuple[int, Fraction]:
    """The layout's `unit` and `tick`."""
    whole = all(map(is_whole, stamps))
    if SAMPLE_HEADER.fullmatch(header.lower()) or (header == "X" and whole):
        return 1, _period(rate, "it counts samples")
    words = [word for word in header_words(header) if word not in TIME_WORDS]
    unit = next((TIME_UNITS[word] for word in words if word in TIME_UNITS), None)
    if rate and whole and "libsigrok" in remarks:
        # sigrok counts in the largest of s, ms, µs... that is no longer than a sample.
        unit = unit or max((u for u in TIME_UNITS.values() if u * rate <= SECOND), default=1)
        step = SECOND // unit // rate
        if step and "libsigrok 0.5" in remarks:  # which rounds the period down, and adds it up
            return 1, Fraction(SECOND, rate * step)
    if unit:
        return unit, Fraction(1)
    if header == "X" or all(re.search(r"s$|\d:\d", stamp.lower()) for stamp in stamps):
        return SECOND, Fraction(1)
    if whole or re.search(r"[\[(/]", header):
        raise InputError(
            f"cannot tell the unit of the times under {quoted(header or 'column 1')}; "
            "head that column 'Time [s]', 'Time [ms]', 'Time [us]', 'Time [ns]' or 'Sample'"
        )
    notes.append("The times have no unit, and were taken as seconds.")
    return SECOND, Fraction(1)
