"""`hd44780 run driver.v`, and the same for SystemVerilog, VHDL and Amaranth."""

import argparse
import re
import tempfile
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .. import options
from . import Runner, run_on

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
    from hd44780_sim.hosts.hdl.loading import check_platform, load_design

    check_platform()
    from hd44780_sim.hosts.hdl.driver import Driver
    from hd44780_sim.hosts.hdl.port_map import Choices
    from hd44780_sim.hosts.known_wiring import WiringOptions

    from ..workbench import Workbench

    paths, settings = [arguments.program, *arguments.words], dict(arguments.set)
    options.chosen_parts(arguments)  # a mistake there should not wait for a build
    wiring = WiringOptions(None, arguments.address, arguments.backpack, arguments.device)
    choices = Choices(
        arguments.clock, arguments.reset, arguments.pins, settings, arguments.press, wiring.devices
    )
    with tempfile.TemporaryDirectory() as scratch:
        driver = Driver(load_design(paths, arguments.top, settings, Path(scratch)), choices)
        if "e2" in driver.port_map.pins.wiring and arguments.module == _USUAL_MODULE:
            arguments.module = _MODULE_WITH_TWO_ENABLES
            driver.design.notes.append(
                f"It has two enables, so the module is a {arguments.module}."
            )
        with Workbench(arguments, sources=[*map(str, driver.files)]) as bench:

            def show(doing: str, share: float) -> None:
                bench.progress.say(f"[{'#' * round(share * _BAR):-<{_BAR}}] {doing}")

            with driver.running(bench.simulation, wiring, show) as host:
                run_on(bench, host, arguments)
            return bench.present()


def recognises(head: bytes) -> bool:
    """Amaranth by its import and a class to elaborate; the others where their suffix is strange."""
    is_amaranth = (
        re.search(rb"(?m)^\s*(from|import)\s+amaranth\b", head) and b"def elaborate" in head
    )
    return bool(is_amaranth or re.search(rb"(?im)^\s*(endmodule\s*$|entity\s+\w+\s+is\b)", head))


def claims(folder: Path) -> bool:
    from hd44780_sim.hosts.hdl.files import files_within

    is_sketch = any(folder.glob("*.ino")) or (folder / "platformio.ini").exists()
    return not is_sketch and any(p.suffix.lower() in _SUFFIXES[:-1] for p in files_within(folder))


_SUFFIXES = ".v", ".sv", ".vh", ".svh", ".vhd", ".vhdl", ".py"
RUNNER = Runner("HDL drivers", _SUFFIXES, run, add_arguments, recognises, claims)
