"""`hd44780 run sketch.ino`, `main.c`, a project's folder, `firmware.hex` or `firmware.elf`."""

import argparse
import re
import sys
from contextlib import ExitStack
from pathlib import Path

from hd44780_sim.adapters.wires import four_lines
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import printable
from hd44780_sim.common.units import format_frequency, parse_frequency
from hd44780_sim.hosts.avr.boards import BOARDS

from .. import options, printing
from . import Runner, run_on

_CLOCK_RANGE_HZ = (32_000, 32_000_000)
_WELL_KNOWN = (
    four_lines(5, 4, 3, 2, rs=12, e=11),  # LiquidCrystal's examples
    four_lines(4, 5, 6, 7, rs=8, e=9),  # the keypad shield
    four_lines(4, 5, 6, 7, rs=8, e=9, bl=10),
)
# An ELF file, or a record of Intel HEX.
_FIRMWARE = re.compile(rb"\x7fELF|\s*:[0-9A-Fa-f]{10}")


def add_arguments(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--board",
        choices=BOARDS,
        type=str.lower,
        metavar="BOARD",
        help="what to compile for: uno, nano, mega, atmega8, atmega16 or atmega32 (default: uno, "
        "unless it needs another)",
    )
    for option, metavar, summary in (
        ("--libraries", "FOLDER", "a library, or a folder of them, to use before any other"),
        ("--analog", "PIN=VALUE", "set an analogue input: A0=512, or A1=2.5V@1s (default: 1023)"),
        ("--digital", "PIN=LEVEL", "hold a digital input: 2=high, or 2=low@1s"),
        ("--serial", "TEXT", r"send text to Serial: 'hello\n', or 'hello\n@1s'"),
    ):
        group.add_argument(option, action="append", default=[], metavar=metavar, help=summary)


def run(arguments: argparse.Namespace) -> int:
    from hd44780_sim.hosts.avr.host import AvrHost
    from hd44780_sim.hosts.avr.inputs import Stimuli
    from hd44780_sim.hosts.avr.loading import load
    from hd44780_sim.hosts.avr.source_files import Project
    from hd44780_sim.hosts.known_wiring import WiringOptions

    source, named = printable(arguments.program), [arguments.program, *arguments.words]
    libraries = [*map(Path, arguments.libraries)]
    board, clock_hz = BOARDS.get(arguments.board), _clock(arguments.clock)
    wiring = WiringOptions(arguments.pins, arguments.address, arguments.backpack, arguments.device)
    stimuli = Stimuli(arguments.analog, arguments.digital, arguments.serial, arguments.press)
    with options.Workbench(arguments, sources=named) as bench, ExitStack() as running:

        def show(line: str) -> None:
            bench.progress.clear()
            printing.say(sys.stderr, line)

        wiring.check(bench.module)
        firmware = load(Project([*map(Path, named)], source, board, clock_hz, libraries))
        line_of = firmware.board.needed_line
        likely = [
            {pin: line_of(str(n)) for pin, n in each.items()}
            for each in _WELL_KNOWN
            if firmware.board.pins
        ]
        known = wiring.resolve(bench.module, line_of, likely)
        host = AvrHost(bench.simulation, firmware, source, known, stimuli, show, arguments.at)
        running.callback(host.stop)
        run_on(bench, host, arguments, host.last_input)
        return bench.present()


def _clock(given: list[str]) -> int | None:
    if not given:
        return None
    if len(given) > 1:
        raise InputError("--clock: the processor has only one")
    clock_hz = parse_frequency(given[0])
    if not _CLOCK_RANGE_HZ[0] <= clock_hz <= _CLOCK_RANGE_HZ[1]:
        slowest, fastest, chosen = map(format_frequency, (*_CLOCK_RANGE_HZ, clock_hz))
        raise InputError(
            f"--clock must be {slowest} to {fastest}, not {chosen}; write it like 8MHz"
        )
    return clock_hz


RUNNER = Runner(
    "Arduino sketches and AVR firmware",
    (".ino", ".pde", ".c", ".cpp", ".cc", ".cxx", ".ini", ".hex", ".ihx", ".elf", "/"),
    run,
    add_arguments,
    lambda head: bool(_FIRMWARE.match(head)),
)
