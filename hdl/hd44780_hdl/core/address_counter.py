"""The address counter, and the display shift that moves with it."""

from amaranth import Const, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from . import cells
from .logic import has_reached
from .signatures import MOVE, PLACE


class AddressCounter(wiring.Component):
    """Holds the counter as a cell (see `cells`), so that a change of N moves nothing.

    byte: the Set address instruction; it must stand for a clock before `move.set_address`.
    address: the counter as a status read shows it.
    shift: the cell at position 0 of a one-line display.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "move": In(MOVE),
                "byte": In(8),
                "two_lines": In(1),
                "place": Out(PLACE),
                "address": Out(7),
                "at_last_cell": Out(1),
                "shift": Out(cells.CELL_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        move, cell, in_cgram, shift = self.move, self.place.cell, self.place.in_cgram, self.shift

        address, to_ddram = self.byte[:7], self.byte[7]
        new_group = Signal(4, reset_less=True)
        m.d.sync += new_group.eq(
            Mux(to_ddram, cells.group_of_address(address, self.two_lines), cells.group(address)[:3])
        )

        with m.If(move.home):
            m.d.sync += [cell.eq(0), in_cgram.eq(0)]
        with m.Elif(move.set_address):
            m.d.sync += [
                cells.within_group(cell).eq(address),
                cells.group(cell).eq(new_group),
                in_cgram.eq(~to_ddram),
            ]
        with m.Elif(move.step):
            self._step(m, cell, in_cgram)

        with m.If(move.home):
            m.d.sync += shift.eq(0)
        with m.Elif(move.shift):
            self._step(m, shift, Const(0))

        m.d.comb += [
            self.address.eq(cells.address_of_cell(cell, self.two_lines)),
            self.at_last_cell.eq(has_reached(cell, cells.LAST_CELL)),
        ]
        return m

    def _step(self, m: Module, cell: Signal, in_cgram: Signal) -> None:
        up = self.move.up
        m.d.sync += cells.within_group(cell).eq(cells.step_within_group(cell, up))
        with m.If(cells.leaves_group(cell, up)):
            m.d.sync += cells.group(cell).eq(cells.step_group(cell, up, in_cgram))
