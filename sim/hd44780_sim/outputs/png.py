"""`--png`."""

from ..simulation.report import Report
from . import Output


class Picture(Output):
    help = "write a picture of the display at the end"

    def finish(self, report: Report) -> None:
        from ..glass.still import png_bytes

        module, contrast = self.simulation.module, self.arguments.contrast
        self.file.write(png_bytes(report.frame, module, contrast=contrast, backlight=report.light))


OUTPUT = Picture
