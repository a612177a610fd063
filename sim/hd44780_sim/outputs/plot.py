"""`--plot`, of the dot that `--dot` names."""

from ..simulation.report import Report
from . import Output


class Plot(Output):
    help = "write a PNG plot of one dot's COM and SEG voltages"

    def finish(self, report: Report) -> None:
        from ..glass.voltage_plot import plot_png

        module, clock_hz = self.simulation.module, self.simulation.clock_hz
        x, y = self.arguments.dot or (None, None)
        self.file.write(plot_png(report.frame, module, x, y, clock_hz=clock_hz))


OUTPUT = Plot
