"""From the pins to strobes in the tap's own clock domain."""

from amaranth import Cat, DomainRenamer, Module, Signal
from amaranth.lib import cdc, data, wiring
from amaranth.lib.wiring import In, Out

from ..core.pin_filter import PinFilter

LEVELS = data.StructLayout({"db": 8, "rs": 1, "rw": 1})


class StrobeCatcher(wiring.Component):
    """Filters the pins in `domain`, and hands each strobe to ``sync``.

    strobe (out): for one clock, two or three after the filter has seen E fall.
    levels (out): what that strobe took. They stand until the next, at least 500 ns later.
    """

    def __init__(self, *, domain: str, clock_hz: int) -> None:
        self._domain = domain
        self._filter = DomainRenamer(domain)(PinFilter(clock_hz=clock_hz))
        super().__init__({"e": In(1), "pins": In(LEVELS), "strobe": Out(1), "levels": Out(LEVELS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.filter = pins = self._filter
        m.submodules.strobe_cdc = crossing = cdc.PulseSynchronizer(self._domain, "sync")
        m.d.comb += [
            Cat(pins.db, pins.rs, pins.rw, pins.e).eq(Cat(self.pins, self.e)),
            crossing.i.eq(pins.strobe),
            self.strobe.eq(crossing.o),
        ]
        held = Signal(LEVELS, reset_less=True)
        with m.If(pins.strobe):
            m.d[self._domain] += held.eq(Cat(pins.taken.db, pins.taken.rs, pins.taken.rw))
        m.d.comb += self.levels.eq(held)
        return m
