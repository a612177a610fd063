"""`hd44780 run program.py`."""

import argparse
import contextlib
import gc
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Progress
from hd44780_sim.common.quoting import printable

from .. import printing
from ..workbench import Workbench
from . import Runner, run_on

# Real seconds. The picture should not be long in coming while a program waits at a prompt.
_PATIENCE_WHEN_LIVE = 0.3


def run(arguments: argparse.Namespace) -> int:
    with _for_good():
        from hd44780_sim.hosts.known_wiring import WiringOptions
        from hd44780_sim.hosts.python.missing import advice
        from hd44780_sim.hosts.python.program import Program
        from hd44780_sim.hosts.python.tracebacks import own_traceback

    program = _main_file(Path(arguments.program)) or arguments.program
    argv, source = [program, *arguments.words], printable(program)
    options = WiringOptions(arguments.pins, arguments.address, arguments.backpack, arguments.device)
    with Workbench(arguments, sources=argv[:1]) as bench:
        host = Program(bench.simulation, argv, options, arguments.press, trust=arguments.trust)
        if arguments.engine == "model":  # quick, and a progress line would break into its prints
            bench.simulation.events.unsubscribe(Progress, bench.progress.show)
        if sys.stdout.isatty():
            host.clock.patience = _PATIENCE_WHEN_LIVE
        with _output_of_program(bench):
            run_on(bench, host, arguments)
        failure = host.failure
        if isinstance(failure, SystemExit):
            code = failure.code
            said = (
                f"hd44780: {source} exited with status {code:d}" if isinstance(code, int) else code
            )
            printing.say(sys.stderr, str(said))
        elif failure is not None and (line := advice(failure, argv[0], host.is_micropython)):
            if not (host.io.used_at or arguments.json):
                raise InputError(line)
            printing.say(sys.stderr, f"hd44780: {line}")
        elif failure is not None:
            printing.say(sys.stderr, own_traceback(failure).rstrip("\n"))
        return bench.present()


def _main_file(folder: Path) -> str | None:
    """The one that a board would run."""
    files = (os.path.join(folder, name) for name in ("code.py", "main.py"))
    return next(filter(os.path.isfile, files), None)


def _claims(folder: Path) -> bool:
    """A sketch may come with a program for the computer at the other end."""
    others = ("*.ino", "platformio.ini", "*.c", "*.cpp")
    return bool(_main_file(folder)) and not any(any(folder.glob(each)) for each in others)


@contextlib.contextmanager
def _for_good() -> Iterator[None]:
    """Spare the collector our own modules, which would take a tenth of a short run."""
    is_first = gc.isenabled() and not gc.get_freeze_count()
    if is_first:
        gc.disable()
    try:
        yield
    finally:
        if is_first:
            gc.freeze()
            gc.enable()


@contextlib.contextmanager
def _output_of_program(bench: Workbench) -> Iterator[None]:
    """It goes to standard error when standard output is for JSON."""
    with contextlib.ExitStack() as stack:
        if not bench.has_plain_output:
            sys.stdout.flush()
            # The descriptor too, for the sake of child processes and C code.
            kept = stack.enter_context(open(os.dup(1), "w", encoding="utf-8"))
            stack.callback(setattr, bench, "screen_stream", bench.screen_stream)
            bench.screen_stream = kept
            stack.callback(os.dup2, kept.fileno(), 1)
            stack.callback(sys.stdout.flush)
            os.dup2(2, 1)
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        yield


def add_arguments(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--trust",
        action="store_true",
        help="let the program run any command, and change files that were there before the run",
    )


RUNNER = Runner("Python programs", (".py",), run, add_arguments, claims=_claims)
