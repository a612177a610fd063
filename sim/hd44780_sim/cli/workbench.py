"""A simulation as the command line describes it, with the files that it is to leave."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from types import TracebackType
from typing import TYPE_CHECKING, Self, TextIO

from hd44780_fonts import load_font
from hd44780_parts import find_module

from ..common.errors import InputError
from ..common.events import Progress, Settled
from ..common.files import check_outputs, replacing
from ..glass.crossings import crossing
from ..outputs import Output, all_outputs
from ..outputs.log import log_to
from ..simulation import Simulation
from . import printing
from .main import UNUSABLE
from .progress import ProgressLine

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..simulation.report import Report, Screen

_STATUSES = {"pass": 0, "fail": 1, "undecided": 3}


def chosen_parts(arguments: argparse.Namespace) -> tuple[Module, Font]:
    """The module and the font that the options name."""
    module = find_module(
        arguments.module, chip=arguments.chip, supply=arguments.supply, font=arguments.font
    )
    return module, load_font(module.font)


def _is_standard_output(path: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(1)) and path != os.devnull
    except OSError:
        return False


class Workbench:
    """A context in which to run. A file that cannot be written is refused before the run, and
    none is touched until `present`.

    sources: the files being read, which no output may replace.
    The streams are those in place now, so a guest program's output may be redirected meanwhile.
    """

    def __init__(self, arguments: argparse.Namespace, *, sources: Sequence[str] = ()) -> None:
        self._arguments = arguments
        self._stdout, self._stderr = sys.stdout, sys.stderr
        self._paths: dict[str, str] = {
            name: path for name in all_outputs() if (path := getattr(arguments, name)) is not None
        }
        if arguments.json and arguments.json_lines:
            raise InputError("--json prints the report and --json-lines the screens; give only one")
        self.has_plain_output = not (arguments.json or arguments.json_lines)
        self.runs_a_host = False
        self.screen_stream: TextIO = self._stdout
        self.module, self.font = chosen_parts(arguments)
        self._check_outputs(sources)
        self.simulation = Simulation(
            self.module,
            self.font,
            engine=arguments.engine,
            osc_hz=arguments.osc,
            power_on_seed=arguments.random_memory,
        )
        self.progress = ProgressLine(self._stderr)
        self.prints_screens = arguments.json_lines or (arguments.screens and not arguments.json)
        if self.prints_screens:
            self.simulation.events.subscribe(Settled, self._follow_screen)
        else:
            self.simulation.events.subscribe(Progress, self.progress.show)
            if arguments.screens:
                self.simulation.keep_screens()
        if self.prints_screens and not self._paths:
            self.simulation.reads.most_kept = printing.READS_SHOWN  # it may run for days
        self._outputs: dict[str, Output] = {}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.callback(self.progress.clear)
            for name, path in self._paths.items():
                draft = stack.enter_context(replacing(path))
                self._outputs[path] = all_outputs()[name](self.simulation, self._arguments, draft)
                stack.callback(self._outputs[path].close)
            if self._arguments.log:
                log_to(self.simulation, self._log_line)
            self._stack = stack.pop_all()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        # `present` has emptied the stack. If it did not get that far, the drafts must go.
        error = error or RuntimeError("the run was not presented")
        self._stack.__exit__(type(error), error, traceback)

    def present(self) -> int:
        """Finish the run, write the files, print the report, and give the exit status."""
        end, report = self.simulation.time, self.simulation.finish()
        for screen in self.simulation.screens_so_far(end) if self.prints_screens else ():
            self._print_screen(screen)
        remarks = self._write_files(report)
        self._stack.close()
        if self._arguments.json:
            printing.say(self._stdout, report.to_json())
        else:
            stream = self._stdout if self.has_plain_output else self._stderr
            printing.print_report(stream, report, self.simulation, self._arguments.contrast)
            if self.runs_a_host or not self.simulation.stimulus.knows_driver:
                printing.print_all_clear(stream, report)
        self._stdout.flush()
        for note in [*report.notes, *remarks]:
            printing.say(self._stderr, f"note: {note}")
        for path in self._paths.values():
            printing.say(self._stderr, f"wrote {path}")
        has_failed = self.simulation.stimulus.has_failed
        return UNUSABLE if has_failed else _STATUSES[report.verdict]

    def protect(self, files: Iterable[str | os.PathLike[str]]) -> None:
        """Refuse an output that would replace one of these, which the run has read."""
        outputs = {f"--{name}": path for name, path in self._paths.items()}
        check_outputs(outputs, [os.fspath(file) for file in files])

    def _check_outputs(self, sources: Sequence[str]) -> None:
        self.protect(filter(None, [*sources, self._arguments.font]))
        for name, path in self._paths.items():
            if not self.has_plain_output and _is_standard_output(path):
                raise InputError(f"--{name} {path}: --json needs standard output for the report")
        if self._arguments.dot:
            if "plot" not in self._paths:
                raise InputError("--dot chooses the dot for --plot, so give --plot FILE too")
            crossing(self.module, *self._arguments.dot)

    def _log_line(self, line: str) -> None:
        self.progress.clear()
        printing.say(self._stdout if self.has_plain_output else self._stderr, line)

    def _follow_screen(self, settled: Settled) -> None:
        self._print_screen(self.simulation.as_text(settled))

    def _print_screen(self, screen: Screen) -> None:
        self.progress.clear()
        printing.print_screen(self.screen_stream, screen, as_json=self._arguments.json_lines)

    def _write_files(self, report: Report) -> list[str]:
        """Fill the drafts, and give what the user should know about them."""
        for path, output in self._outputs.items():
            try:
                output.write(report)
            except OSError as error:
                raise InputError(f"cannot write {path}: {error.strerror}") from None
        return [note for output in self._outputs.values() for note in output.notes]
