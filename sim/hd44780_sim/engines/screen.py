"""Which cell of DDRAM is behind each place on the glass, by a controller's own registers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module, Place

    from ..common.engine import ChipState

SPACE = 0x20
CELLS = 80
_LINE_CELLS = 40


class Cursor(NamedTuple):
    """A place on the glass, counted from 0."""

    row: int
    column: int


def cell_address(cell: int, two_lines: bool) -> int:
    """The DDRAM address of a cell."""
    return cell - _LINE_CELLS + 0x40 if two_lines and cell >= _LINE_CELLS else cell


def cell_at(state: ChipState, place: Place) -> int | None:
    """The cell shown at a place, or None if the scan does not reach it."""
    if not state.two_lines:
        return None if place.line else (place.position + state.shift) % CELLS
    if place.position >= _LINE_CELLS:
        return None
    return _LINE_CELLS * place.line + (place.position + state.shift) % _LINE_CELLS


class Screen:
    """The characters on a module whose controllers are in these states."""

    def __init__(self, module: Module, font: Font, states: Sequence[ChipState]) -> None:
        self.codes: list[list[int | None]] = []
        self.rows: list[str] = []
        self.cursor: Cursor | None = None
        for row in range(module.rows):
            codes, shown = [], bytearray()
            for column in range(module.columns):
                place = module.place(row, column)
                state = states[place.controller]
                cell = cell_at(state, place)
                code = None if cell is None else state.ddram[cell]
                codes.append(code)
                shown.append(code if code is not None and state.display_on else SPACE)
                has_cursor = state.display_on and (state.cursor_on or state.blink_on)
                if has_cursor and cell == state.counter and self.cursor is None:
                    self.cursor = Cursor(row, column)
            self.codes.append(codes)
            self.rows.append(font.decode(bytes(shown)))
