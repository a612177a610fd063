"""The timing generator: it counts dots, slots, rows and frames, and makes CL1, CL2 and M."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .logic import has_reached
from .signatures import BEAT, ROW


class TimingGenerator(wiring.Component):
    """Runs the scan, whatever the host does.

    two_lines, tall_font: N and F, which are taken only between frames.
    turn: this clock is a tick of phase 0, the host's turn at the RAM.
    latch: CL1 falls at this edge, so the row just shifted in goes on show.
    latching_top: that row is the frame's first.
    """

    def __init__(self, *, waveform: str) -> None:
        self._waveform = waveform
        super().__init__(
            {
                "tick": In(1),
                "two_lines": In(1),
                "tall_font": In(1),
                "beat": Out(BEAT),
                "row": Out(ROW),
                "turn": Out(1),
                "latch": Out(1),
                "latching_top": Out(1),
                "cl1": Out(1),
                "m": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        beat, row = self.beat, self.row
        m.d.comb += [beat.rise.eq(self.tick & ~beat.cl2), beat.fall.eq(self.tick & beat.cl2)]
        m.d.sync += beat.cl2.eq(beat.cl2 ^ self.tick)
        with m.If(beat.fall):
            m.d.sync += beat.dot.eq(beat.dot.rotate_left(1))

        # Phase 0 starts the longest paths in the design, so it has a flip-flop of its own.
        slot_ends = beat.cl2 & beat.dot[4]
        between_slots = Signal(init=1)
        with m.If(self.tick):
            m.d.sync += between_slots.eq(slot_ends)
        m.d.comb += self.turn.eq(self.tick & between_slots)

        slot = Signal(range(80))
        frame = Signal(6)
        # These stand for a whole slot before they are used, so they can be decoded a clock late.
        last_slot = Signal(reset_less=True)
        last_row = Signal(reset_less=True)
        m.d.sync += [
            last_slot.eq(Mux(row.two_lines, has_reached(slot, 39), has_reached(slot, 79))),
            last_row.eq(
                Mux(row.tall, has_reached(row.number, 10), has_reached(row.number, 7))
                & (row.number[3] | ~row.two_lines)
            ),
        ]
        with m.If(beat.rise & beat.dot[1]):
            m.d.sync += [slot.eq(slot + 1), row.first_slot.eq(last_slot)]
            with m.If(last_slot):
                m.d.sync += [slot.eq(0), row.number.eq(row.number + 1)]
                with m.If(last_row):
                    m.d.sync += [
                        row.number.eq(0),
                        frame.eq(frame + 1),
                        row.two_lines.eq(self.two_lines),
                        row.tall.eq(self.tall_font & ~self.two_lines),
                    ]

        # The fetch is one slot ahead, so its first slot is the last of the row being shifted in.
        with m.If(self.tick):
            m.d.sync += self.cl1.eq(slot_ends & row.first_slot)
        m.d.comb += [
            row.blink_lit.eq(frame[-1]),
            self.latch.eq(self.tick & self.cl1),
            self.latching_top.eq(row.number == 1),
        ]

        if self._waveform == "A":
            half_way = Mux(row.two_lines, has_reached(slot, 20), has_reached(slot, 40))
            with m.If(self.turn):
                m.d.sync += self.m.eq(~self.cl1 & (self.m | half_way))
        else:
            m.d.sync += self.m.eq(self.m ^ (self.latch & self.latching_top))
        return m
