"""When to stop a driver that would run for ever: once it has shown what it has to show."""

from collections import Counter
from enum import Enum

from hd44780_sim.common.units import MS, US
from hd44780_sim.hosts.buses import Buses

_SHORTEST_LOOP, _CHANGES_OF_A_LOOP, _CHANGES_OF_ANY_LOOP = 250 * MS, 200, 50_000
# A picture may stand for only one transfer's time, but looking costs more than a transfer.
_CLOSE_LOOK, _CLOSE_LOOKS, _LOOK = 30 * US, 1000, 2 * MS


class Outcome(Enum):
    STILL = "as the pins had come to rest"
    LOOPING = "as the driver was only repeating itself"
    CHANGING = "as the display kept changing"
    UNSETTLED = "at the bound, though the display had not settled"


class Settling:
    """Give it the time before each change of the lines, and now and then between them.

    patience: how long a silence must last to be the end.
    due: `look` need not be called sooner than this.
    changes, last_change, longest_pause: for the caller to keep up to date.
    """

    def __init__(self, buses: Buses, patience: int) -> None:
        self._buses = buses
        self._patience = patience
        self.due = self.changes = self.last_change = self.longest_pause = 0
        self.outcome = Outcome.UNSETTLED
        self._close_looks = _CLOSE_LOOKS
        self._picture, self._changes_at_picture = "", -1
        self._seen: set[str] = set()
        self._looked_at = self._news_at = self._changes_at_news = 0
        self._stood: Counter[str] = Counter()  # since the last new picture, and for how long
        self._first_rewrite: int | None = None
        self._rewritten_for = 0
        self._wanted: tuple[str, int] | None = None  # the picture to end on, and by when

    def look(self, time: int) -> bool:
        """Whether to stop now."""
        self._buses.advance(time)
        simulation = self._buses.simulation
        if self._seen and any(engine.busy() for engine in simulation.engines):
            self.due = time + _CLOSE_LOOK
            return False
        self._close_looks -= 1
        self.due = time + (_CLOSE_LOOK if self._close_looks > 0 else _LOOK)
        if self.changes != self._changes_at_picture or not self._buses.is_settled:
            self._changes_at_picture = self.changes
            self._take("".join(simulation.rows()), time)
        self._stood[self._picture] += time - self._looked_at
        self._looked_at = time
        self.outcome = self._judge(time)
        return self.outcome is not Outcome.UNSETTLED

    def _take(self, picture: str, time: int) -> None:
        if picture not in self._seen:
            self._seen.add(picture)
            self._news_at, self._changes_at_news = time, self.changes
            self._stood.clear()
            self._wanted = None
            if any(old not in (" ", new) for old, new in zip(self._picture, picture, strict=False)):
                self._first_rewrite = self._first_rewrite or time
                self._rewritten_for = time - self._first_rewrite
        self._picture = picture

    def _judge(self, time: int) -> Outcome:
        pause, is_blank = time - self.last_change, len(self._seen) == 1
        if self._wanted:
            wanted, deadline = self._wanted
            if self._picture == wanted or time > deadline:
                return Outcome.LOOPING
        elif pause > max(self._patience * (1 + is_blank), 2.5 * self.longest_pause):
            if self.changes > 2:
                return Outcome.STILL
        elif self._is_looping(is_blank):
            # It may clear the display on each pass, so end on the fullest picture.
            fullest = min(self._stood, key=lambda each: (each.count(" "), -self._stood[each]))
            self._wanted = fullest, 2 * time - self._news_at
            self._close_looks = _CLOSE_LOOKS
        elif self._rewritten_for > self._patience / 3:
            # A counter or a marquee. Better between two of its pictures than in the middle of one.
            is_between = pause > 20 * time / self.changes and not self._picture.isspace()
            if is_between or self._rewritten_for > 2 * self._patience:
                return Outcome.CHANGING
        return Outcome.UNSETTLED

    def _is_looping(self, is_blank: bool) -> bool:
        changes = self.changes - self._changes_at_news
        if changes < _CHANGES_OF_A_LOOP or (changes > _CHANGES_OF_ANY_LOOP and not is_blank):
            return changes >= _CHANGES_OF_A_LOOP
        wait = self._patience if is_blank else min(_SHORTEST_LOOP, self._patience)
        return self.last_change - self._news_at > wait
