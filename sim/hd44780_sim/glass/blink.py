"""When the cursor blinks, worked out from the length of the frames without scanning them."""

from ..model.fetch import BLINK_FRAMES
from ..model.frames import ONE_LINE, TALL_LINE, TWO_LINES, Frames
from ..model.ticks import TICKS_PER_SLOT

_LONGEST_FRAME = TALL_LINE.rows * TALL_LINE.row_slots


class BlinkClock:
    """Counts one controller's frames from reset, as N and F change their length."""

    def __init__(self) -> None:
        self._frames = Frames()
        self._slot = 0

    def set_mode(self, tick: int, two_lines: bool, tall_font: bool) -> None:
        """N and F are these from that many ticks after reset."""
        self._slot = tick // TICKS_PER_SLOT + 1
        duty = TWO_LINES if two_lines else TALL_LINE if tall_font else ONE_LINE
        self._frames.set_duty(self._slot, duty)

    def spell(self) -> tuple[int, int]:
        """In ticks after reset: the start of some lit spell, and the length of each spell."""
        row = self._frames.row_at(self._slot + _LONGEST_FRAME)  # the latest mode has begun by then
        rows, row_slots, _ = row.duty
        frames_in = row.frame % (2 * BLINK_FRAMES) - BLINK_FRAMES
        start = row.start - (frames_in * rows + row.number) * row_slots
        return start * TICKS_PER_SLOT, BLINK_FRAMES * rows * row_slots * TICKS_PER_SLOT
