"""Pick the subcommand, import only that one, and turn failures into a sentence."""

import argparse
import atexit
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from hd44780_fonts import FontError
from hd44780_parts import PartError

from ..common.errors import InputError, ToolError
from ..common.quoting import printable

# Each is a module here with `add_arguments(parser)` and `run(arguments) -> int`.
SUBCOMMANDS = {
    "show": "show text on a module",
    "replay": "run a script or a capture, show the display and say what went wrong",
    "run": "run a program, a sketch or an HDL driver, unchanged, against a simulated module",
    "probe": "measure a real module with an Arduino, and compare it with the simulated chips",
    "verilog": "write the controller as one Verilog file",
    "bitstream": "build a bitstream for an FPGA board",
    "font": "show a character ROM's chart, or export the ROM",
    "list": "list the modules, chips, fonts and boards",
}
UNUSABLE = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"hd44780-core {version('hd44780-core')}")
        parser.exit()


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hd44780",
        description="The HD44780 character-LCD controller, simulated or built for an FPGA.",
        epilog="Exit status: 0 pass, 1 fail, 2 unusable input, 3 undecided.",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in SUBCOMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        subparser = subparsers.add_parser(name, help=summary, description=description)
        if name in words[:1]:
            subcommand = importlib.import_module(f"{__package__}.{name}")
            subcommand.add_arguments(subparser)
            subparser.set_defaults(subcommand=subcommand)
    return parser


def _refuse(message: str) -> int:
    """Every refusal passes here, so no user's text reaches the terminal as control codes."""
    print("hd44780:", printable(message, keep="\n\t\xa0"), file=sys.stderr)
    return UNUSABLE


def _tune_process() -> None:
    """A sixth off a replay. Not for `run`, whose process is the user's program's too."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's would spin, with nothing to do
    gc.set_threshold(100_000)  # millions of tuples come and go, and hardly a cycle
    atexit.register(gc.freeze)  # nor is there a need to look for any on the way out


def _unwind_when_killed() -> None:
    """So that drafts are removed and simulators stopped, as at Ctrl-C."""
    for name in ("SIGTERM", "SIGHUP"):
        # `nohup` has had SIGHUP ignored, and Windows has none.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def _write_utf8() -> None:
    """On Windows a redirected stream has the ANSI code page, which lacks most of our glyphs."""
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        _unwind_when_killed()
        _write_utf8()
        if words[:1] == ["replay"]:
            _tune_process()
    try:
        parser = _parser(words)
        if not words:
            parser.print_help(sys.stderr)
            return UNUSABLE
        arguments = parser.parse_args(words)
        status: int = arguments.subcommand.run(arguments)
        sys.stdout.flush()
        return status
    except (InputError, ToolError, PartError, FontError) as error:
        return _refuse(str(error))
    except BrokenPipeError:
        # Python flushes standard output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _refuse(f"{place}{error.strerror or error}")
    except KeyboardInterrupt:
        print("hd44780: interrupted", file=sys.stderr)
        return INTERRUPTED
