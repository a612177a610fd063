"""The character generator: the ROM, and the scan's own copy of CGRAM's dots."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hd44780_fonts import Font

from .cells import CGRAM_BYTES
from .rom import whole_blocks

DOTS = 5
FIRST_ROM_CODE = 0x10
FIRST_TALL_CODE = 0xE0
TAIL_ROWS = (8, 9, 10)

GLYPH_PORTS = {
    "code": In(8),
    "row": In(4),
    "tall": In(1),
    "read": In(1),
    "dots": Out(DOTS),
    "blank": Out(1),
}


def cgram_address_of(code: Value, row: Value, tall: Value) -> Value:
    return Cat(row[:3], Mux(tall, row[3], code[0]), code[1:3])


class CharacterGenerator(wiring.Component):
    """Gives one row of a glyph, bit 4 leftmost, in the clock after `read`, and holds it.

    code: it must stand for a clock before `read`.
    row, tall: the row of the glyph, and whether the font is 5x10.
    blank: at once, that nothing is stored for this code and row, so `dots` is to be ignored.
    write: stores `write_dots` at `write_address` of CGRAM. It comes in no clock that reads.

    Rows 0-7 of 256 codes fill three iCE40 block RAMs. Codes 00-07 are CGRAM. In most ROMs only
    codes E0-FF have a tail, of two rows, and those fit in the space of codes 08-0F. Other fonts get
    16 rows for every code.
    """

    def __init__(self, *, font: Font, cgram: bytes) -> None:
        self._image, self._cgram = font.image, cgram
        super().__init__(
            {
                **GLYPH_PORTS,
                "write": In(1),
                "write_address": In(range(CGRAM_BYTES)),
                "write_dots": In(DOTS),
            }
        )

    def _dots(self, code: int, row: int) -> int:
        return self._image[code * 16 + row]

    def _has_few_tails(self) -> bool:
        return not any(
            self._dots(code, row) & 0x1F
            for code in range(FIRST_ROM_CODE, 256)
            for row in TAIL_ROWS
            if code < FIRST_TALL_CODE or row == TAIL_ROWS[-1]
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        code, row = self.code, self.row
        is_cgram = Signal(reset_less=True)
        m.d.sync += is_cgram.eq(code[4:] == 0)

        rom_address: Value
        if self._has_few_tails():
            words = [self._dots(code, row) for code in range(256) for row in range(8)]
            words[CGRAM_BYTES : 2 * CGRAM_BYTES] = [
                self._dots(FIRST_TALL_CODE + 8 * high + low, row)
                for low in range(8)
                for high in range(4)
                for row in TAIL_ROWS[:2]
            ]
            in_tail = self.tall & row[3]
            tail_address = Cat(row[0], code[3:5], code[:3], Const(1))
            rom_address = Mux(in_tail, tail_address, Cat(row[:3], code))
            m.d.comb += self.blank.eq(in_tail & ~is_cgram & (row[1] | ~code[5:].all()))
        else:
            words = list(self._image)
            rom_address = Cat(row[:3], self.tall & row[3], code)
        words[:CGRAM_BYTES] = self._cgram
        cgram_address = cgram_address_of(code, row, self.tall)

        memory, stored = whole_blocks(words, bits=range(DOTS))
        m.submodules.memory = memory
        write_port, read_port = memory.write_port(), memory.read_port()
        m.d.comb += [
            write_port.addr.eq(self.write_address),
            write_port.data.eq(Cat(self.write_dots[bit] for bit in stored)),
            # Never writing during a read spares synthesis from settling which of them wins.
            write_port.en.eq(self.write & ~self.read),
            read_port.addr.eq(Mux(is_cgram, cgram_address, rom_address)),
            read_port.en.eq(self.read),
            self.dots.eq(read_port.data),
        ]
        return m
