"""The character generator ROM."""

from amaranth import Cat, Const, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hd44780_fonts import Font

from .rom import Rom

FIRST_ROM_CODE = 0x10
FIRST_TALL_CODE = 0xE0
TALL_ROWS = (8, 9, 10)


class CharacterRom(wiring.Component):
    """Gives one row of a glyph, bit 4 leftmost, in the clock after `read`, and holds it.

    blank: at once, that the ROM stores nothing for this code and row, so `dots` is to be ignored.

    Rows 0-7 of 256 codes fill three iCE40 block RAMs. In the makers' ROMs only codes E0-FF have
    more rows, and those fit in the space of codes 00-0F, which show CGRAM. Other fonts get a larger
    ROM.
    """

    def __init__(self, *, font: Font) -> None:
        self._image = font.image
        super().__init__(
            {"code": In(8), "row": In(4), "read": In(1), "dots": Out(5), "blank": Out(1)}
        )

    def _dots(self, code: int, row: int) -> int:
        return self._image[code * 16 + row] & 0x1F

    def elaborate(self, platform: object) -> Module:
        m = Module()
        code, row, in_tail = self.code, self.row, self.row[3]
        words = [self._dots(code, row) for code in range(256) for row in range(8)]
        short_codes = range(FIRST_ROM_CODE, FIRST_TALL_CODE)
        if any(self._dots(code, row) for code in short_codes for row in TALL_ROWS):
            words += [self._dots(code, 8 + row) for code in range(256) for row in range(4)]
            tail_address = Cat(row[:2], code, Const(0b10, 2))
        else:
            words[: FIRST_ROM_CODE * 8] = [
                self._dots(FIRST_TALL_CODE + 16 * half + low, 8 + row)
                for low in range(16)
                for half in range(2)
                for row in range(4)
            ]
            tail_address = Cat(row[:2], code[4], code[:4])
            m.d.comb += self.blank.eq(in_tail & ~code[5:].all())

        m.submodules.rom = rom = Rom(width=5, words=words)
        m.d.comb += [
            rom.address.eq(Mux(in_tail, tail_address, Cat(row[:3], code))),
            rom.read.eq(self.read),
            self.dots.eq(rom.data),
        ]
        return m
