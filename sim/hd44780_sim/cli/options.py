"""The options that subcommands share, and the run that they ask for.

A subcommand that simulates needs only this:

    def add_arguments(parser):
        options.add_simulation_arguments(parser)

    def run(arguments):
        with options.Workbench(arguments) as bench:
            bench.simulation.play(stimulus_for(bench.module, bench.font))
            return bench.present()
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TypeVar

from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..adapters.naming import backpacks, parse_backpack
from ..common.errors import InputError
from ..common.limits import MAX_HOURS, MAX_TIME
from ..common.units import format_frequency, parse_frequency, parse_time
from ..glass.crystal import parse_contrast
from ..outputs import all_outputs
from ..simulation import ENGINES, OSC_RANGE_HZ
from .workbench import Workbench, chosen_parts

__all__ = [
    "Workbench",
    "add_adapter_arguments",
    "add_module_arguments",
    "add_simulation_arguments",
    "add_stop_argument",
    "chosen_parts",
    "parse_address",
    "value",
]

_T = TypeVar("_T")


def value(parse: Callable[[str], _T]) -> Callable[[str], _T]:
    """An option's type, from a parser that raises InputError. Argparse would hide its message."""

    def convert(text: str) -> _T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def parse_address(text: str) -> int:
    """An I²C address, in hex as `i2cdetect` prints it."""
    try:
        address = int(text, 16)
    except ValueError:
        address = -1
    if not 0 <= address <= 0x7F:
        raise InputError(f"{text!r} is not a 7-bit I2C address; write it in hex, as in 0x27")
    return address


def _checked_backpack(text: str) -> str:
    parse_backpack(text)
    return text


def parse_seed(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 20):
        raise InputError(f"{text!r} is not a seed; write a whole number, as in 1")
    return int(text)


def _parse_stop(text: str) -> int:
    time = parse_time(text)
    if abs(time) > MAX_TIME:
        raise InputError(f"{text!r} is past the limit of {MAX_HOURS} hours")
    return time


def _parse_oscillator(text: str) -> int:
    osc_hz = parse_frequency(text)
    if osc_hz < OSC_RANGE_HZ[0]:
        raise InputError(
            f"the oscillator must be {format_frequency(OSC_RANGE_HZ[0])} or more, not "
            f"{format_frequency(osc_hz)}; write the unit too, as in 270kHz"
        )
    return osc_hz


def _parse_supply(text: str) -> int:
    volts = {"3": 3, "3.0": 3, "3.3": 3, "5": 5, "5.0": 5}.get(text.lower().rstrip("v "))
    if volts is None:
        raise InputError(f"the supply is 3 or 5 volts, not {text!r}")
    return volts


def _parse_dot(text: str) -> tuple[int, int]:
    try:
        x, y = map(int, text.split(","))
    except ValueError:
        raise InputError(f"{text!r} is not a dot; write its column and row, as in 4,0") from None
    return x, y


def add_module_arguments(parser: argparse.ArgumentParser) -> None:
    """--module and what overrides it. `chosen_parts` reads them, and `osc` is in hertz."""
    add = parser.add_argument_group("module").add_argument
    add("--module", default="16x2", help="a size such as 20x4, or a part number (default: 16x2)")
    add("--chip", help="another controller than the module's; `hd44780 list` has the names")
    add("--font", help="another character ROM than the module's: a name or a file")
    add(
        "--supply",
        type=value(_parse_supply),
        metavar="3|5",
        help="another supply than the module's, in volts; it selects the timing limits",
    )
    add(
        "--osc",
        type=value(_parse_oscillator),
        default=TYPICAL_OSC_HZ,
        metavar="FREQUENCY",
        help="the chip's oscillator; real parts run at 190kHz to 350kHz (default: 270kHz)",
    )


def add_stop_argument(parser: argparse._ActionsContainer) -> None:
    """--at, in picoseconds."""
    parser.add_argument(
        "--at", type=value(_parse_stop), metavar="TIME", help="stop the input there, as in 1.5s"
    )


def add_adapter_arguments(parser: argparse._ActionsContainer) -> None:
    """--backpack and --address."""
    parser.add_argument(
        "--backpack",
        type=value(_checked_backpack),
        metavar="NAME",
        help=f"the adapter, which is otherwise worked out: {', '.join(backpacks())}; or a chip and "
        "its outputs, as in pcf8574:rs=0,e=2,d4=4,...",
    )
    parser.add_argument(
        "--address",
        type=value(parse_address),
        metavar="0x27",
        help="the backpack's I2C address (default: worked out)",
    )


def add_simulation_arguments(parser: argparse.ArgumentParser) -> None:
    """All that `Workbench` reads: the module, the engine and the outputs."""
    add_module_arguments(parser)
    parser.add_argument(
        "--engine",
        choices=ENGINES,
        type=str.lower,
        default="model",
        help="the Python model (default), the design under Verilator, or both, compared",
    )
    parser.add_argument(
        "--random-memory",
        type=value(parse_seed),
        metavar="SEED",
        help="wake with rubbish in CGRAM, as real modules do; the same seed gives the same rubbish",
    )
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the report as JSON, and nothing else")
    add("--screens", action="store_true", help="give every screen as it settles, with its time")
    add("--json-lines", action="store_true", help="print only the screens, one JSON object a line")
    add("--log", action="store_true", help="list each transfer, with its meaning and findings")
    for name, output in all_outputs().items():
        add(f"--{name}", metavar="FILE", help=output.help)
    add(
        "--dot",
        type=value(_parse_dot),
        metavar="X,Y",
        help="the dot to plot, from 0,0 at the top left (default: the first lit one)",
    )
    add(
        "--contrast",
        type=value(parse_contrast),
        metavar="0..1",
        help="the contrast knob; 0.5 suits the module (default: whatever suits the scan)",
    )
