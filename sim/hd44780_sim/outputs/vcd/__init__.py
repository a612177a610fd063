"""`--vcd`. Every command loads this file, so the work, and numpy, are in `waveform`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import Output
from ..stream import Stream

if TYPE_CHECKING:
    import argparse
    from pathlib import Path

    from ...simulation import Simulation
    from ...simulation.report import Report


class Vcd(Output):
    help = "write the waveforms of all the pins"

    def __init__(self, simulation: Simulation, arguments: argparse.Namespace, draft: Path) -> None:
        from .waveform import Waveform

        super().__init__(simulation, arguments, draft)
        self._file = Stream(draft.open("wb"))
        self._waveform = Waveform(simulation, self._file.write)

    def write(self, report: Report) -> None:
        self._waveform.close()
        self._file.flush()
        self.notes += self._waveform.notes

    def close(self) -> None:
        self._file.close()


OUTPUT = Vcd
