"""`hd44780 run sketch.ino`, `main.c`, `firmware.hex` or `firmware.elf`."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import printable, quoted
from hd44780_sim.common.units import format_frequency, parse_frequency
from hd44780_sim.hosts.avr.boards import BOARDS, UNO, USUAL_CLOCK_HZ

from .. import options, printing
from ..live_view import live_view
from ..main import UNUSABLE
from . import Runner

if TYPE_CHECKING:
    from hd44780_sim.hosts.avr.firmware import Firmware

_FIRMWARE_SUFFIXES = (".hex", ".ihx", ".elf")
_CLOCK_RANGE_HZ = (32_000, 32_000_000)


def add_arguments(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--board",
        choices=BOARDS,
        type=str.lower,
        metavar="uno|nano|mega",
        help="the board to compile for (default: uno, unless it needs a mega)",
    )
    for option, metavar, summary in (
        ("--libraries", "FOLDER", "a library, or a folder of them, to use before the sketchbook's"),
        ("--analog", "PIN=VALUE", "set an analogue input: A0=512, or A1=2.5V@1s (default: 1023)"),
        ("--digital", "PIN=LEVEL", "hold a digital input: 2=high, or 2=low@1s"),
        ("--serial", "TEXT", r"send text to Serial: 'hello\n', or 'hello\n@1s'"),
    ):
        group.add_argument(option, action="append", default=[], metavar=metavar, help=summary)


def run(arguments: argparse.Namespace) -> int:
    from hd44780_sim.hosts.avr.attachment import attachment
    from hd44780_sim.hosts.avr.inputs import Stimuli
    from hd44780_sim.hosts.avr.session import Session, Setup

    source = printable(arguments.program)
    if arguments.at is not None and arguments.at < 0:
        raise InputError("--at counts from power-on, so it cannot be negative")
    stimuli = Stimuli(arguments.analog, arguments.digital, arguments.serial, arguments.press)
    files, clock_hz, load = _program(arguments, source)
    with (
        _handling(signal.SIGTERM, lambda: sys.exit(128 + signal.SIGTERM)),
        options.Workbench(arguments, sources=[str(file) for file in files]) as bench,
    ):
        firmware = load()
        attached = attachment(
            firmware.board, bench.module, arguments.pins, arguments.address, arguments.backpack
        )
        setup = Setup(
            attached,
            stimuli,
            clock_hz or USUAL_CLOCK_HZ,
            not clock_hz,
            arguments.at,
            arguments.realtime,
        )

        def show(line: str) -> None:
            bench.progress.clear()
            printing.say(sys.stderr, line)

        session = Session(bench.simulation, firmware, source, setup, show)
        with _handling(signal.SIGINT, session.interrupt), live_view(bench, arguments):
            has_survived = session.run()
        bench.progress.clear()
        status = bench.present()
        return status if has_survived else UNUSABLE


class _Program(NamedTuple):
    """files: the user's. clock_hz: None if neither they nor the options say."""

    files: list[Path]
    clock_hz: int | None
    load: Callable[[], Firmware]


def _program(arguments: argparse.Namespace, source: str) -> _Program:
    path, board = Path(arguments.program), BOARDS.get(arguments.board)
    suffix, given = path.suffix.lower(), _clock(arguments.clock)
    if arguments.words and suffix != ".c":
        raise InputError(
            f"{quoted(arguments.words[0])}: give one sketch or firmware file; a sketch's other "
            "files are found beside it"
        )
    if arguments.libraries and suffix in (*_FIRMWARE_SUFFIXES, ".c"):
        raise InputError(f"--libraries is for a sketch, and {source} is not one")
    if suffix in _FIRMWARE_SUFFIXES:
        from hd44780_sim.hosts.avr.firmware import load_firmware

        return _Program([path], given, lambda: load_firmware(path, source, board))
    if suffix == ".c":
        from hd44780_sim.hosts.avr.plain_c import build_c, c_files, stated_clock

        files = c_files([path, *map(Path, arguments.words)])
        clock_hz = given or stated_clock(files) or USUAL_CLOCK_HZ
        return _Program(files, clock_hz, lambda: build_c(files, source, board or UNO, clock_hz))
    from hd44780_sim.hosts.avr.sketch import build_sketch, sketch_files

    files, libraries = sketch_files(path, source), [Path(each) for each in arguments.libraries]
    clock_hz = given or USUAL_CLOCK_HZ
    return _Program(
        files, clock_hz, lambda: build_sketch(files, source, board, clock_hz, libraries)
    )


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


@contextmanager
def _handling(number: signal.Signals, action: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(number, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(number, previous)


RUNNER = Runner(
    "Arduino sketches and AVR firmware",
    (".ino", ".pde", ".c", *_FIRMWARE_SUFFIXES, "/"),
    run,
    add_arguments,
)
