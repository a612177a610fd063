"""A queue of strobes that finds the width of the bus, and which nibble comes first.

A *run* is a series of strobes with the same RS and R/W. Whatever its first strobe was, its last
ends a byte. So while the phase is in doubt a run is held back until it ends, and if its length is
odd its first strobe is dropped. That joins a host in mid-byte with no wrong character, and it also
disposes of the lone nibbles in each maker's start-up.
"""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from .catcher import LEVELS

DEPTH = 256
ENTRY = data.StructLayout({"levels": LEVELS, "dropped": 1})

_BEATS_IN_A_PAUSE = 5
_DATA_WRITE = 0b01
_FOUR_BIT_FUNCTION_SET, _EIGHT_BIT_FUNCTION_SET = 2, 3  # on DB7-4


class StrobeQueue(wiring.Component):
    """`width` is 4 or 8 if the bus is known to have that many data lines.

    strobe, levels (in): from a `StrobeCatcher`.
    beat (in): for one clock in about 4 ms. Five with no strobe also end a run.
    eight_bit (out): each entry is a whole byte.
    """

    def __init__(self, *, width: int | None) -> None:
        self._width = width
        super().__init__(
            {
                "strobe": In(1),
                "levels": In(LEVELS),
                "beat": In(1),
                "entries": Out(stream.Signature(ENTRY)),
                "eight_bit": Out(1, init=width == 8),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        levels, eight_bit = self.levels, self.eight_bit
        low, high = levels.db[:4], levels.db[4:]
        kind = Cat(levels.rs, levels.rw)
        last_kind = Signal(2, init=_DATA_WRITE)
        new_run = kind != last_kind
        odd = Signal()  # the length of the run so far
        in_phase = Signal()
        four_bit = Signal(init=self._width == 4)  # for certain, whatever DB3-0 do

        # No host of eight bits sends an instruction 2x, and unused lines are all high or all low.
        narrows = (kind == 0) & (high == _FOUR_BIT_FUNCTION_SET)
        widens = self.strobe & ~levels.rw & low.any() & ~low.all() & ~four_bit & ~narrows
        starts_up = (kind == 0) & (high == _EIGHT_BIT_FUNCTION_SET) & (new_run | ~odd)
        with m.If(self.strobe):
            m.d.sync += last_kind.eq(kind)
            with m.If(new_run & (kind == _DATA_WRITE)):  # the start-up is over
                m.d.sync += in_phase.eq(1)
            with m.If(widens):
                m.d.sync += eight_bit.eq(1)
            with m.If(narrows):
                m.d.sync += [eight_bit.eq(0), four_bit.eq(1)]
            with m.If(starts_up):
                m.d.sync += four_bit.eq(0)
            with m.If(starts_up | narrows & eight_bit):
                m.d.sync += in_phase.eq(0)

        quiet_beats = Signal(range(_BEATS_IN_A_PAUSE + 1))
        m.d.sync += quiet_beats.eq(Mux(self.strobe, 0, quiet_beats + self.beat))

        # The entries from `head` to `held` may be read, and those from there to `tail` not yet.
        head, held, tail = (Signal(range(DEPTH), name=name) for name in ("head", "held", "tail"))
        holding = ~in_phase & ~eight_bit
        too_long = (held ^ tail) == DEPTH // 2
        paused = holding & (quiet_beats == _BEATS_IN_A_PAUSE)
        run_ends = self.strobe & (new_run | too_long) | paused
        storing = Signal()
        m.d.sync += storing.eq(self.strobe)
        with m.If(storing):
            m.d.sync += [tail.eq(tail + 1), odd.eq(~odd)]
        with m.If(run_ends | eight_bit):
            m.d.sync += odd.eq(0)
        with m.If(run_ends | ~holding):
            m.d.sync += held.eq(tail)

        m.submodules.memory = memory = Memory(shape=ENTRY, depth=DEPTH, init=[])
        write_port, read_port = memory.write_port(), memory.read_port()
        entries = self.entries
        taken = entries.valid & entries.ready
        m.d.comb += [
            write_port.en.eq(storing | run_ends & holding & odd & ~widens),
            write_port.addr.eq(Mux(storing, tail, held)),
            write_port.data.levels.eq(levels),
            write_port.data.dropped.eq(~storing),
            read_port.addr.eq(head),
            read_port.en.eq(~write_port.en),  # or synthesis would have to settle which one wins
            entries.payload.eq(read_port.data),
        ]
        m.d.sync += head.eq(head + taken)
        with m.If(taken | read_port.en):
            m.d.sync += entries.valid.eq(~taken & (head != held))
        return m
