"""`hd44780 run driver.v`, and the same for SystemVerilog and VHDL."""

import argparse
import tempfile
from pathlib import Path
from time import monotonic, sleep

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Progress
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import SECOND

from .. import options
from ..main import UNUSABLE
from . import Runner

_BAR = 20
_USUAL_MODULE, _MODULE_WITH_TWO_ENABLES = "16x2", "40x4"


def _parse_setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value):
        raise InputError(f"{quoted(text)} is not NAME=VALUE, as in start=1")
    return name.strip(), value


def add_arguments(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--top", metavar="NAME", help="the top module or entity (default: worked out)")
    add(
        "--reset",
        action="append",
        default=[],
        metavar="NAME[=low|high]",
        help="the input that resets it and at which level, or none (default: worked out)",
    )
    add(
        "--set",
        type=options.value(_parse_setting),
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give an input or a parameter a number or some text",
    )


def run(arguments: argparse.Namespace) -> int:
    from hd44780_sim.hosts.buses import KnownWiring
    from hd44780_sim.hosts.hdl.driver import Driver
    from hd44780_sim.hosts.hdl.hookup import Choices

    from ..live_view import live_view

    paths = [arguments.program, *arguments.words]
    if arguments.at is not None and arguments.at < 0:
        raise InputError("--at: a driver cannot be stopped before power-on")
    options.chosen_parts(arguments)  # a mistake there should not wait for a build
    choices = Choices(arguments.clock, arguments.reset, arguments.pins, presses=arguments.press)
    with tempfile.TemporaryDirectory() as scratch:
        driver = Driver(paths, arguments.top, dict(arguments.set), choices, Path(scratch))
        if "e2" in driver.hookup.pins.wiring and arguments.module == _USUAL_MODULE:
            arguments.module = _MODULE_WITH_TWO_ENABLES
            driver.design.notes.append(
                f"It has two enables, so the module is a {arguments.module}."
            )
        with options.Workbench(arguments, sources=paths) as bench:
            bench.simulation.events.unsubscribe(Progress, bench.progress.show)
            began = monotonic()

            def show(doing: str, share: float) -> None:
                bench.progress.say(f"[{'#' * round(share * _BAR):-<{_BAR}}] {doing}")

            def pace(time: int) -> None:
                if arguments.realtime:
                    sleep(max(began + time / SECOND - monotonic(), 0))

            attachment = KnownWiring(None, arguments.address, arguments.backpack)
            with live_view(bench, arguments):
                is_touched = driver.run(bench.simulation, attachment, arguments.at, show, pace)
                bench.progress.clear()
            status = bench.present()
            return status if is_touched else UNUSABLE


RUNNER = Runner("HDL drivers", (".v", ".sv", ".vh", ".svh", ".vhd", ".vhdl"), run, add_arguments)
