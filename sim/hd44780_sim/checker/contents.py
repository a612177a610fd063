"""The rules about what the host tells one controller to do, as opposed to when.

Nothing is executed here. The chip is idle whenever it takes a transfer, so the engine's own state
is then the sum of all that went before. Asking costs time, so a plain write of text does not.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..common.findings import Breach
from ..engines.screen import CELLS, SPACE, cell_address
from . import hints
from .glyphs import Glyphs
from .tally import Tally
from .view import View
from .words import CGRAM_CODES, moment

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..common.engine import Engine


class Contents:
    """Hears each instruction, data write and data read just before the engine takes it."""

    def __init__(
        self, module: Module, font: Font, controller: int, engine: Engine, tally: Tally
    ) -> None:
        self._module, self._font, self._controller = module, font, controller
        self._engine, self._tally = engine, tally
        self._view = View(module, controller)
        self._glyphs = Glyphs(font, tally)
        self._first_text: int | None = None  # when it was written, since the last Clear
        self.reset()

    def reset(self) -> None:
        self.in_cgram = False
        self._shifts_on_write = False
        self._was_on = False
        self._function_set: tuple[int, int] | None = None  # the last one's time and code
        self._register_is_stale = False
        self._is_unsure = False
        self._changed_at: int | None = None  # the glass changed then, and is yet to be looked at
        self._clear()

    def join_in_mid_run(self) -> None:
        self._glyphs.may_be_older = True
        self._regain_track()

    def lose_track(self) -> None:
        """The chip has taken a transfer that was not the host's."""
        self._is_unsure = True

    def write(self, time: int, byte: int) -> None:
        if self._is_unsure or self._changed_at is not None:
            self._catch_up()
        self._register_is_stale = True
        if self.in_cgram:
            self._glyphs.write_row(time, byte, self._engine.state())
            return
        if self._first_text is None and byte != SPACE:
            self._first_text = time
        if byte < CGRAM_CODES:
            self._glyphs.write_code(byte)
            self._glass_changes(time)
        if self._shifts_on_write:
            self._view_moves(time)

    def read(self, time: int) -> None:
        if self._register_is_stale:
            self._register_is_stale = False
            self._tally.add(
                "stale-read",
                time,
                lambda: (
                    f"The data read at {moment(time)} followed a data write with no address set "
                    "between them, so it gave the byte just written and not the RAM's. Send Set "
                    "DDRAM address or Set CGRAM address before reading."
                ),
            )

    def instruction(self, time: int, code: int) -> None:
        if self._is_unsure or self._changed_at is not None:
            self._catch_up()
        if code >= 0x80:
            self._move_counter(in_cgram=False)
            self._set_address(time, code & 0x7F)
        elif code >= 0x40:
            self._move_counter(in_cgram=True)
            self._glyphs.select()
        elif code >= 0x20:
            self._function_set = (time, code)
            self._view_moves(time)
        elif code >= 0x18:
            self._view_moves(time)
        elif code >= 0x10:
            self._move_counter(in_cgram=self.in_cgram)
        elif code >= 0x08:
            self._was_on |= bool(code & 0x04)
            self._glass_changes(time)
        elif code >= 0x04:
            self._shifts_on_write = bool(code & 0x01)
        elif code >= 0x02:
            self._move_counter(in_cgram=False)
            self._view_moves(time)
        elif code:
            self._move_counter(in_cgram=False)
            self._clear()

    def conclusions(self, time: int) -> Iterator[Breach]:
        """What there is to say if the input ends at `time`."""
        module, controller = self._module, self._controller
        self._look()
        state = self._engine.state()
        yield from self._glyphs.conclusions()
        # A Function set that has only just been sent is not in the state yet.
        two_lines = self._function_set[1] & 0x08 if self._function_set else state.two_lines
        if module.two_lines and not two_lines:
            yield hints.one_line_mode(module, controller, state, self._function_set, time)
        if self._first_text is not None and state.ddram.count(SPACE) < CELLS:
            if not (self._was_on or state.display_on):
                yield hints.display_off(module, controller, self._first_text)
            if cells := self._view.never_seen(state):
                yield hints.off_glass(module, controller, self._font, state, cells, time)

    def _clear(self) -> None:
        self._first_text = None
        self._view.clear()
        self._glyphs.awaited.clear()

    def _move_counter(self, *, in_cgram: bool) -> None:
        self.in_cgram = in_cgram
        self._register_is_stale = False

    def _set_address(self, time: int, address: int) -> None:
        if address < 0x28 or 0x40 <= address < 0x50:
            return  # good in either mode
        two_lines = self._engine.state().two_lines
        cell = (address - 24 if two_lines and address >= 0x40 else address) % CELLS
        folded = cell_address(cell, two_lines)
        if folded != address:
            ranges = "00-27 and 40-67 with two lines" if two_lines else "00-4F with one line"
            self._tally.add(
                "bad-address",
                time,
                lambda: (
                    f"Set DDRAM address at {moment(time)} asked for {address:02X}, but DDRAM is "
                    f"{ranges}. It is taken as {folded:02X} here, which no datasheet promises. "
                    f"{hints.row_starts(self._module)}"
                ),
            )

    def _view_moves(self, time: int) -> None:
        if self._first_text is not None:
            self._view.look(self._engine.state())
        self._glass_changes(time)

    def _glass_changes(self, time: int) -> None:
        if self._glyphs.awaited:
            self._changed_at = time

    def _catch_up(self) -> None:
        if self._is_unsure:
            self._regain_track()
        self._look()
        self._changed_at = None

    def _look(self) -> None:
        state = self._engine.state()
        codes = self._view.look(state)
        if self._changed_at is not None and state.display_on:
            self._glyphs.show(self._changed_at, codes, state)

    def _regain_track(self) -> None:
        state = self._engine.state()
        self.in_cgram, self._shifts_on_write = state.in_cgram, state.shift_on_write
        self._was_on |= state.display_on
        self._is_unsure = False
