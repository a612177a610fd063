"""`hd44780 probe`: write the sketch that measures a real module, or judge what it printed."""

import argparse
import sys
from pathlib import Path

from ..common.files import write_file
from ..common.quoting import printable
from ..hosts.avr.probe import SKETCH
from ..hosts.avr.probe.comparison import compare
from ..hosts.avr.probe.report import read_report
from . import printing

_DIFFERS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 the module is like one of our chips, 1 it differs, 2 bad input."
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("report", nargs="?", metavar="REPORT", help="a file with what the sketch printed")
    add("-o", "--output", metavar="probe.ino", help="write the sketch, for an Uno or a Nano")


def run(arguments: argparse.Namespace) -> int:
    if arguments.output is not None:
        write_file(arguments.output, SKETCH.read_bytes())
        printing.say(sys.stderr, f"wrote {arguments.output}; its first lines give the wiring")
        return 0
    comparison = compare(read_report(Path(arguments.report), printable(arguments.report)))
    printing.say(sys.stdout, "\n".join(comparison.lines))
    return _DIFFERS if comparison.differences or not comparison.chips else 0
