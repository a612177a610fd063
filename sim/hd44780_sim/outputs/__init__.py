"""What a run can leave. A module here that has `OUTPUT` gives the command `--ITS-NAME FILE`."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ..common.plugins import members
from .stream import Stream

if TYPE_CHECKING:
    import argparse
    from pathlib import Path

    from ..simulation import Simulation
    from ..simulation.report import Report


class Output:
    """One file. It is made before the run, so that it can subscribe to events.

    file: a draft, which becomes the user's file only if the whole run succeeds.
    notes: what the user should know about the file.
    """

    help: ClassVar[str]

    def __init__(self, simulation: Simulation, arguments: argparse.Namespace, draft: Path) -> None:
        self.simulation, self.arguments = simulation, arguments
        self.file = Stream(draft.open("wb"))
        self.notes: list[str] = []
        self.start()

    def start(self) -> None:
        """The run is about to begin."""

    def finish(self, report: Report) -> None:
        """The run is over: write the rest of the file."""
        raise NotImplementedError

    def write(self, report: Report) -> None:
        self.finish(report)
        self.file.flush()

    def close(self) -> None:
        """Let go of whatever was opened, whether or not the run succeeded."""
        self.file.close()


def all_outputs() -> dict[str, type[Output]]:
    """Each by the name of its option."""
    return members(__name__, "OUTPUT")
