"""`--block wishbone`: the controller as a peripheral of an SoC."""

import argparse

from hd44780_fonts import Font
from hd44780_hdl import WishboneController
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...common.units import format_frequency
from ...fpga import header
from . import CLOCK, DEFAULT_CLOCK_HZ, Block
from .controller import GLASS_ROWS, POWER_ON, TARGET, chip_rows, chip_settings, reset_row


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    clock_hz = arguments.clock or DEFAULT_CLOCK_HZ
    settings = chip_settings(arguments, module, font)
    design = WishboneController(module=module, clock_hz=clock_hz, **settings)
    lines = [
        *header.title(arguments.name, "a character-LCD controller on Wishbone"),
        *header.table(
            "Parameters", *chip_rows(arguments, module, font), ("clock", format_frequency(clock_hz))
        ),
        *header.table(
            "Ports",
            reset_row(arguments),
            ("wb_*", "a 32-bit B4 classic slave; wb_adr counts words; a write needs wb_sel[0]"),
            ("irq", "bit 0 of word 5"),
            *GLASS_ROWS,
        ),
        *header.table(
            "Words",
            ("0", "write an instruction, or read BF and the address counter"),
            ("1", "write or read data"),
            *[("2, 3", "the same, for rows 2 and 3")] * (module.controllers - 1),
            ("4", "bit 0, set by reset: wait for a busy chip, and so lose no transfer"),
            ("5", "bit 0: the text has changed; bit 1: a transfer was lost; write 1 to clear"),
            ("0x200", "plus 0x80 * row + column, from 0: the code shown there"),
        ),
        *header.constraints(clock_hz),
        *(["", *font.credits] if font.credits else []),
    ]
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (CLOCK, *POWER_ON, TARGET))
