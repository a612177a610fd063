"""A byte as Logic prints it, in whichever radix its user was looking at."""

import re
from collections.abc import Iterable

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

_NAMED = {r"\0": 0, r"\a": 7, r"\b": 8, r"\t": 9, r"\n": 10, r"\v": 11, r"\f": 12, r"\r": 13}
_NAMED |= {r"\\": 0x5C, "COMMA": 0x2C, "' '": 0x20}
_MARKED = (
    (re.compile(r"(?:.*\()?(?:0[xX]|\\x)([0-9A-Fa-f]{1,4})\)?"), 16),
    (re.compile(r"0[bB]([01 ]{1,24})"), 2),
    (re.compile(r"'([0-9]{1,3})'"), 10),
)


def is_decimal(cells: Iterable[str]) -> bool:
    """A lone digit is a number if others have two digits; otherwise it is a character."""
    return any(re.fullmatch("[0-9]{2,3}", cell.strip()) for cell in cells)


def parse_byte(cell: str, *, decimal: bool) -> int:
    text, value = cell.strip() or cell, None
    for pattern, radix in _MARKED:
        if match := pattern.fullmatch(text):
            value = int(match[1].replace(" ", "") or "0", radix)
    if decimal and re.fullmatch("[0-9]{1,3}", text):
        value = int(text)
    elif value is None:
        value = ord(text) if len(text) == 1 and not decimal else _NAMED.get(text)
    if value is None or value > 0xFF:
        raise InputError(f"{quoted(cell)} is not a byte; export the table in hexadecimal")
    return value
