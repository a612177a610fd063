"""`--block extension`: 40 more SEG lines."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import ExtensionDriver
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...fpga import header
from . import Block


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    lines = [
        *header.title(arguments.name, "an extension driver with 40 more SEG lines"),
        *header.table(
            "Ports",
            header.CLOCK_AND_RESET,
            ("cl1, cl2", "from the controller"),
            ("d_i, d_o", "from the controller's d or the driver before; to the next driver"),
            ("seg", "1 lights the dot; bit 0 is the line nearest the controller"),
        ),
        "clk must be the controller's.",
    ]
    return header.above(lines, convert(ExtensionDriver(), name=arguments.name))


BLOCK = Block(_write)
