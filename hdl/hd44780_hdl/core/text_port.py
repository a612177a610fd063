"""A second way into DDRAM, for logic that wants the text and not the dots."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts

from . import cells
from .logic import tabulate
from .ram import SPACE

# The pins that the user's logic sees, as members of a component on the chip's side.
TEXT_PINS = {
    "text_row": In(2),
    "text_column": In(7),
    "text_code": Out(8, init=SPACE),
    "text_changed": Out(1),
}


def _round_line(groups: Value) -> Value:
    """A sum of groups, taken round a line's five. Bit 3 says that it went past the end."""
    return tabulate(lambda count: cells.cell_numbered(8 * count % 80) >> 3, groups, width=4)


class TextPort(wiring.Component):
    """Gives the code shown at a row and column, two clocks after they are given.

    module: the glass whose rows and columns these are.

    cell, code: to and from the RAM's second port, which answers a clock after the address.
    rewrites: this edge puts a different code into DDRAM.
    text_changed: for one clock, as `text_code` first goes by a new state.
    """

    def __init__(self, *, module: parts.Module) -> None:
        self._module = module
        super().__init__(
            {
                **TEXT_PINS,
                "shift": In(cells.CELL_BITS),
                "two_lines": In(1),
                "display_on": In(1),
                "rewrites": In(1),
                "cell": Out(cells.CELL_BITS),
                "code": In(8),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        module, shift = self._module, self.shift

        # The first clock finds the place on the glass. Its position is held like a cell.
        on_glass = Signal()
        line = Signal()
        position = Signal(cells.CELL_BITS)
        asked_line, asked_position = self._line_and_position()
        m.d.sync += [
            on_glass.eq((self.text_row < module.rows) & (self.text_column < module.columns)),
            line.eq(asked_line),
            position.eq(cells.cell_of_address(asked_position, Const(0))),
        ]

        # The second adds the shift, and reads the RAM.
        place = cells.place(position) + cells.place(shift)
        groups = (cells.group(position) + cells.group(shift) + place[3])[:4]
        group = _round_line(groups)
        ring_half = cells.line(position) ^ cells.line(shift) ^ group[3]
        is_scanned = ~Mux(self.two_lines, cells.line(position), line)
        shows = Signal()
        m.d.sync += shows.eq(on_glass & is_scanned & self.display_on)
        m.d.comb += [
            self.cell.eq(Cat(place[:3], group[:3], Mux(self.two_lines, line, ring_half))),
            self.text_code.eq(Mux(shows, self.code, SPACE)),
        ]

        self._announce_changes(m)
        return m

    def _line_and_position(self) -> tuple[Value, Value]:
        module, row, column = self._module, self.text_row, self.text_column
        if module.rows == 1 and module.two_lines:  # two lines, laid end to end
            half = module.columns // 2
            in_right_half = column >= half
            return in_right_half, (column - Mux(in_right_half, half, 0))[:7]
        if module.rows > 2 and module.controllers == 1:  # rows 2 and 3 continue rows 0 and 1
            return row[0], (column + Mux(row[1], module.columns, 0))[:7]
        return row[0], column

    def _announce_changes(self, m: Module) -> None:
        view = Cat(self.shift, self.two_lines)
        last_view = Signal(len(view))
        was_on = Signal()
        is_stale = Signal(init=1)  # reset changes the text too
        m.d.sync += [
            last_view.eq(view),
            was_on.eq(self.display_on),
            is_stale.eq(self.rewrites & self.display_on),
            self.text_changed.eq(
                is_stale | (was_on != self.display_on) | self.display_on & (view != last_view)
            ),
        ]
