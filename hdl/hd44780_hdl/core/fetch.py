"""From DDRAM to a stream of dots: the scan's address, the cursor and blink control, and the
parallel-to-serial converter."""

from amaranth import Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from . import cells
from .glyphs import DOTS
from .logic import counted, has_reached
from .signatures import BEAT, ROW


class DotFetcher(wiring.Component):
    """Fetches one character's five dots in each slot, and gives them out during the next.

    Phases 3 and 4 find the cell. The RAM then gives its code, and by phase 9 the character
    generator has taken that code's dots, which it holds for the next slot.

    full_reset: whether reset must also settle `cell`, as it must in an ASIC.

    cell: where the RAM is to be read.
    read, dots, blank: to and from the character generator.
    dot: what enters the segment driver at the next rise of CL2.
    """

    def __init__(self, *, mode: wiring.Signature, full_reset: bool) -> None:
        self._full_reset = full_reset
        super().__init__(
            {
                "beat": In(BEAT),
                "row": In(ROW),
                "mode": In(mode),
                "shift": In(cells.CELL_BITS),
                "counter": In(cells.CELL_BITS),
                "cell": Out(cells.CELL_BITS),
                "read": Out(1),
                "dots": In(DOTS),
                "blank": In(1),
                "dot": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        beat, mode = self.beat, self.mode
        cell = self._find_cell(m)
        shows_glyph = Signal()
        solid = Signal()
        lit = self._cursor_or_blink(m, cell)
        with m.If(self.read):
            m.d.sync += [
                shows_glyph.eq(mode.display_on & ~self.blank),
                solid.eq(mode.display_on & lit),
            ]
        m.d.comb += [
            self.cell.eq(cell),
            self.read.eq(beat.dot[0] & beat.cl2),
            self.dot.eq(solid | shows_glyph & (self.dots & beat.dot).any()),
        ]
        return m

    def _find_cell(self, m: Module) -> Signal:
        """A row goes last position first, and that is the cell to the left of its first."""
        beat, row = self.beat, self.row
        # The first row after reset has no first slot. That shows only if the display wakes lit.
        if self.mode.display_on.init or self._full_reset:
            cell = Signal(cells.CELL_BITS, init=cells.LAST_CELL)
        else:
            cell = Signal(cells.CELL_BITS, reset_less=True)

        # Phase 3 loads the shift, in a row's first slot. Phase 4 steps to the left.
        moves, steps = beat.dot[2] & (beat.fall & row.first_slot | beat.rise), ~beat.cl2
        down = Const(0)
        place, leaves_group = counted(cells.place(cell), Const(1), down)
        with m.If(moves):
            m.d.sync += cells.place(cell).eq(Mux(steps, place, cells.place(self.shift)))
        with m.If(moves & (leaves_group | ~steps)):
            group = Mux(steps, cells.next_group(cell, down), cells.group(self.shift))
            line = Mux(steps, cells.next_line(cell, down), cells.line(self.shift))
            m.d.sync += [
                cells.group(cell).eq(group),
                cells.line(cell).eq(Mux(row.two_lines, row.number[3], line)),
            ]
        return cell

    def _cursor_or_blink(self, m: Module, cell: Signal) -> Value:
        """Whether this row of the cell is all lit. It takes two clocks, and has from 4 to 9."""
        row, mode = self.row, self.mode
        at_cursor = Signal(reset_less=True)
        lights = Signal(reset_less=True)
        bottom_row = Mux(row.tall, has_reached(row.number, 10), has_reached(row.number, 7))
        m.d.sync += [
            at_cursor.eq(cell == self.counter),
            lights.eq(mode.cursor_on & bottom_row | mode.blink_on & row.blink_lit),
        ]
        return at_cursor & lights
