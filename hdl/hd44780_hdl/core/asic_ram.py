"""DDRAM and CGRAM for an ASIC, where each bit is a flip-flop that wakes in any state."""

from amaranth import Const, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from . import cells
from .glyphs import DOTS
from .ram import RAM_PORTS, SPACE, TEXT_DOMAIN, TEXT_RAM_PORTS


class FlipFlopRam(wiring.Component):
    """Both RAMs, with no spare word and no copy. Its ports are `DisplayRam`'s, and these.

    awake: 0 during the power-on time. DDRAM then reads as spaces, and its wipe zeroes CGRAM too,
        which spares every bit a reset of its own.
    glyph_address, glyph_dots: the scan's way into CGRAM. It answers at once, unless the host reads.
    """

    def __init__(self, *, text_port: bool) -> None:
        super().__init__(
            {
                **RAM_PORTS,
                **(TEXT_RAM_PORTS if text_port else {}),
                "awake": In(1),
                "glyph_address": In(range(cells.CGRAM_BYTES)),
                "glyph_dots": Out(DOTS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.ddram = ddram = Memory(shape=8, depth=cells.DDRAM_BYTES, init=[])
        m.submodules.cgram = cgram = Memory(shape=8, depth=cells.CGRAM_BYTES, init=[])
        in_cgram, one_line = self.counter.in_cgram, Const(0)
        counter = cells.address_of_cell(self.counter.cell, one_line)
        scan = cells.address_of_cell(self.scan, one_line)

        ddram_write, cgram_write = ddram.write_port(), cgram.write_port()
        m.d.comb += [
            self.stores.eq(self.write),
            ddram_write.addr.eq(counter),
            ddram_write.data.eq(self.write_data),
            ddram_write.en.eq(self.write & ~in_cgram),
            cgram_write.addr.eq(counter),
            cgram_write.data.eq(Mux(self.awake, self.write_data, 0)),
            cgram_write.en.eq(self.write & (in_cgram | ~self.awake)),
        ]

        ddram_read, cgram_read = ddram.read_port(domain="comb"), cgram.read_port(domain="comb")
        m.d.comb += [
            ddram_read.addr.eq(Mux(self.read, counter, scan)),
            cgram_read.addr.eq(Mux(self.read, counter, self.glyph_address)),
            self.glyph_dots.eq(cgram_read.data),
        ]
        byte = Mux(self.read & in_cgram, cgram_read.data, ddram_read.data)
        m.d.sync += self.read_data.eq(Mux(self.awake, byte, SPACE))

        if "text_cell" in self.signature.members:
            text_read = ddram.read_port(domain="comb")
            m.d.comb += text_read.addr.eq(cells.address_of_cell(self.text_cell, one_line))
            m.d[TEXT_DOMAIN] += self.text_code.eq(Mux(self.awake, text_read.data, SPACE))
        return m
