"""The rules about what the host tells one controller to do, as opposed to when.

Nothing is executed here. The chip is idle whenever it takes a transfer, so the engine's own state
is then the sum of all that went before. Asking costs time, so a plain write of text does not.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..common.events import Cleared, Events
from ..common.findings import Breach
from ..common.instructions import INSTRUCTIONS, Op
from ..engines.screen import CELLS, SPACE, cell_address
from . import hints
from .glyphs import Glyphs
from .screens import Screens
from .tally import Tally
from .view import View
from .words import CGRAM_CODES, moment

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..common.engine import Engine

# After the cells, the masks have CGRAM's rows, then the display's switch and its shift.
_CGRAM_BYTES = 64
_SWITCH, _SHIFT, _BITS = range(CELLS + _CGRAM_BYTES, CELLS + _CGRAM_BYTES + 3)


class Contents:
    """Hears each instruction, data write and data read just before the engine takes it."""

    def __init__(
        self,
        module: Module,
        font: Font,
        controller: int,
        engine: Engine,
        tally: Tally,
        screens: Screens,
        events: Events,
    ) -> None:
        self._module, self._font, self._controller = module, font, controller
        self._engine, self._tally = engine, tally
        self._screens, self._events = screens, events
        self._bit = 1 << controller * _BITS  # its first in the masks that `screens` keeps
        self._unseen: Breach | None = None  # the first text that was cleared without being seen
        self._view = View(module, controller)
        self._glyphs = Glyphs(font, tally)
        self._first_text: int | None = None  # when it was written, since the last Clear
        self.reset()

    def reset(self) -> None:
        self.in_cgram = False
        self._shifts_on_write = False
        self._was_on = self._is_on = False
        self._counter: int | None = None  # None until the engine has been asked
        self._step = 1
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
        self._is_unsure, self._counter = True, None

    def write(self, time: int, byte: int) -> None:
        if self._is_unsure or self._changed_at is not None:
            self._catch_up()
        self._register_is_stale = True
        if self.in_cgram:
            state = self._engine.state()
            self._screens.hear(time, self._bit << CELLS + state.counter)
            self._glyphs.write_row(time, byte, state)
            return
        if (cell := self._counter) is None:
            state = self._engine.state()
            cell, self._step = state.counter, 1 if state.increment else -1
        self._counter = (cell + self._step) % CELLS
        self._screens.hear(time, self._bit << cell, byte != SPACE)
        if self._first_text is None and byte != SPACE:
            self._first_text = time
        if byte < CGRAM_CODES:
            self._glyphs.write_code(byte)
            self._glass_changes(time)
        if self._shifts_on_write:
            self._is_shifted = True
            self._view_moves(time)

    def read(self, time: int) -> None:
        self._counter = None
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
        instruction, screens = INSTRUCTIONS[code], self._screens
        op, self._counter = instruction.op, None
        if instruction.ddram_address is not None:
            self._move_counter(in_cgram=False)
            self._set_address(time, instruction.ddram_address)
        elif op is Op.SET_CGRAM_ADDRESS:
            self._move_counter(in_cgram=True)
        elif instruction.cursor_step:
            self._move_counter(in_cgram=self.in_cgram)
        elif op is Op.ENTRY_MODE:
            self._shifts_on_write = bool(instruction.shift_on_write)
        elif op is Op.FUNCTION_SET:
            self._function_set = (time, code)
            self._view_moves(time)
            if instruction.two_lines != self._engine.state().two_lines:
                screens.shift(time, self._bit << _SHIFT)
        elif op is Op.DISPLAY_CONTROL:
            self._glass_changes(time)
            if (is_on := bool(instruction.display_on)) != self._is_on:
                self._is_on, self._was_on = is_on, True
                (screens.hear if is_on else screens.wipe)(time, self._bit << _SWITCH)
        if instruction.display_step or (op is Op.HOME and self._is_shifted):
            self._is_shifted = op is Op.SHIFT
            self._view_moves(time)
            screens.shift(time, self._bit << _SHIFT)
        elif op is Op.CLEAR:
            screens.wipe(time, (self._bit << CELLS) - self._bit)
            if self._first_text is not None:
                self._events.publish(Cleared(time, self._controller))
                self._note_unseen(time)
            self._clear()
        screens.hear(time)

    def conclusions(self, time: int) -> Iterator[Breach]:
        """What there is to say if the input ends at `time`."""
        module, controller = self._module, self._controller
        self._look()
        state = self._engine.state()
        yield from self._glyphs.conclusions()
        # A Function set that has only just been sent is not in the state yet.
        sent = self._function_set
        two_lines = INSTRUCTIONS[sent[1]].two_lines if sent else state.two_lines
        if module.two_lines and not two_lines:
            yield hints.one_line_mode(module, controller, state, self._function_set, time)
        if self._first_text is not None and state.ddram.count(SPACE) < CELLS:
            if not (self._was_on or state.display_on):
                yield hints.display_off(module, controller, self._first_text)
            if cells := self._view.never_seen(state):
                yield hints.off_glass(module, controller, self._font, state, cells, time)
                return
        yield from filter(None, [self._unseen])

    def _note_unseen(self, time: int) -> None:
        """Text that scrolls may be cut short on purpose, and a start-up wipes what came before."""
        if self._unseen or self._is_shifted or not self._is_on or self._tally.counts_any():
            return
        state = self._engine.state()
        self._view.look(state)
        if cells := self._view.never_seen(state):
            module, font = self._module, self._font
            self._unseen = hints.off_glass(module, self._controller, font, state, cells, time)

    def _clear(self) -> None:
        self._first_text, self._is_shifted = None, False
        self._view.clear()
        self._glyphs.awaited.clear()

    def _move_counter(self, *, in_cgram: bool) -> None:
        if self.in_cgram or in_cgram:
            self._glyphs.select()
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
        self._is_on, self._is_shifted = state.display_on, state.shift != 0
        self._is_unsure = False
