"""The extension driver, which gives a controller 40 more SEG lines."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

OUTPUTS = 40


class ExtensionDriver(wiring.Component):
    """The logic of an HD44100 or KS0065. Runs in ``sync``, which must be the controller's clock.

    cl1, cl2 (in): from the controller. Falling CL2 takes a dot, and falling CL1 latches the row.
    d_i (in): the controller's D, or `d_o` of the driver before this one.
    d_o (out): to the next driver.
    seg (out): 1 lights the dot; bit 0 is the line nearest the controller. It changes one clock
        after the controller's own SEG.
    """

    def __init__(self) -> None:
        super().__init__(
            {"cl1": In(1), "cl2": In(1), "d_i": In(1), "d_o": Out(1), "seg": Out(OUTPUTS)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        cl1_was_high, cl2_was_high = Signal(), Signal()
        stages = Signal(OUTPUTS)
        m.d.sync += [cl1_was_high.eq(self.cl1), cl2_was_high.eq(self.cl2)]
        with m.If(cl2_was_high & ~self.cl2):
            m.d.sync += stages.eq(Cat(self.d_i, stages))
        with m.If(cl1_was_high & ~self.cl1):
            m.d.sync += self.seg.eq(stages)
        m.d.comb += self.d_o.eq(stages[-1])
        return m
