"""The character generator for an ASIC: a ROM that nothing writes, and CGRAM itself."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from hd44780_fonts import Font

from .cells import CGRAM_BYTES
from .glyphs import DOTS, FIRST_ROM_CODE, GLYPH_PORTS, cgram_address_of

ROWS = 11


class RomCharacterGenerator(wiring.Component):
    """Gives one row of a glyph, bit 4 leftmost, in the clock after `read`, and holds it.

    A word of the ROM is a whole glyph, a byte for each row, with the top row highest.

    blank: never, since every row of every glyph is stored.
    cgram_address, cgram_dots: to and from CGRAM, which answers at once.
    """

    def __init__(self, *, font: Font) -> None:
        self._image = font.image
        super().__init__(
            {**GLYPH_PORTS, "cgram_address": Out(range(CGRAM_BYTES)), "cgram_dots": In(DOTS)}
        )

    def _glyph(self, code: int) -> int:
        rows = self._image[code * 16 :][:ROWS]
        return int.from_bytes(bytes(row % (1 << DOTS) for row in rows), "big")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        words = [0 if code < FIRST_ROM_CODE else self._glyph(code) for code in range(256)]
        m.submodules.rom = rom = Memory(shape=8 * ROWS, depth=len(words), init=words)
        glyph = rom.read_port(domain="comb")
        m.d.comb += [
            glyph.addr.eq(self.code),
            self.cgram_address.eq(cgram_address_of(self.code, self.row, self.tall)),
        ]
        rows = Cat(glyph.data.word_select(row, 8) for row in reversed(range(ROWS)))
        rom_dots = rows.word_select(Cat(self.row[:3], self.tall & self.row[3]), 8)
        with m.If(self.read):
            m.d.sync += self.dots.eq(Mux(self.code[4:] == 0, self.cgram_dots, rom_dots))
        return m
