"""`--block controller`, and what the other blocks that hold a controller share with it."""

import argparse
from typing import Any

from hd44780_fonts import Font
from hd44780_hdl import Controller
from hd44780_hdl.controller import BUSES, TARGETS
from hd44780_hdl.core.pin_filter import SPIKE_NS
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...common.units import format_frequency
from ...fpga import header
from ...toolchain.programs import announce
from .. import options
from . import CLOCK, DEFAULT_CLOCK_HZ, Block, Option

FILTERED_CLOCK_HZ = 48_000_000  # up to 50 MHz, the filter is at its smallest
_RESET_ADVICE = {
    "fpga": "Hold rst for two clocks or more, if you use it.",
    "asic": "If a simulator starts from random bits and not X, run one clock before rst rises.",
}
_FRONT_ENDS = {
    "async": "E is a clock of its own",
    "sync": "the bus is sampled on clk",
    "filtered": f"the pins are sampled on clk, and pulses of up to {SPIKE_NS} ns ignored",
}

BUS = Option(
    "--bus",
    harmless=True,
    choices=BUSES,
    type=str.lower,
    help="async for a host on clean pins (default); filtered for one on real wires; sync for one "
    "in the same FPGA, on the same clock",
)
POWER_ON = (
    Option(
        "--wake",
        type=int,
        choices=(4, 8),
        help="come out of reset already set up, for this many data lines",
    ),
    Option(
        "--quick-start",
        action="store_true",
        help="be busy after reset for about 1.5 ms, and not for the chip's whole power-on time",
    ),
    Option(
        "--random-memory",
        type=options.value(options.parse_seed),
        metavar="SEED",
        help="start with rubbish in CGRAM, as a real chip does; the number chooses which",
    ),
)
TARGET = Option(
    "--target",
    choices=TARGETS,
    type=str.lower,
    default="fpga",
    help="fpga (default) keeps the font in a RAM's initial contents; asic has no initial values",
)
_MORE_PORTS = (
    Option("--ready", action="store_true", help="add ready, which rises once reset is over"),
    Option("--text-port", action="store_true", help="add ports that read the text shown"),
    Option(
        "--clock-enable",
        action="store_true",
        help="add clk_en, which pauses the chip; --clock is then the rate of enabled edges",
    ),
)
_OPTIONAL_ROWS = (
    ("ready", "1 once the chip has come out of reset; it can hold a host back"),
    ("text_row, text_column", "a place on the module, from 0; one each clock"),
    ("text_code", "the code shown there, two clocks later; a space if nothing is"),
    ("text_changed", "1 for a clock when the text should be read again"),
    ("clk_en", "0 pauses the chip, but not reset or the text port"),
)
GLASS_ROWS = (
    ("com, seg", "1 selects the row or lights the dot; bit 0 is COM1 or SEG1"),
    ("m, cl1, cl2, d", "the drive polarity, and the pins for extension drivers"),
)


def chosen_clock(arguments: argparse.Namespace) -> int:
    usual = FILTERED_CLOCK_HZ if arguments.bus == "filtered" else DEFAULT_CLOCK_HZ
    return int(arguments.clock or usual)


def reset_row(arguments: argparse.Namespace) -> tuple[str, str]:
    if arguments.target == "asic":
        return "clk, rst", "free-running clock; reset, active high, for two clocks at power-on"
    return header.CLOCK_AND_RESET


def chip_settings(arguments: argparse.Namespace, module: Module, font: Font) -> dict[str, Any]:
    """The `Controller`'s keywords, from --module, `POWER_ON` and `TARGET`."""
    return {
        "chip": module.chip,
        "font": font,
        "osc_hz": arguments.osc,
        "wake": arguments.wake,
        "wake_lines": 2 if module.two_lines else 1,
        "quick_start": arguments.quick_start,
        "power_on_seed": arguments.random_memory,
        "target": arguments.target,
    }


def chip_rows(arguments: argparse.Namespace, module: Module, font: Font) -> list[tuple[str, str]]:
    """The same, for the header."""
    rows = [
        ("module", f"{header.plain(module.name)}, {module.supply} V timing"),
        ("chip", module.chip.name),
        ("font", header.plain(font.name)),
        ("oscillator", format_frequency(arguments.osc)),
    ]
    if arguments.target == "asic":
        rows.append(("target", "asic: reset alone brings it up, and clears CGRAM too"))
    elif arguments.block != "module":
        rows.append(("target", "fpga: the font is a RAM's first contents; see --target asic"))
    if arguments.wake:
        rows.append(("wake", f"set up for {arguments.wake} data lines, with the display on"))
    if arguments.wake or arguments.quick_start:
        rows.append(("start", "quick: after reset it is busy only for as long as Clear takes"))
    if arguments.random_memory is not None:
        rows.append(("CGRAM", f"random at power-on, from seed {arguments.random_memory}"))
    return rows


def _write(arguments: argparse.Namespace, module: Module, font: Font) -> str:
    bus = arguments.bus or "async"
    clock_hz = chosen_clock(arguments)
    design = Controller(
        **chip_settings(arguments, module, font),
        clock_hz=clock_hz,
        bus=bus,
        ready_port=arguments.ready,
        text_port=module if arguments.text_port else None,
        clock_enable=arguments.clock_enable,
    )
    lines = [
        *header.title(arguments.name, "a character-LCD controller"),
        *header.table(
            "Parameters",
            *chip_rows(arguments, module, font),
            ("clock", format_frequency(clock_hz)),
            ("bus", f"{bus}: {_FRONT_ENDS[bus]}"),
        ),
        *header.table(
            "Ports",
            reset_row(arguments),
            ("e, rs, rw, db_i", "the bus; tie unused db_i lines high"),
            ("db_o, db_oe", "read data and its enable: assign db = db_oe ? db_o : 8'bz;"),
            *GLASS_ROWS,
            *(row for row in _OPTIONAL_ROWS if row[0].split(",")[0] in design.signature.members),
        ),
        _RESET_ADVICE[arguments.target],
        "",
        *header.constraints(clock_hz, module if bus == "async" else None),
    ]
    if arguments.clock_enable:
        lines.append("If clk is faster than its enabled edges, constrain it to its own period.")
    if bus == "filtered":
        lines += [
            "",
            "Wire e, rs, rw and db_i straight from the pads: the filter is their synchroniser, and",
            "another would delay reads. E is no clock. In SDC:",
            "  set_false_path -from [get_ports {e rs rw db_i*}]",
        ]
    if font.credits:
        lines += ["", *font.credits]
    if module.controllers == 2:
        announce(f"note: a {module.name} needs two instances; the file's header says how")
        lines += [
            "",
            f"A {module.columns}x{module.rows} has two controllers, so make two instances. Give E1 "
            "to the one for rows 1 and 2",
            "and E2 to the other, and share clk, rst, rs, rw and db_i. Then",
            "  assign db = db_oe1 ? db_o1 : db_oe2 ? db_o2 : 8'bz;",
        ]
        if bus == "async":
            lines.append("Constrain E2 like E1, in a clock group of its own.")
    return header.above(lines, convert(design, name=arguments.name))


BLOCK = Block(_write, (CLOCK, BUS, *POWER_ON, TARGET, *_MORE_PORTS))
