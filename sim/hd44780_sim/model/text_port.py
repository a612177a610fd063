"""The text port, from docs/soc-and-asic.md."""

from hd44780_parts import Module

from ..common.engine import ChipState
from .registers import DDRAM_CELLS, LINE_CELLS, SPACE


class TextPort:
    """`code` and `changed` are its outputs."""

    MEMORY = 2  # they depend on no earlier edges than these

    def __init__(self, module: Module) -> None:
        self._module = module
        self.code, self.changed = SPACE, False
        self._place: tuple[int, int] | None = None
        self._text: object = None

    def edge(self, state: ChipState, row: int, column: int, *, rst: int) -> None:
        """Let an edge pass, which finds the chip in this state."""
        text = state.display_on and (state.ddram, state.shift, state.two_lines)
        if rst:
            self.code, self.changed, self._place, self._text = SPACE, False, None, None
            return
        self.code = self._shown(state, *self._place) if self._place else SPACE
        self.changed = text != self._text
        self._place, self._text = (row, column), text

    def _shown(self, state: ChipState, row: int, column: int) -> int:
        module = self._module
        if row >= module.rows or column >= module.columns or not state.display_on:
            return SPACE
        _, line, position = module.place(row, column)
        length = LINE_CELLS if state.two_lines else DDRAM_CELLS
        cells = state.ddram[line * length :][:length]
        return cells[(position + state.shift) % length] if position < len(cells) else SPACE
