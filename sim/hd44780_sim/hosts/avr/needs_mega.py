"""Signs that a sketch is for the Mega. On an Uno its higher pins would silently be other ones."""

import re
from collections.abc import Sequence
from pathlib import Path

from .boards import MEGA, UNO
from .source_files import read_source

_NOT_CODE = re.compile(r'(?s)"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/')
_DISPLAY = re.compile(r"(?i)\b(\w*(?:LiquidCrystal|hd44780|lcd)\w*)\s+\w+\s*\(([\w\s,]+)\)\s*;")
_CONSTANT = re.compile(r"#\s*define\s+(\w+)\s+\(?(\d+)\b|\b(\w+)\s*=\s*(\d+)\s*[,;]")
_FEWEST_PINS = 6
_ONLY_ON_A_MEGA = re.compile(
    r"error: '(Serial[123]|A[89]|A1[0-5]|(?:PORT|DDR|PIN)[AE-HJ-L]|(?:TCCR|OCR|TCNT)[345]\w*)' "
    "was not declared"
)


def by_its_pins(files: Sequence[Path]) -> str | None:
    """As "pin 22", if the display is declared on a pin that an Uno lacks."""
    code = _NOT_CODE.sub(" ", "\n".join(read_source(file).decode("latin-1") for file in files))
    values: dict[str, set[str]] = {}
    for macro, number, variable, value in _CONSTANT.findall(code):
        values.setdefault(macro or variable, set()).add(number or value)
    wanted = []
    for kind, listed in _DISPLAY.findall(code):
        names = [name.strip() for name in listed.split(",")]
        if len(names) >= _FEWEST_PINS and not re.search("(?i)i2c|pcf|twi", kind):
            # A name with several values has one for each board.
            pins = [min(found) for n in names if len(found := values.get(n, {n})) == 1]
            wanted.append(
                [pin for pin in pins if UNO.line(pin) is None and MEGA.line(pin) is not None]
            )
    return f"pin {wanted[0][0]}" if wanted and all(wanted) else None


def by_its_errors(complaint: str) -> str | None:
    """A name that it lacked as an Uno's sketch, and that the Mega has."""
    match = _ONLY_ON_A_MEGA.search(complaint)
    return match[1] if match else None
