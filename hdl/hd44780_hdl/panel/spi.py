"""The sending half of four-wire SPI, as display chips take it."""

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

SPI_PINS = {"sck": Out(1, init=1), "mosi": Out(1), "dc": Out(1), "cs_n": Out(1, init=1)}


def word_layout(pixel_bits: int) -> data.StructLayout:
    """A byte or a pixel, in the top of `bits`."""
    return data.StructLayout({"bits": max(pixel_bits, 8), "dc": 1, "is_pixel": 1})


class SpiSender(wiring.Component):
    """Sends words with the top bit first. SCK rests high, as a panel with no CS pin needs.

    half_period: of SCK, in clocks. The other pins change at least that far from its rise.

    words (in): SCK waits between them if they are late. It is ready only for a valid one.
    deselect (in): raise CS once the last word has gone. The next word lowers it again.
    """

    def __init__(self, *, half_period: int, pixel_bits: int) -> None:
        self._half_period, self._pixel_bits = half_period, pixel_bits
        words = stream.Signature(word_layout(pixel_bits))
        super().__init__({"words": In(words), "deselect": In(1), **SPI_PINS})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        tick = Signal(init=1)
        if self._half_period > 1:
            clocks = Signal(range(self._half_period))
            m.d.sync += [
                clocks.eq(Mux(tick, 0, clocks + 1)),
                tick.eq(~tick & (clocks == self._half_period - 2)),
            ]

        word = self.words.payload
        unsent = Signal.like(word.bits)
        bits_left = Signal(range(len(word.bits)))
        m.d.comb += self.mosi.eq(unsent[-1])
        with m.If(tick):
            with m.If(~self.sck):
                m.d.sync += self.sck.eq(1)
            with m.Elif(bits_left != 0):
                m.d.sync += [self.sck.eq(0), unsent.eq(unsent << 1), bits_left.eq(bits_left - 1)]
            with m.Elif(self.words.valid & ~self.cs_n):
                m.d.comb += self.words.ready.eq(1)
                m.d.sync += [
                    self.sck.eq(0),
                    self.dc.eq(word.dc),
                    unsent.eq(word.bits),
                    bits_left.eq(Mux(word.is_pixel, self._pixel_bits - 1, 7)),
                ]
            with m.Elif(self.words.valid | self.deselect):
                m.d.sync += self.cs_n.eq(self.deselect)
        return m
