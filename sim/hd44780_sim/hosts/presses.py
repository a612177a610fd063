"""Buttons that the user has asked to have pressed."""

import re
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import MS, parse_time

# Long enough for a loop that polls five times a second.
USUAL_HOLD = 250 * MS


class Press(NamedTuple):
    """A button, by its pin or its name as the user typed it, and when it is down."""

    button: str
    start: int
    end: int


def parse_press(text: str) -> Press:
    """From `17@1.5s`, or `select@2s+300ms` with the time for which it is held."""
    match = re.fullmatch(r"\s*([^@]+?)\s*@([^+]+)(?:\+(.+))?", text)
    if not match:
        raise InputError(
            f"{quoted(text)} is not BUTTON@TIME; write it like 17@1.5s, or select@2s+300ms"
        )
    start, hold = parse_time(match[2]), parse_time(match[3]) if match[3] else USUAL_HOLD
    if start < 0 or hold <= 0:
        raise InputError(f"{quoted(text)}: a press comes after power-on, and lasts some time")
    return Press(match[1], start, start + hold)
