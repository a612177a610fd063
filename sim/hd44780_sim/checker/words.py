"""Times, pins and transfers, as a colleague would say them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..common.instructions import INSTRUCTIONS
from ..common.pins import RS, RW
from ..common.units import MS, US, format_time

if TYPE_CHECKING:
    from hd44780_fonts import Font

# What RS and R/W make of a strobe.
KIND = RS | RW
INSTRUCTION, DATA_WRITE, STATUS_READ, DATA_READ = 0, RS, RW, RS | RW
KIND_NAMES = {
    INSTRUCTION: "an instruction",
    DATA_WRITE: "a data write",
    STATUS_READ: "a status read",
    DATA_READ: "a data read",
}
CGRAM_CODES = 0x10


def moment(time: int) -> str:
    """A place on the input's time axis."""
    return f"{time / MS:.2f} ms" if abs(time) >= MS else format_time(time)


def span(time: int) -> str:
    """A measured time, without digits that nobody needs."""
    digits = -6 if time >= 100 * US else -5 if time >= 10 * US else 0
    return format_time(round(time, digits))


def safe_wait(time: int) -> str:
    """A wait to recommend: a round figure, never too short."""
    step = 10 * US if time >= MS else US
    return format_time(-(-time // step) * step)


def listed(items: Sequence[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def pin_names(mask: int) -> str:
    """The names of RS, R/W and the data lines in `mask`, with runs such as DB7-4 joined."""
    names = [name for name, pin in (("RS", RS), ("R/W", RW)) if mask & pin]
    for top in range(7, -1, -1):
        if mask >> top & 1 and (top == 7 or not mask >> top + 1 & 1):
            bottom = (~mask & (1 << top) - 1).bit_length()
            names.append(f"DB{top}" if bottom == top else f"DB{top}-{bottom}")
    return listed(names)


def character(code: int, font: Font) -> str:
    """A code in DDRAM."""
    if code < CGRAM_CODES:
        return f"custom character {code:02X}"
    shown = font.character(code)
    is_plain = shown.isprintable() and (code == 0x20 or not shown.isspace())
    return f"'{shown}'" if is_plain else f"code {code:02X}"


def transfer_name(kind: int, byte: int, font: Font, *, in_cgram: bool) -> str:
    """A write or a data read, as the subject of a sentence."""
    if kind == DATA_READ:
        return "the data read"
    if kind == DATA_WRITE:
        return f"the write of {f'glyph row {byte:02X}' if in_cgram else character(byte, font)}"
    return f"{INSTRUCTIONS[byte].name} ({byte:02X})"


def sentence(text: str) -> str:
    """The text with a capital letter."""
    return text[0].upper() + text[1:]
