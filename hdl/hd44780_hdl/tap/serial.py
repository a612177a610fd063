"""The sending half of a serial port."""

from amaranth import Cat, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

BAUD = 115_200


class Transmitter(wiring.Component):
    """Eight bits, no parity and one stop bit.

    baud (in): for one clock in each bit's time.
    """

    def __init__(self) -> None:
        super().__init__({"baud": In(1), "text": In(stream.Signature(8)), "line": Out(1, init=1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        unsent = Signal(9)  # the stop bit also marks the end
        m.d.comb += self.text.ready.eq(self.baud & (unsent == 0))
        with m.If(self.text.ready & self.text.valid):
            m.d.sync += Cat(self.line, unsent).eq(Cat(0, self.text.payload, 1))
        with m.Elif(self.baud & (unsent != 0)):
            m.d.sync += Cat(self.line, unsent).eq(unsent)
        return m
