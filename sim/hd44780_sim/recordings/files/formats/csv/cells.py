"""The cells of a CSV capture: how a row splits, and what times and levels look like."""

import csv
import re
import unicodedata
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import LEVEL_LETTERS
from hd44780_sim.common.units import MS, NS, SECOND, US

DELIMITERS = ("\t", ";", ",", "|", " ")
TIME_UNITS = {"ps": 1, "ns": NS, "us": US, "µs": US, "μs": US, "ms": MS, "s": SECOND}
TIME_UNITS |= {
    f"{prefix}{word}": size
    for prefix, size in {"pico": 1, "nano": NS, "micro": US, "milli": MS, "": SECOND}.items()
    for word in ("sec", "second", "seconds")
}
TIME_UNITS |= {"nsec": NS, "usec": US, "msec": MS}
VOLT_UNITS = {"": 1.0, "v": 1.0, "mv": 1e-3}

_ZERO_OR_ONE = re.compile(r"\+?0*[01]([.,]0*)?(e[-+]0+)?")
_LEVELS = {letter: letter for letter in LEVEL_LETTERS if letter != "-"}
_LEVELS |= dict.fromkeys(("true", "high", "on"), "1") | dict.fromkeys(("false", "low", "off"), "0")
_NUMBER = re.compile(r"([-+]?(?=[.,]?\d)[\d.,]{1,60}(?:e[-+]?\d{1,2})?)([^\d.,]{0,12})", re.ASCII)
_DATE = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d{1,12}))?(Z|[-+][\d:]{4,5})?")
_RADIX_PREFIXES = {"0x": 16, "0b": 2}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells, without quotes or padding."""
    if delimiter == " ":
        line = line.strip()
    if '"' not in line:
        cells = line.split(None if delimiter == " " else delimiter)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    # An apostrophe in front tells a spreadsheet to leave a cell as text.
    return [cell.strip().strip("'") for cell in cells]


def is_value(cell: str) -> bool:
    """Whether this could be a time or a level, as against a word of a title or a header."""
    if cell.lower() in _LEVELS or _DATE.fullmatch(cell):
        return True
    number = _NUMBER.fullmatch(_tidied(cell))
    if number and (number[2] in VOLT_UNITS or number[2] in TIME_UNITS):
        return True
    return re.fullmatch("0x[0-9a-f]+|0b[01]+", cell.lower()) is not None


def is_whole(cell: str) -> bool:
    """Whether this is a whole number with no unit."""
    return re.fullmatch(r"[-+]?[0-9]{1,60}", cell) is not None


def _tidied(cell: str) -> str:
    plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    plain = re.sub(r"[\s'’]", "", plain.lower()).replace("−", "-")
    # A spreadsheet may write a negative number as (5) or 5-.
    return f"-{plain.strip('()-')}" if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", plain) else plain


def is_level(cell: str) -> bool:
    """Whether this is a logic level, however it is spelt."""
    return cell.lower() in _LEVELS or bool(_ZERO_OR_ONE.fullmatch(_tidied(cell)))


def parse_volts(cell: str) -> float | None:
    """A number, with either decimal mark, and perhaps V or mV after it."""
    number = _NUMBER.fullmatch(_tidied(cell))
    if number and number[2] in VOLT_UNITS and len(re.findall("[.,]", number[1])) < 2:
        return float(number[1].replace(",", ".")) * VOLT_UNITS[number[2]]
    return None


@lru_cache(1024)
def parse_pod(cell: str) -> float | None:
    """Rigol writes a group of digital channels as `0x2C`, or as `4.400000E+01`."""
    is_hex = re.fullmatch("0[xX][0-9a-fA-F]{1,4}", cell.strip())
    value = float(int(cell, 16)) if is_hex else parse_volts(cell)
    return value if value is not None and value.is_integer() and 0 <= value <= 0xFFFF else None


def coarseness(stamp: str, unit: int) -> int:
    """What the last digit of a time like `1.25E-03` is worth: it grows as the time does."""
    match = re.fullmatch(r"-?[1-9][.,](\d{2,20})e([-+]?\d\d?)", stamp.lower())
    return int(unit * Decimal(10) ** (int(match[2]) - len(match[1]))) if match else 0


def parse_stamp(cell: str, unit: int, decimal_mark: str) -> int:
    """`cell` times `unit`, rounded; or picoseconds, if it has its own unit or is a date."""
    if date := _DATE.fullmatch(cell):
        try:
            moment = datetime.fromisoformat(date[1] + (date[3] or "Z"))
        except ValueError:
            raise InputError(f"{quoted(cell)} is not a date") from None
        seconds = (moment - _EPOCH) // timedelta(seconds=1)
        return seconds * SECOND + int((date[2] or "").ljust(12, "0"))

    number = _NUMBER.fullmatch(_tidied(cell))
    if number and (not number[2] or number[2] in TIME_UNITS):
        grouping = re.escape("," if decimal_mark == "." else ".")
        digits = number[1]
        if re.match(rf"[-+]?[1-9]\d{{0,2}}({grouping}\d{{3}})+(?!\d)", digits):
            digits = re.sub(grouping, "", digits)
        digits = digits.replace(",", ".")
        if digits.count(".") <= 1:
            return round(Decimal(digits) * TIME_UNITS.get(number[2], unit))
    raise InputError(f"{quoted(cell)} is not a time")


def find_decimal_mark(stamps: list[str], delimiter: str) -> str:
    """`.` or `,`, from the first of these times that leaves no doubt, as `1,250` does."""
    doubtful = plain = ""
    for stamp in stamps:
        marks: list[str] = re.findall("[.,]", stamp)
        if not marks:
            plain = stamp
            continue
        if len(set(marks)) == 2:
            return marks[-1]
        grouped = re.fullmatch(r"\+?([1-9]\d{0,2})[.,]\d{3}", stamp)
        # After 998, 1.002 is more than a thousand, since time does not go back.
        if len(marks) > 1 or (grouped and is_whole(plain) and int(plain) > int(grouped[1])):
            return "." if marks[0] == "," else ","
        if not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", stamp):
            return marks[0]
        doubtful = stamp
    if "," in doubtful or (doubtful and plain and delimiter == ";"):
        raise InputError(
            f"the mark in {quoted(doubtful)} could be for decimals or thousands; "
            "save the times with no thousands marks, and with more than three decimals"
        )
    return "."


def parse_letters(cell: str, width: int, radix: int | None) -> str:
    """A cell's level, or a bus's levels, as the letters of a VCD."""
    text = cell.lower()
    if text in _LEVELS:
        return _LEVELS[text]
    if width == 1:
        if _ZERO_OR_ONE.fullmatch(text := _tidied(text)):
            return "1" if "1" in text else "0"
        raise InputError(f"{quoted(cell)} is not a logic level, 0 or 1")

    if radix is None or (radix == 16 and text.startswith("0x")):
        radix = _RADIX_PREFIXES.get(text[:2])
    if radix in (None, 2) and len(text) == width and not text.strip(LEVEL_LETTERS):
        return text
    if radix is None and len(text) > 1:
        raise InputError(f"{quoted(cell)} needs a base: write 0x before it, or [Hex] in the header")
    try:
        value = int(text[:100].replace(" ", ""), radix or 16)
    except ValueError:
        value = -1
    if not 0 <= value < 1 << width:
        raise InputError(f"{quoted(cell)} is not a value of {width} bits")
    return f"{value:b}"
