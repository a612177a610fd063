"""The VGA generator: it sweeps a pixel's place over the screen, and makes the syncs."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from ..refusal import may_refuse
from .dot_finder import COORDINATE_BITS
from .modes import Sweep, parse_modeline, usual_mode
from .picture import Video


class VgaGenerator(wiring.Component):
    """Runs in ``sync``, which must have the frequency `mode.pixel_hz`.

    width, height: one of the usual modes, from 640x480 to 1920x1080.
    modeline: any other mode, as X11 writes it, in place of `width` and `height`.
    latency: how many clocks the source of the colours takes to answer `x` and `y`.

    x, y (out): the pixel to look up. They count on past the screen's edges during blanking.
    hsync_n, vsync_n, visible (out): they are `latency` clocks behind, in step with the colour.
        A sync that the mode makes active high is named `hsync` or `vsync`. Either way it goes
        straight to the monitor.
    """

    @may_refuse
    def __init__(
        self,
        *,
        width: int = 640,
        height: int = 480,
        latency: int = Video.LATENCY,
        modeline: str | None = None,
    ) -> None:
        self.mode = usual_mode(width, height) if modeline is None else parse_modeline(modeline)
        if not isinstance(latency, int) or latency < 1:
            raise ValueError(f"latency must be 1 clock or more, not {latency!r}")
        self._latency = latency
        self.sync_names = (
            "hsync" if self.mode.line.sync_is_high else "hsync_n",
            "vsync" if self.mode.frame.sync_is_high else "vsync_n",
        )
        super().__init__(
            {
                "x": Out(COORDINATE_BITS),
                "y": Out(COORDINATE_BITS),
                **dict.fromkeys(self.sync_names, Out(1)),
                "visible": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        line, frame = self.mode.line, self.mode.frame
        x = Signal(range(line.total))
        y = Signal(range(frame.total))
        m.d.comb += [self.x.eq(x), self.y.eq(y)]
        m.d.sync += x.eq(x + 1)
        with m.If(x == line.total - 1):
            m.d.sync += [x.eq(0), y.eq(Mux(y == frame.total - 1, 0, y + 1))]

        levels = Cat(_sync(x, line), _sync(y, frame), (x < line.visible) & (y < frame.visible))
        at_rest = (not line.sync_is_high) | (not frame.sync_is_high) << 1
        for clock in range(self._latency):
            delayed = Signal(3, init=at_rest, name=f"delayed{clock}")
            m.d.sync += delayed.eq(levels)
            levels = delayed
        m.d.comb += Cat(*(getattr(self, name) for name in self.sync_names), self.visible).eq(levels)
        return m


def _sync(count: Value, sweep: Sweep) -> Value:
    active = (count >= sweep.sync_start) & (count < sweep.sync_end)
    return active if sweep.sync_is_high else ~active
