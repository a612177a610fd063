"""What the scan would show if a controller's registers held still, without waiting for a frame.

A host writes a whole row in less time than one frame takes, so the pins never show most states.
"""

from typing import NamedTuple

from ..common.engine import ChipState
from ..model.fetch import BLINK_FRAMES, Fetcher
from ..model.registers import DDRAM_CELLS, Registers
from ..model.ticks import TICKS_PER_SLOT

ROW_BYTES = DDRAM_CELLS


def _load(registers: Registers, state: ChipState) -> None:
    registers.ddram[:], registers.cgram = state.ddram, state.cgram
    registers.counter, registers.shift = state.counter, state.shift
    registers.two_lines, registers.tall_font = state.two_lines, state.tall_font
    registers.display_on = state.display_on
    registers.cursor_on, registers.blink_on = state.cursor_on, state.blink_on


class _Duty:
    """A fetcher that only ever sees one N and F, and the rows of one of its frames."""

    def __init__(self, rom: bytes, state: ChipState) -> None:
        self.registers = Registers(bytearray(), b"")
        self.fetcher = Fetcher(self.registers, rom)
        self.take(state)
        row_at = self.fetcher.frames.row_at
        row = row_at(0)
        while row.frame == 0:  # which keeps the duty of power-on
            row = row_at(row.end)
        rows = [row_at(row.start + at * row.duty.row_slots) for at in range(row.duty.rows)]
        self.rows = (rows, [each._replace(frame=BLINK_FRAMES) for each in rows])

    def take(self, state: ChipState) -> None:
        _load(self.registers, state)
        self.fetcher.note_change(0)


class Preview:
    """Frames from the model's own fetcher, for states that may come from either engine."""

    def __init__(self, rom: bytes) -> None:
        self._rom = rom
        self._duties: dict[tuple[bool, bool], _Duty] = {}

    def frame(self, state: ChipState, *, blink_lit: bool = False) -> bytes:
        """`ROW_BYTES` for each COM line that is scanned: a byte a position, dots in bits 4-0."""
        key = state.two_lines, state.tall_font
        duty = self._duties.get(key) or self._duties.setdefault(key, _Duty(self._rom, state))
        duty.take(state)
        dots = duty.fetcher.dots
        rows = [dots(row, row.start, row.end)[::-1] for row in duty.rows[blink_lit]]
        gap = bytes(ROW_BYTES - len(rows[0]))
        return gap.join(rows) + gap


class Blink(NamedTuple):
    """In ticks after reset: a lit spell starts at `start`, and each spell lasts for `spell`."""

    start: int
    spell: int


class BlinkClock:
    """Counts one controller's frames from reset, as N and F change their length."""

    def __init__(self) -> None:
        self._registers = Registers(bytearray(), b"")
        self._fetcher = Fetcher(self._registers, b"")

    def follow(self, tick: int, state: ChipState) -> Blink | None:
        """Take the state that holds from `tick`, and say when it blinks, if it does."""
        slot, known = tick // TICKS_PER_SLOT, self._registers
        if (known.two_lines, known.tall_font) != (state.two_lines, state.tall_font):
            _load(known, state)
            self._fetcher.note_change(slot)
        if not state.blink_on:
            return None
        # Far enough ahead for a new duty to have begun, and then back to a lit spell's start.
        row = self._fetcher.frames.row_at(slot + BLINK_FRAMES * DDRAM_CELLS)
        rows, row_slots, _ = row.duty
        frames_in = row.frame % (2 * BLINK_FRAMES) - BLINK_FRAMES
        start = row.start - (frames_in * rows + row.number) * row_slots
        return Blink(start * TICKS_PER_SLOT, BLINK_FRAMES * rows * row_slots * TICKS_PER_SLOT)
