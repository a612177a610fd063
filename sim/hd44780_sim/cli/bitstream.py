"""`hd44780 bitstream`: a replacement module, a demonstration or a tap, for an FPGA board."""

import argparse
import shlex
from pathlib import Path

from hd44780_hdl.board_support.board import Board
from hd44780_hdl.board_support.design import BUILDS, HEADER_BUSES, Design
from hd44780_hdl.board_support.top import FASTEST_FILTERED_OSC_HZ, clock_net
from hd44780_hdl.boards import BOARD_NAMES, find_board
from hd44780_hdl.core.pin_filter import ignored_clocks
from hd44780_hdl.tap.serial import BAUD

from ..common.errors import InputError
from ..common.units import NS, format_frequency
from ..fpga.bitstream import TIMING_NAMES, Bitstream, allowed_timing, build_bitstream
from ..toolchain.programs import announce
from . import options
from .blocks.panel import PANEL, describe

_USUAL_BUILDS = ("replacement", "demo")
_CLOCK_TITLES = {"sync": "clock", "bus": "bus clock", "serial": "DVI clock"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--board", default="", metavar="NAME", help=f"one of {', '.join(BOARD_NAMES)} (required)"
    )
    parser.add_argument(
        "--build",
        choices=BUILDS,
        type=str.lower,
        help="only the module with its bus on a header, or the demonstration (default: both); "
        "or listen, a tap that mirrors a real display",
    )
    parser.add_argument(
        "--bus",
        choices=HEADER_BUSES,
        type=str.lower,
        help="the replacement's front end: filtered ignores ringing and spikes, "
        "and with async E is a clock (default: filtered)",
    )
    parser.add_argument(
        "--wake",
        choices=(4, 8),
        type=int,
        help="start with the display on and this many data lines, "
        "for a host whose start-up the FPGA would miss",
    )
    for option in PANEL:
        parser.add_argument(option.flag, **option.settings)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("build"),
        metavar="FOLDER",
        help="where the bitstreams and the logs go (default: build)",
    )
    options.add_module_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    try:
        board = find_board(arguments.board)
    except ValueError as error:
        raise InputError(str(error)) from None
    module, font = options.chosen_parts(arguments)
    for note in module.notes:
        announce(f"note: {note}")
    bus = _chosen_bus(arguments)
    panel = arguments.panel, arguments.upside_down
    if arguments.upside_down and not arguments.panel:
        raise InputError("--upside-down turns a panel's picture; add --panel, or drop it")
    for build in [arguments.build] if arguments.build else _USUAL_BUILDS:
        design = Design(build, module, font, arguments.osc, bus, arguments.wake, *panel)
        print(_summary(build_bitstream(board, design, arguments.output), board, design), flush=True)
    print("The FPGA's pins take 3.3 V and do not tolerate 5 V. No physical board has been tried.")
    return 0


def _chosen_bus(arguments: argparse.Namespace) -> str:
    if arguments.build == "demo" and (arguments.bus or arguments.wake):
        raise InputError("the demonstration has its own host, so it takes no --bus or --wake")
    if arguments.build == "listen" and arguments.bus == "async":
        raise InputError("a tap is always filtered; --bus async is for the replacement")
    if arguments.bus:
        return str(arguments.bus)
    if arguments.osc > FASTEST_FILTERED_OSC_HZ and arguments.build in (None, "replacement"):
        announce("note: that oscillator is too fast for the filtered bus, so this is --bus async")
        return "async"
    return "filtered"


def _summary(bitstream: Bitstream, board: Board, design: Design) -> str:
    cells, _, rams, highest = bitstream.placement
    rows = [
        ("logic cells", f"{cells.used} of {cells.available}"),
        ("block RAMs", f"{rams.used} of {rams.available}"),
    ]
    for domain, title in _CLOCK_TITLES.items():
        if (net := clock_net(domain)) in highest:
            hertz = format_frequency(bitstream.clocks[net])
            rows.append((title, f"{hertz}; could be {highest[net] / 1e6:.0f} MHz"))
    if bus_hz := bitstream.clocks.get(clock_net("bus")):
        rows.append(("ignores", f"pulses of up to {ignored_clocks(bus_hz) * 10**9 // bus_hz} ns"))
    if bitstream.bus:
        allowed = allowed_timing(design.module.limits)
        for name, ours, theirs in zip(TIMING_NAMES, bitstream.bus, allowed, strict=True):
            figures = f"{ours / NS:.1f} ns; the datasheet's is {theirs // NS} ns"
            if ours > theirs:
                figures += ", SO THE HOST MUST ALLOW MORE (or use --bus async)"
            if name != "read delay" or design.build != "listen":
                rows.append((f"E {name}", figures))
    if bitstream.panel:
        rows += [*describe(bitstream.panel), ("panel's pins", board.panel_wiring)]
    if design.build == "listen":
        rows.append(("rows", f"on the USB serial port, at {BAUD} baud, in UTF-8"))
    rows.append(("load it with", f"{board.loader} {shlex.quote(str(bitstream.path))}"))
    return "\n".join([str(bitstream.path), *(f"  {name:14}{value}" for name, value in rows)])
