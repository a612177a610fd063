"""`--block panel`: the module on a small SPI display."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import PanelDriver
from hd44780_hdl.panel.tables import PANELS
from hd44780_hdl.verilog import convert
from hd44780_parts import Module
from hd44780_parts.errors import either

from ...common.errors import InputError
from ...common.units import format_frequency
from ...fpga import header
from . import CLOCK, Block, Option
from .controller import chosen_clock
from .video import glass_ports

PANEL = (
    Option("--panel", metavar="NAME", help=f"an SPI display: {either(PANELS)}"),
    Option("--upside-down", action="store_true", help="for a panel that is mounted that way"),
)


def describe(driver: PanelDriver) -> list[tuple[str, str]]:
    across, down = driver.dot_pitch
    return [
        ("panel", f"{driver.panel.name}, a {driver.panel.title}"),
        ("picture", f"{across}x{down} pixels a dot, {int(driver.frames_a_second)} frames a second"),
        ("SPI clock", format_frequency(driver.sck_hz)),
    ]


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    if not arguments.panel:
        raise InputError(f"no panel was named; add --panel with {either(PANELS)}")
    clock_hz = chosen_clock(arguments)
    design = PanelDriver(
        panel=arguments.panel, module=module, clock_hz=clock_hz, upside_down=arguments.upside_down
    )
    # To follow another clock's pins takes four of our clocks in each half-period of the oscillator.
    whose = "which may have another clock" if clock_hz >= 8 * arguments.osc else "on the same clock"
    lines = [
        *header.title(arguments.name, "shows a module on an SPI panel, from its controller's pins"),
        *header.table("Parameters", ("module", header.plain(module.name)), *describe(design)),
        *header.table(
            "Ports",
            header.CLOCK_AND_RESET,
            glass_ports(module, f"from the controller, {whose}"),
            ("sck, mosi, dc, cs_n, res_n", "to the panel's SCK, SDA, D/C, CS and RES"),
        ),
        *header.constraints(clock_hz),
    ]
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (CLOCK, *PANEL))
