"""The video component: a pixel's place in, its colour out."""

from typing import NamedTuple

from amaranth import Cat, Module, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_parts.looks import Look

from ..refusal import may_refuse
from .dot_finder import COORDINATE_BITS, DotFinder, glass_signature, join_glass
from .layout import lay_out

_UNLIT_SHADE = 0.07  # how far an unlit dot is from the ground's colour towards a lit one's
_FEWEST_BITS_TO_SHADE = 4


class Video(wiring.Component):
    """Draws a module from its controller's pins. Runs in ``sync``, the pixel clock.

    module: a size or a part number; it gives the wiring, the proportions and the colours.
    width, height: the area, in pixels, in which the glass is centred and made as large as fits.
    colour_bits: the width of each of `red`, `green` and `blue`.

    com, seg, cl1, cl2, d (in): the controller's pins; for a 40x4, the second one's in the upper
        halves. They may be in another clock domain if ``sync`` runs at 3 MHz or more.
    x, y (in): a pixel, from the area's top left corner; in any order, one each clock.
    red, green, blue (out): its colour, `LATENCY` clocks later; black if it is off the glass.
    on_glass (out): with the colour; 0 where an overlay should let the other picture through.
    """

    LATENCY = 4

    @may_refuse
    def __init__(
        self,
        *,
        module: str | parts.Module = "16x2",
        width: int = 640,
        height: int = 480,
        colour_bits: int = 8,
    ) -> None:
        longest = 1 << COORDINATE_BITS
        for name, value, most in (
            ("width", width, longest),
            ("height", height, longest),
            ("colour_bits", colour_bits, 8),
        ):
            if not isinstance(value, int) or not 1 <= value <= most:
                raise ValueError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
        self._module = module if isinstance(module, parts.Module) else parts.find_module(module)
        self._axes = lay_out(self._module, width, height)
        super().__init__(
            {
                **glass_signature(self._module.controllers).flip().members,
                "x": In(COORDINATE_BITS),
                "y": In(COORDINATE_BITS),
                "red": Out(colour_bits),
                "green": Out(colour_bits),
                "blue": Out(colour_bits),
                "on_glass": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.finder = finder = DotFinder(module=self._module, axes=self._axes)
        m.d.comb += join_glass(self, finder.glass)
        m.d.comb += [finder.x.eq(self.x), finder.y.eq(self.y)]
        m.d.sync += self.on_glass.eq(finder.spot.on_glass)
        palette = palette_of(self._module.look, len(self.red))
        paint(m, Cat(self.red, self.green, self.blue), finder.spot, palette)
        return m


class Palette(NamedTuple):
    """The colours of bare glass and of the dots, each as one word."""

    ground: int
    unlit: int
    lit: int


def palette_of(look: Look, bits: int, *, red_on_top: bool = False) -> Palette:
    """With `bits` for each of red, green and blue."""

    def shade(darkness: float) -> int:
        levels = [
            round((ground + (dot - ground) * darkness) * ((1 << bits) - 1) / 255)
            for ground, dot in zip(look.background_lit, look.dot, strict=True)
        ]
        return sum(level << n * bits for n, level in enumerate(levels[:: -1 if red_on_top else 1]))

    return Palette(shade(0), shade(_UNLIT_SHADE if bits >= _FEWEST_BITS_TO_SHADE else 0), shade(1))


def paint(m: Module, colour: Value, spot: data.View, palette: Palette) -> None:
    """Give `colour` the spot's at each clock."""
    with m.If(~spot.on_glass):
        m.d.sync += colour.eq(0)
    with m.Elif(~spot.on_dot):
        m.d.sync += colour.eq(palette.ground)
    with m.Elif(spot.lit):
        m.d.sync += colour.eq(palette.lit)
    with m.Else():
        m.d.sync += colour.eq(palette.unlit)
