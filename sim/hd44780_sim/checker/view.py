"""Which text has been on the glass, and which never was."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from ..engines.screen import CELLS, SPACE, cell_at

if TYPE_CHECKING:
    from hd44780_parts import Module

    from ..common.engine import ChipState


class View:
    """Remembers the code that each of one controller's cells held when it was last in view."""

    def __init__(self, module: Module, controller: int) -> None:
        places = (
            module.place(row, column)
            for row in range(module.rows)
            for column in range(module.columns)
        )
        self._places = [place for place in places if place.controller == controller]
        self._windows: dict[tuple[bool, int], list[slice]] = {}
        self.clear()

    def clear(self) -> None:
        self._seen = bytearray([SPACE]) * CELLS

    def look(self, state: ChipState) -> bytes:
        """Note what is in view now, and give those codes."""
        key = (state.two_lines, state.shift)
        if key not in self._windows:
            self._windows[key] = list(self._runs_in_view(state))
        codes = b""
        for run in self._windows[key]:
            self._seen[run] = part = state.ddram[run]
            codes += part
        return codes

    def never_seen(self, state: ChipState) -> list[int]:
        """The cells whose text has not been in view."""
        return [
            cell for cell, code in enumerate(state.ddram) if code not in (SPACE, self._seen[cell])
        ]

    def _runs_in_view(self, state: ChipState) -> Iterator[slice]:
        cells = {cell_at(state, place) for place in self._places}
        for in_view, run in groupby(range(CELLS), cells.__contains__):
            if in_view:
                members = list(run)
                yield slice(members[0], members[-1] + 1)
