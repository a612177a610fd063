"""The oscillator, as a clock enable."""

from fractions import Fraction

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import Out


class Oscillator(wiring.Component):
    """Makes `tick` once in each half-period of the chip's oscillator, with no error on average."""

    def __init__(self, *, clocks_per_tick: Fraction) -> None:
        self._clocks_per_tick = clocks_per_tick
        super().__init__({"tick": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # Each clock earns `clock` units of time and each tick spends `tick`.
        tick, clock = self._clocks_per_tick.as_integer_ratio()
        if tick == clock:
            m.d.comb += self.tick.eq(1)
            return m
        # The balance is biased so that its top bit says "enough for a tick", with no comparator.
        enough = 1 << (max(tick - clock, clock) - 1).bit_length()
        balance = Signal(range(2 * enough), init=enough + clock - tick)
        m.d.comb += self.tick.eq(balance[-1])
        m.d.sync += balance.eq(balance + Mux(self.tick, (clock - tick) % (2 * enough), clock))
        return m
