"""When a run ends that nobody has given an end: firmware goes on for ever."""

from collections import deque

from hd44780_sim.common.units import MS, SECOND

STEP = 10 * MS
_STEPS_OF_A_STILL_PICTURE = 4
_LONGEST_WAIT = SECOND


class Ending:
    """It falls from `earliest` to `latest`, at a moment when the text is not half written."""

    def __init__(self, earliest: int) -> None:
        self.watches_from = earliest - (_STEPS_OF_A_STILL_PICTURE - 1) * STEP
        self.latest = earliest + _LONGEST_WAIT
        self._pictures: deque[list[str]] = deque(maxlen=_STEPS_OF_A_STILL_PICTURE)
        self._fullest = 0

    def has_come(self, time: int, rows: list[str]) -> bool:
        """Call at each step from `watches_from`."""
        self._pictures.append(rows)
        letters = len("".join(rows).replace(" ", ""))
        if letters and self._pictures.count(rows) == _STEPS_OF_A_STILL_PICTURE:
            return True
        # A sketch that clears and redraws without a rest has no still picture.
        self._fullest = max(self._fullest, letters)
        return time > self.latest - _LONGEST_WAIT // 2 and letters == self._fullest
