"""`--block tap`: a listener that mirrors a real display from its bus."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import Tap
from hd44780_hdl.tap.serial import BAUD
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...common.errors import InputError
from ...fpga import header
from . import CLOCK, Block
from .controller import FILTERED_CLOCK_HZ, POWER_ON, chip_rows
from .video import glass_ports


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    if arguments.bus not in (None, "filtered"):
        raise InputError(f"a tap is always filtered; drop --bus {arguments.bus}")
    clock_hz = arguments.clock or FILTERED_CLOCK_HZ
    design = Tap(
        module=module, font=font, clock_hz=clock_hz, osc_hz=arguments.osc, width=arguments.wake
    )
    lines = [
        *header.title(arguments.name, "mirrors a real display from its bus, which it never drives"),
        *header.table("Parameters", *chip_rows(arguments, module, font)),
        *header.table(
            "Ports",
            header.CLOCK_AND_RESET,
            ("e, rs, rw, db_i", "straight from the pads; tie unused db_i lines all high or low"),
            glass_ports(module, "to hd44780_video or hd44780_panel, on the same clock"),
            ("ready", "1 once it follows the bus"),
            ("serial", f"the rows whenever they change, in UTF-8, at {BAUD} baud"),
        ),
        *header.constraints(clock_hz),
        "",
        *font.credits,
    ]
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (CLOCK, *(option for option in POWER_ON if option.flag == "--wake")))
