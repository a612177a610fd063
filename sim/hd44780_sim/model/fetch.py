"""The dots that each slot carries, worked out afterwards from snapshots of the registers."""

from bisect import bisect_right
from collections import deque
from operator import itemgetter
from typing import TypeAlias

from ..common.engine import RECALL_CLOCKS
from .frames import ONE_LINE, TALL_LINE, TWO_LINES, Frames, Row
from .registers import DDRAM_CELLS, Registers
from .ticks import TICKS_PER_SLOT

_GLYPH_STRIDE = 16
_CGRAM_CODES = 16
_ALL_LIT = 0x1F
BLINK_FRAMES = 32

# There is at most one snapshot a slot. The scan looks back two rows from where a recording starts,
# which may be `RECALL_CLOCKS` ago, and a Clear and its wipe may add to them before it ends.
_SNAPSHOTS_KEPT = 2 * DDRAM_CELLS + 1 + RECALL_CLOCKS // TICKS_PER_SLOT + 1 + DDRAM_CELLS + 1

# The first slot to show it, then the shift, DDRAM, CGRAM, the counter, D, C and B. Every transfer
# makes one, and a plain tuple is several times cheaper to make than a named one.
_Snapshot: TypeAlias = tuple[int, int, bytearray, bytes, int, bool, bool, bool]
_first_slot = itemgetter(0)
_shift = itemgetter(1)
_DARK_FROM_THE_START: _Snapshot = (-DDRAM_CELLS, 0, bytearray(), b"", 0, False, False, False)


class Fetcher:
    """Remembers enough of the past to say what any recent slot fetched."""

    def __init__(self, registers: Registers, rom: bytes) -> None:
        self._registers = registers
        self._rom = rom
        self._snapshots = deque([_DARK_FROM_THE_START], maxlen=_SNAPSHOTS_KEPT)
        self._duty = ONE_LINE
        self.frames = Frames()

    def note_change(self, slot: int) -> None:
        """The registers changed in this slot, in time for the fetch of the next."""
        now = self._registers
        self._snapshots.append(
            (
                slot + 1,
                now.shift,
                now.ddram.copy(),
                now.cgram,
                now.counter,
                now.display_on,
                now.cursor_on,
                now.blink_on,
            )
        )
        duty = TWO_LINES if now.two_lines else TALL_LINE if now.tall_font else ONE_LINE
        if duty is not self._duty:
            self._duty = duty
            self.frames.set_duty(slot + 1, duty)

    def dots(self, row: Row, start: int, end: int) -> bytes:
        """A byte for each of a row's slots from `start` up to `end`, with its dots in bits 4-0."""
        snapshots = self._snapshots
        shift = _shift(snapshots[bisect_right(snapshots, row.start, key=_first_slot) - 1])
        index = bisect_right(snapshots, end - 1, key=_first_slot)
        dots = b""
        while end > start:
            index -= 1
            snapshot = snapshots[index]
            since = max(start, _first_slot(snapshot))
            # The last slot carries position 0.
            dots += self._draw(snapshot, row, shift + row.end - end, end - since)
            end = since
        return dots[::-1]

    def _draw(self, snapshot: _Snapshot, row: Row, first: int, count: int) -> bytes:
        """The dots of `count` cells from left to right, round the line from its cell `first`."""
        _, _, ddram, cgram, counter, display_on, cursor_on, blink_on = snapshot
        if not display_on:
            return bytes(count)
        _, length, glyph_rows = row.duty
        line, glyph_row = divmod(row.number, glyph_rows)
        cells = ddram[line * length : (line + 1) * length]
        first %= length
        codes = (cells * 2)[first : first + count]

        if row.duty is TALL_LINE:
            custom = bytes(cgram[(code >> 1 & 3) * 16 + glyph_row] for code in range(_CGRAM_CODES))
        else:
            custom = cgram[glyph_row::8] * 2
        fixed = self._rom[_CGRAM_CODES * _GLYPH_STRIDE + glyph_row :: _GLYPH_STRIDE]
        dots = bytes(codes).translate(custom + fixed)

        underlined = cursor_on and glyph_row == glyph_rows - 1
        blinking = blink_on and row.frame % (2 * BLINK_FRAMES) >= BLINK_FRAMES
        if (underlined or blinking) and counter // length == line:
            place = (counter - first) % length
            if place < count:
                return dots[:place] + bytes([_ALL_LIT]) + dots[place + 1 :]
        return dots
