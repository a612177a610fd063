"""`--html`. The page's parts are in `page/`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..checker.catalogue import UNCLEAR_WIRING
from ..common.events import ProgramFailed
from . import Output

if TYPE_CHECKING:
    import argparse
    from pathlib import Path

    from ..simulation import Simulation
    from ..simulation.report import Report


class Html(Output):
    help = "write a page on which to step through the run; it needs no server or network"

    def __init__(self, simulation: Simulation, arguments: argparse.Namespace, draft: Path) -> None:
        from .page.recorder import Recorder

        super().__init__(simulation, arguments, draft)
        self._recorder = Recorder(simulation)
        self._failures: list[str] = []
        simulation.events.subscribe(ProgramFailed, lambda event: self._failures.append(event.note))

    def write(self, report: Report) -> None:
        from .page.data import page_data
        from .page.document import document

        # The doubt has the top of the page to itself.
        findings = [each for each in report.findings if each.rule != UNCLEAR_WIRING]
        report = report._replace(findings=findings) if report.doubt else report
        self._recorder.finish()
        run = page_data(self._recorder.packer, self.simulation, report, self.arguments.contrast)
        self.notes += run.notes
        self.draft.write_bytes(document(self._title(), report, run, self._failures))

    def close(self) -> None:
        self._recorder.close()

    def _title(self) -> str:
        """The input's name without its folders, since the page is made to be passed on."""
        given = vars(self.arguments)
        path = given.get("file") or given.get("program")
        return os.path.basename(os.path.normpath(path)) if path else "hd44780 show"


OUTPUT = Html
