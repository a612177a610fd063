"""A monitor in place of the glass."""

from amaranth import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

import hd44780_parts as parts

from ..video.dot_finder import DotFinder, glass_signature, join_glass
from ..video.dvi import SYMBOLS, DviEncoder
from ..video.layout import lay_out
from ..video.picture import paint, palette_of
from ..video.vga import VgaGenerator
from .board import Board


class Screen(wiring.Component):
    """The glass's pins in, and one picture out on VGA and DVI. Runs in ``sync``, the pixel clock.

    symbols (out): for DVI, if the board has a socket.
    """

    def __init__(self, *, board: Board, module: parts.Module) -> None:
        self._board, self._module = board, module
        super().__init__(
            {
                **glass_signature(module.controllers).flip().members,
                **dict.fromkeys(("red", "green", "blue"), Out(len(board.pins.red.split()))),
                "hsync_n": Out(1),
                "vsync_n": Out(1),
                "symbols": Out(SYMBOLS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        module, (width, height) = self._module, self._board.screen
        m.submodules.finder = finder = DotFinder(module=module, axes=lay_out(module, width, height))
        m.submodules.sweep = sweep = VgaGenerator(width=width, height=height)
        m.d.comb += join_glass(self, finder.glass)
        m.d.comb += [finder.x.eq(sweep.x), finder.y.eq(sweep.y)]
        outputs = [self]
        if self._board.pins.tmds:
            m.submodules.dvi = dvi = DviEncoder()
            m.d.comb += [dvi.visible.eq(sweep.visible), self.symbols.eq(dvi.symbols)]
            outputs.append(dvi)
        for output in outputs:
            palette = palette_of(module.look, len(output.red))
            paint(m, Cat(output.red, output.green, output.blue), finder.spot, palette)
            m.d.comb += [output.hsync_n.eq(sweep.hsync_n), output.vsync_n.eq(sweep.vsync_n)]
        return m
