"""`--block module`: a whole module for a test bench."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import Controller
from hd44780_parts import Module

from ...common.errors import InputError
from ...fpga import bench_module, header
from . import Block
from .controller import POWER_ON, chip_rows, chip_settings


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    if arguments.clock or arguments.bus not in (None, "async"):
        raise InputError("--block module has its own clock and pins; drop --clock and --bus")
    name, osc_hz = arguments.name, arguments.osc
    core = Controller(**chip_settings(arguments, module, font), clock_hz=2 * osc_hz)
    enables = "e, e2" if module.controllers == 2 else "e"
    lines = [
        *header.title(name, "a character-LCD module for a test bench; it is not for synthesis"),
        *header.table("Parameters", *chip_rows(arguments, module, font)),
        f"  {name} lcd (rs, rw, {enables}, db);",
        "",
        "It is powered from time zero, and your bench needs a `timescale. db is inout [7:0], with",
        "pull-ups, so DB3-0 may be left undriven. It prints the rows when they have settled, and",
        "each timing or busy rule that the host breaks.",
        "",
        *header.table(
            "For the bench",
            ("lcd.rows[0]", "the top row's codes, to compare with a string of its full width"),
            ("lcd.errors, lcd.warnings", "how many breaches there have been"),
            ("lcd.show;", "prints the rows now"),
        ),
        *font.credits,
    ]
    awake = bool(arguments.wake or arguments.quick_start)
    return header.above(lines, bench_module.source(module, font, core, osc_hz, awake, name))


BLOCK = Block(_write, POWER_ON)
