"""`hd44780 run`: run a program, a sketch or an HDL driver, unchanged, against a module."""

import argparse
from pathlib import Path

from ..common.errors import InputError
from ..hosts.presses import parse_press
from . import options
from .runners import Runner, all_runners

_HEAD = 1 << 18


def add_arguments(parser: argparse.ArgumentParser) -> None:
    runners = all_runners().values()
    parser.usage = "%(prog)s FILE [FILE ...] [options] [-- ARGUMENT ...]"
    kinds = "; ".join(f"{runner.title} ({', '.join(runner.suffixes)})" for runner in runners)
    parser.add_argument("program", metavar="FILE", help=kinds)
    # With nargs="*", argparse would settle for no arguments as soon as it met an option.
    parser.add_argument(
        "words",
        nargs="+",
        default=[],
        metavar="ARGUMENT",
        help="a driver's other files; or, after --, a Python program's own arguments",
    ).required = False
    options.add_stop_argument(parser)
    add = parser.add_argument
    add("--realtime", action="store_true", help="make the run take real time, to watch the display")
    add(
        "--press",
        type=options.value(parse_press),
        action="append",
        default=[],
        metavar="BUTTON@TIME",
        help="press a button, by its pin or name: 17@1.5s, or select@2s+300ms to hold it",
    )
    add(
        "--clock",
        action="append",
        default=[],
        metavar="FREQUENCY",
        help="the clock of a processor or an HDL driver; for a driver also NAME[=FREQUENCY]",
    )
    wiring = parser.add_argument_group("wiring (default: worked out from what the host does)")
    wiring.add_argument(
        "--pins",
        metavar="rs=22,e=17,...",
        help="the module's pins, named as in the host: rs, e, d4-d7, and any of d0-d3, rw, e2, "
        "bl or bl_n",
    )
    options.add_adapter_arguments(wiring)
    wiring.add_argument(
        "--device",
        action="append",
        default=[],
        metavar="ds3231|dht22@PIN",
        help="add a clock (ds3231, ds1307) or a sensor with its pin (dht22, dht11)",
    )
    for runner in runners:
        runner.add_arguments(parser.add_argument_group(runner.title))
    options.add_simulation_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    runners = all_runners()
    runner = _choose(runners, Path(arguments.program))
    for other in runners.values():
        if other is not runner:
            _refuse_options(other, arguments)
    return runner.run(arguments)


def _choose(runners: dict[str, Runner], path: Path) -> Runner:
    if path.is_dir():
        return next((each for each in runners.values() if each.claims(path)), runners["avr"])
    suffix = path.suffix.lower()
    fitting = [runner for runner in runners.values() if suffix in runner.suffixes]
    if len(fitting) != 1 and path.is_file():
        with path.open("rb") as file:
            head = file.read(_HEAD)
        fitting = [runner for runner in fitting or runners.values() if runner.recognises(head)]
    # Python is what is left, since a script needs neither a suffix nor any particular word.
    return fitting[0] if len(fitting) == 1 else runners["python"]


def _refuse_options(other: Runner, arguments: argparse.Namespace) -> None:
    """An option that would be silently ignored is more likely a mistake."""
    parser = argparse.ArgumentParser(add_help=False)
    other.add_arguments(parser.add_argument_group())
    for action in parser._actions:
        if getattr(arguments, action.dest) != action.default:
            raise InputError(f"{action.option_strings[-1]} is only for {other.title}")
