"""`hd44780 run program.py`."""

import argparse
import contextlib
import os
import sys
from collections.abc import Iterator

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Progress
from hd44780_sim.common.quoting import printable

from .. import printing
from ..live_view import live_view
from ..main import UNUSABLE
from ..workbench import Workbench
from . import Runner

# Real seconds. The picture should not be long in coming while a program waits at a prompt.
_PATIENCE_WHEN_LIVE = 0.3


def run(arguments: argparse.Namespace) -> int:
    from hd44780_sim.hosts.python.host import Host, Setup
    from hd44780_sim.hosts.python.missing import advice, gap
    from hd44780_sim.hosts.python.program import read_program, run_program
    from hd44780_sim.hosts.python.tracebacks import own_traceback

    path, source = arguments.program, printable(arguments.program)
    text = read_program(path, source)
    setup = Setup(
        arguments.pins,
        arguments.address,
        arguments.backpack,
        arguments.at,
        arguments.realtime,
        arguments.press,
    )
    with Workbench(arguments, sources=[path]) as bench:
        host = Host(bench.simulation, source, setup)
        if arguments.engine == "model":  # quick, and a progress line would break into its prints
            bench.simulation.events.unsubscribe(Progress, bench.progress.show)
        with _output_of_program(arguments), live_view(bench, arguments) as is_watched:
            if is_watched:
                host.clock.patience, host.stops_endless_loops = _PATIENCE_WHEN_LIVE, False
            failure = run_program(host, path, text, arguments.words)
        if isinstance(failure, SystemExit):
            code = failure.code
            said = (
                f"hd44780: {source} exited with status {code:d}" if isinstance(code, int) else code
            )
            printing.say(sys.stderr, str(said))
        elif failure is not None and (line := advice(failure, source)):
            if not (host.plug.used_at or arguments.json):
                raise InputError(line)
            printing.say(sys.stderr, f"hd44780: {line}")
        elif failure is not None:
            printing.say(sys.stderr, own_traceback(failure).rstrip("\n"))
            if note := gap(failure):
                host.remark(note)
        host.conclude(failure)
        status = bench.present()
        return status if failure is None else UNUSABLE


@contextlib.contextmanager
def _output_of_program(arguments: argparse.Namespace) -> Iterator[None]:
    """With --json it goes to standard error."""
    with contextlib.ExitStack() as stack:
        if arguments.json:
            sys.stdout.flush()
            # The descriptor too, for the sake of child processes and C code.
            kept = os.dup(1)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 1)
            stack.callback(sys.stdout.flush)
            os.dup2(2, 1)
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        yield


RUNNER = Runner("Python programs", (".py",), run)
