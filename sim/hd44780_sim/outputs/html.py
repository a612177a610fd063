"""`--html`. The page's parts are in `page/`."""

import os

from ..checker.catalogue import UNCLEAR_WIRING
from ..common.events import ProgramFailed
from ..simulation.report import Report
from . import Output


class Html(Output):
    help = "write a page on which to step through the run; it needs no server or network"

    def start(self) -> None:
        from .page.recorder import Recorder

        self._recorder = Recorder(self.simulation)
        self._failures: list[ProgramFailed] = []
        self.simulation.events.subscribe(ProgramFailed, self._failures.append)

    def finish(self, report: Report) -> None:
        from .page.data import page_data
        from .page.document import document

        # The doubt has the top of the page to itself.
        findings = [each for each in report.findings if each.rule != UNCLEAR_WIRING]
        report = report._replace(findings=findings) if report.doubt else report
        run = page_data(self._recorder.finish(), self.simulation, report, self.arguments.contrast)
        self.notes += run.notes
        self.file.write(
            document(self._title(), report, run, [each.note for each in self._failures])
        )

    def close(self) -> None:
        self._recorder.close()
        super().close()

    def _title(self) -> str:
        """The input's name without its folders, since the page is made to be passed on."""
        given = vars(self.arguments)
        path = given.get("file") or given.get("program")
        return os.path.basename(os.path.normpath(path)) if path else "hd44780 show"


OUTPUT = Html
