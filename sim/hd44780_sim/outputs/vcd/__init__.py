"""`--vcd`. Every command loads this file, so the work, and numpy, are in `waveform`."""

from ...simulation.report import Report
from .. import Output


class Vcd(Output):
    help = "write the waveforms of all the pins"

    def start(self) -> None:
        from .waveform import Waveform

        self._waveform = Waveform(self.simulation, self.file.write)

    def finish(self, report: Report) -> None:
        self._waveform.close()
        self.notes += self._waveform.notes


OUTPUT = Vcd
