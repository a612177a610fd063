"""The segment and common drivers."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

SEGMENTS = 40
COMMONS = 16
SHORT_FRAMES = (8, 11)

# The width of each pin that goes to the glass.
GLASS_PINS = {"com": COMMONS, "seg": SEGMENTS, "m": 1, "cl1": 1, "cl2": 1, "d": 1}


class SegmentDriver(wiring.Component):
    """A 40-bit shift register and its latch. What falls off the end goes to the next driver."""

    def __init__(self) -> None:
        super().__init__(
            {"dot": In(1), "shift": In(1), "latch": In(1), "seg": Out(SEGMENTS), "d": Out(1)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stages = Signal(SEGMENTS)
        with m.If(self.shift):
            m.d.sync += Cat(stages, self.d).eq(Cat(self.dot, stages))
        with m.If(self.latch):
            m.d.sync += self.seg.eq(stages)
        return m


class CommonDriver(wiring.Component):
    """A 16-bit shift register that moves one selected line down the glass.

    top: the next line is COM1.
    goes_on: at COM8 or COM11, that this frame has more rows.
    """

    def __init__(self) -> None:
        # The first row to be shifted in is row 0 at 1/8 duty, and COM8 comes before it.
        super().__init__(
            {"latch": In(1), "top": In(1), "goes_on": In(1), "com": Out(COMMONS, init=1 << 7)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        with m.If(self.latch):
            m.d.sync += self.com.eq(Cat(self.top, self.com))
            for rows in SHORT_FRAMES:
                m.d.sync += self.com[rows].eq(self.com[rows - 1] & self.goes_on)
        return m
