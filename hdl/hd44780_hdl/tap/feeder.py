"""From a queue of strobes to a controller's synchronous bus."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from .catcher import LEVELS
from .strobe_queue import ENTRY


class Feeder(wiring.Component):
    """Joins nibbles, and passes on each transfer that changes a controller, on eight lines.

    The controller has one clock in each tick, and a clock only when `step` is 1. While a transfer
    waits for it, that is always: it then runs some fifty times faster than any display.

    tick (in): for one clock in each of the oscillator's half-periods.
    busy (in): the controller's DB7, which is BF because RS is low between strobes.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "entries": In(stream.Signature(ENTRY)),
                "eight_bit": In(1),
                "tick": In(1),
                "busy": In(1),
                "step": Out(1),
                "e": Out(1),
                "levels": Out(LEVELS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        entries = self.entries
        entry, dropped = entries.payload.levels, entries.payload.dropped
        nibble, kind = entry.db[4:], Cat(entry.rs, entry.rw)

        first_nibble = Signal(4)
        first_kind = Signal(2)
        has_first = Signal()
        completes = self.eight_bit | has_first & (kind == first_kind)
        with m.If(entries.valid & entries.ready):
            m.d.sync += [
                first_nibble.eq(nibble),
                first_kind.eq(kind),
                has_first.eq(~completes & ~dropped),
            ]

        byte = Mux(self.eight_bit, entry.db, Cat(nibble, first_nibble))
        sets_function = (kind == 0) & (byte[5:] == 0b001)
        reads_status = entry.rw & ~entry.rs
        # On four lines a request for eight is two lone nibbles of a start-up, with no N or F.
        is_noise = dropped | sets_function & byte[4] & ~self.eight_bit
        waits = entries.valid & completes & ~reads_status & ~is_noise
        may_strobe = Signal()
        strobing = Signal()
        m.d.sync += [
            self.step.eq(self.tick | waits),
            may_strobe.eq(waits & ~self.busy & ~self.e & ~strobing),
            strobing.eq(self.e),
        ]
        m.d.comb += [
            self.e.eq(waits & may_strobe),
            entries.ready.eq(self.e | ~waits),
            self.levels.rs.eq(entry.rs & self.e),
            self.levels.rw.eq(entry.rw),
            self.levels.db.eq(byte | sets_function << 4),
        ]
        return m
