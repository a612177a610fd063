"""What `hd44780 verilog --block NAME` can write. A module here that has `BLOCK` is one of them."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from hd44780_fonts import Font
from hd44780_parts import Module

from ...common.errors import InputError
from ...common.plugins import members
from ...common.units import parse_frequency
from .. import options

_FASTEST_CLOCK_HZ = 10**9


class Option:
    """An option as `add_argument` takes it. Blocks that share one import the same object.

    A block refuses the options that it does not list. One that is `harmless` only describes the
    surroundings, as --module does, so it passes: one set of options can serve several exports.
    """

    def __init__(self, flag: str, *, harmless: bool = False, **settings: Any) -> None:
        self.flag, self.harmless, self.settings = flag, harmless, settings


class Block(NamedTuple):
    """write: gives the file's text, from the parsed options, whose `name` is always set.

    It refuses with an InputError or a ValueError.
    """

    write: Callable[[argparse.Namespace, Module, Font], str]
    options: tuple[Option, ...] = ()


def all_blocks() -> dict[str, Block]:
    return members(__name__, "BLOCK")


def _parse_clock(text: str) -> int:
    clock_hz = parse_frequency(text)
    if clock_hz > _FASTEST_CLOCK_HZ:
        raise InputError(f"{text!r} is past the limit of 1 GHz")
    if clock_hz < 1000:
        raise InputError(f"{text!r} means {clock_hz} Hz; write the unit too, as in 12MHz")
    return clock_hz


DEFAULT_CLOCK_HZ = 12_000_000
CLOCK = Option(
    "--clock",
    harmless=True,
    type=options.value(_parse_clock),
    metavar="FREQUENCY",
    help="of the clk port (default: 12MHz, or 48MHz with --bus filtered, which needs 37.5MHz)",
)
