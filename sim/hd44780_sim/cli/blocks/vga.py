"""`--block vga`: the sweep and syncs for `--block video`."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import VgaGenerator, Video
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...fpga import header
from . import Block
from .video import SCREEN


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    width, height, modeline = arguments.screen
    design = VgaGenerator(width=width, height=height, modeline=modeline)
    rate, syncs = round(design.mode.frame_hz), ", ".join(design.sync_names)
    lines = [
        *header.title(arguments.name, f"the sweep and syncs of {width}x{height} at {rate} Hz"),
        *header.table(
            "Ports",
            header.CLOCK_AND_RESET,
            ("x, y", "the pixel to look up"),
            (f"{syncs}, visible", f"{Video.LATENCY} clocks behind, like hd44780_video"),
        ),
        *header.constraints(design.mode.pixel_hz),
    ]
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (SCREEN,))
