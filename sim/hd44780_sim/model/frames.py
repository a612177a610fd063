"""Which frame and row a slot belongs to, as N and F come and go."""

from collections import deque
from typing import NamedTuple

from .registers import DDRAM_CELLS, LINE_CELLS


class Duty(NamedTuple):
    """The shape of a frame."""

    rows: int
    row_slots: int
    glyph_rows: int


ONE_LINE = Duty(rows=8, row_slots=DDRAM_CELLS, glyph_rows=8)
TALL_LINE = Duty(rows=11, row_slots=DDRAM_CELLS, glyph_rows=11)
TWO_LINES = Duty(rows=16, row_slots=LINE_CELLS, glyph_rows=8)


class Row(NamedTuple):
    """One row of one frame, as it is shifted in."""

    start: int  # its first slot
    end: int  # the slot after its last
    number: int
    frame: int
    duty: Duty


class _Stretch(NamedTuple):
    """Frames of one duty, end to end."""

    start: int
    first_frame: int
    duty: Duty


class Frames:
    """The recent frames, and those to come if N and F stay as they are."""

    def __init__(self) -> None:
        # A recording may need the stretch it starts in, the one before, one that was waiting to
        # begin, and one that its own transfer brings about; and a recall one more.
        self._stretches = deque([_Stretch(0, 0, ONE_LINE)], maxlen=5)

    def set_duty(self, slot: int, duty: Duty) -> None:
        """Give this duty to the frames that begin in `slot` or later."""
        if self._stretches[-1].start >= slot:
            self._stretches.pop()
        start, first_frame, old = self._stretches[-1]
        frame_slots = old.rows * old.row_slots
        frames = -((start - slot) // frame_slots)
        self._stretches.append(_Stretch(start + frames * frame_slots, first_frame + frames, duty))

    def row_at(self, slot: int) -> Row:
        """A slot's row. Before slot 0 lies the end of an imaginary frame -1."""
        for stretch in reversed(self._stretches):
            if stretch.start <= slot:
                break
        duty = stretch.duty
        rows, slots_in = divmod(slot - stretch.start, duty.row_slots)
        frames, number = divmod(rows, duty.rows)
        start = slot - slots_in
        return Row(start, start + duty.row_slots, number, stretch.first_frame + frames, duty)
