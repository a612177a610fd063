"""`--block video`: the module, drawn as pixels."""

import argparse
import re

from hd44780_fonts import Font
from hd44780_hdl import Video
from hd44780_hdl.verilog import convert
from hd44780_hdl.video.modes import parse_modeline
from hd44780_parts import Module

from ...common.errors import InputError
from ...fpga import header
from .. import options
from . import Block, Option


def _parse_screen(text: str) -> tuple[int, int, str | None]:
    """The width and height, and the modeline if it is one."""
    if match := re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", text):
        return int(match[1]), int(match[2]), None
    if len(text.split()) == 1:
        raise InputError(f"{text!r} is not a size in pixels; write it like 640x480")
    try:
        return *parse_modeline(text).size, text
    except ValueError as error:
        raise InputError(str(error)) from None


SCREEN = Option(
    "--screen",
    harmless=True,
    type=options.value(_parse_screen),
    default=(640, 480, None),
    metavar="WxH",
    help="the size in pixels, or a modeline in quotes (default: 640x480)",
)


def glass_ports(module: Module, purpose: str) -> tuple[str, str]:
    two = "; the second controller's in the upper halves" if module.controllers == 2 else ""
    return "com, seg, cl1, cl2, d", purpose + two


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    width, height, _ = arguments.screen
    design = Video(module=module, width=width, height=height)
    lines = [
        *header.title(arguments.name, "draws a module from its controller's pins"),
        *header.table(
            "Parameters",
            ("module", f"{header.plain(module.name)}; {module.look.description}"),
            ("screen", f"{width}x{height}"),
        ),
        *header.table(
            "Ports",
            header.CLOCK_AND_RESET,
            glass_ports(module, "from the controller"),
            ("x, y", "a pixel; in any order, one each clock"),
            ("red, green, blue", f"its colour, {Video.LATENCY} clocks later"),
            ("on_glass", "with the colour; 0 where the glass is not"),
        ),
        "clk is the pixel clock. If it runs at 3 MHz or more, the controller may have another.",
    ]
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (SCREEN,))
