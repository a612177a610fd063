"""The order in which a panel takes its pixels."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import exact_log2

from .layout import Layout
from .tables import Panel


class PixelSweep(wiring.Component):
    """Goes over the whole panel once, and from then on over the window that holds the dots.

    advance (in): go to the next pixel. It must be two clocks or more since the last time.
    last (out): this pixel ends a frame; it follows `x` and `y` by a clock.
    """

    def __init__(self, *, panel: Panel, layout: Layout) -> None:
        self._panel, self._layout = panel, layout
        super().__init__(
            {
                "advance": In(1),
                "x": Out(range(panel.width)),
                "y": Out(range(panel.height)),
                "last": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        panel, columns, rows = self._panel, self._layout.columns, self._layout.rows
        tall = panel.unit[1]
        band = Signal(range(panel.height // tall))
        windowed = Signal()
        ends_column = Signal()
        ends_band = Signal()
        in_last_band = Signal()
        if tall > 1:
            rows_up = Signal(exact_log2(tall))
            m.d.sync += rows_up.eq(rows_up + self.advance)
            m.d.comb += [self.y.eq(Cat(~rows_up, band)), ends_column.eq(rows_up.all())]
        else:
            m.d.comb += [self.y.eq(band), ends_column.eq(1)]
        m.d.sync += [
            ends_band.eq(self.x == Mux(windowed, columns[-1], panel.width - 1)),
            in_last_band.eq(band == Mux(windowed, rows[-1] // tall, (panel.height - 1) // tall)),
        ]
        m.d.comb += self.last.eq(ends_column & ends_band & in_last_band)

        with m.If(self.advance & ends_column):
            with m.If(self.last):
                m.d.sync += [windowed.eq(1), self.x.eq(columns[0]), band.eq(rows[0] // tall)]
            with m.Elif(ends_band):
                m.d.sync += [self.x.eq(Mux(windowed, columns[0], 0)), band.eq(band + 1)]
            with m.Else():
                m.d.sync += self.x.eq(self.x + 1)
        return m
