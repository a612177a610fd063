"""The panel component: a controller's pins in, SPI out."""

from math import ceil

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

import hd44780_parts as parts
from hd44780_parts.errors import either

from ..refusal import may_refuse, whole_hertz
from ..video.dot_finder import DotFinder, glass_signature, join_glass
from ..video.picture import Palette, paint, palette_of
from .layout import Layout, fewest_pixels, layouts
from .sequencer import Action, Sequencer, frame_steps
from .spi import SPI_PINS, SpiSender
from .sweep import PixelSweep
from .tables import PANELS, Panel, find_panel

FEWEST_FRAMES = 30  # in a second
SLOWEST_CLOCK_HZ = 3_000_000  # at which a `DotStore` can follow a controller on another clock
PANEL_PINS = {**SPI_PINS, "res_n": Out(1)}

_LOOK_UP_CLOCKS = 4  # from the sweep to a pixel's colour
_COLOUR_BITS = 4


class PanelDriver(wiring.Component):
    """Shows a module on an SPI panel, from its controller's pins. Runs in ``sync``.

    Reset restarts the panel. The dots are centred, and as large as the panel and 30 frames a second
    allow. `dot_pitch`, in pixels, and `frames_a_second` say what came of that.

    panel: a name such as ``"ssd1306"``, ``"ssd1322"`` or ``"st7789"``.
    module: a size or a part number; it gives the wiring, and a colour panel's colours.
    clock_hz: the frequency of ``sync``, 3 MHz or more.
    upside_down: turn the picture through 180 degrees.

    com, seg, cl1, cl2, d (in): the controller's pins; for a 40x4, the second one's in the upper
        halves. They may be in another clock domain if ours is eight times the oscillator or more.
    sck, mosi, dc, cs_n, res_n (out): to the panel, each from a flip-flop. SPI is in mode 3.
    """

    @may_refuse
    def __init__(
        self,
        *,
        panel: str,
        clock_hz: float,
        module: str | parts.Module = "16x2",
        upside_down: bool = False,
    ) -> None:
        self.panel, self._clock_hz = find_panel(str(panel)), whole_hertz("clock_hz", clock_hz)
        if clock_hz < SLOWEST_CLOCK_HZ:
            raise ValueError(
                f"a panel needs a clock of {SLOWEST_CLOCK_HZ} Hz or more, not {self._clock_hz} Hz"
            )
        self._module = module if isinstance(module, parts.Module) else parts.find_module(module)
        self._half_period = ceil(clock_hz / 2 / self.panel.fastest_sck_hz)
        self._layout = self._largest_layout(upside_down)
        self.sck_hz = self._clock_hz // (2 * self._half_period)
        self.frames_a_second = self._frame_rate(self._layout)
        across, down = (abs(axis.dots[1].start - axis.dots[0].start) for axis in self._layout[:2])
        self.dot_pitch = across, down
        super().__init__({**glass_signature(self._module.controllers).flip().members, **PANEL_PINS})

    def _largest_layout(self, upside_down: bool) -> Layout:
        module, panel = self._module, self.panel
        fitting = list(layouts(module, panel, upside_down=upside_down))
        if not fitting:
            raise ValueError(_too_small(module, panel))
        for layout in fitting:
            if self._frame_rate(layout) >= FEWEST_FRAMES:
                return layout
        raise ValueError(
            f"at {self._clock_hz} Hz the {panel.name} would show a {module.name} only "
            f"{int(self._frame_rate(fitting[-1]))} times a second, and it must be {FEWEST_FRAMES}; "
            "use a faster clock"
        )

    def _frame_rate(self, layout: Layout) -> float:
        """A little under the truth, since the pause begins while the last pixel is being sent."""
        half = self._half_period
        pixel = half * max(2 * self.panel.pixel_bits, ceil((_LOOK_UP_CLOCKS + 1) / half))
        clocks = pixel * len(layout.columns) * len(layout.rows)
        for action, byte in frame_steps(self.panel, layout, self._clock_hz):
            clocks += 2**byte if action is Action.PAUSE else 2 * 8 * half
        return self._clock_hz / clocks

    def elaborate(self, platform: object) -> Module:
        m = Module()
        panel, layout = self.panel, self._layout
        m.submodules.sweep = sweep = PixelSweep(panel=panel, layout=layout)
        m.submodules.finder = finder = DotFinder(module=self._module, axes=layout[:2])
        m.submodules.sequencer = sequencer = Sequencer(
            panel=panel, layout=layout, clock_hz=self._clock_hz
        )
        m.submodules.spi = spi = SpiSender(
            half_period=self._half_period, pixel_bits=panel.pixel_bits
        )
        m.d.comb += join_glass(self, finder.glass)

        pixels = sequencer.pixels
        looked_up = Signal(_LOOK_UP_CLOCKS)
        m.d.sync += looked_up.eq(Mux(sweep.advance, 0, Cat(1, looked_up)))
        paint(m, pixels.payload, finder.spot, self._palette())
        m.d.comb += [
            finder.x.eq(sweep.x),
            finder.y.eq(sweep.y),
            sequencer.is_last.eq(sweep.last),
            pixels.valid.eq(looked_up[-1]),
            sweep.advance.eq(pixels.valid & pixels.ready),
        ]

        wiring.connect(m, sequencer.words, spi.words)
        m.d.comb += [spi.deselect.eq(sequencer.deselect), self.res_n.eq(sequencer.res_n)]
        m.d.comb += [getattr(self, name).eq(getattr(spi, name)) for name in SPI_PINS]
        return m

    def _palette(self) -> Palette:
        """An OLED lights only the lit dots, which also spares it from burning in."""
        if self.panel.pixel_bits == 3 * _COLOUR_BITS:
            return palette_of(self._module.look, _COLOUR_BITS, red_on_top=True)
        return Palette(ground=0, unlit=0, lit=(1 << self.panel.pixel_bits) - 1)


def _too_small(module: parts.Module, panel: Panel) -> str:
    width, height = fewest_pixels(module)
    larger = [
        name for name, each in PANELS.items() if each.width >= width and each.height >= height
    ]
    return (
        f"a {module.name} does not fit the {panel.name}: it needs {width}x{height} pixels, "
        f"and that panel has {panel.width}x{panel.height}. "
        + (f"It fits the {either(larger)}." if larger else "No panel that is known has enough.")
    )
