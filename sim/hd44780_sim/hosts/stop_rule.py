"""When to stop a host that would run for ever, if the user has not said.

It is stopped once the display has shown nothing new for a while, or at the host's limit of time or
work. Then it gets a little longer, to finish the screen that it is writing.
"""

from typing import NamedTuple

from ..common.units import MS, SECOND, format_time
from ..simulation import Simulation

_LONGEST_OVERTIME, _MOST_WORK = 2 * SECOND, 1.25
# A whole screen may stand for only one transfer's time, but so short a step is dear.
_CLOSE_LOOKS, _LOOK = 5000, 10 * MS


class Limits(NamedTuple):
    """Simulated time costs some hosts far more than others.

    quiet: the least time without a new screen after which it is stopped.
    longest: when it is stopped whatever it shows.
    """

    quiet: int = 5 * SECOND
    longest: int = 5 * SECOND


class StopRule:
    """reason: why the run is being stopped, in words that claim no more than is known."""

    def __init__(self, not_before: int) -> None:
        self.reason = ""
        self._not_before = not_before
        self._deadline: int | None = None
        self._close_looks = _CLOSE_LOOKS

    def step(self, usual: int, time: int, limits: Limits, work: float, shown: Simulation) -> int:
        """How long to run before asking again; 0 to stop now."""
        screens = shown.screens
        due = max(limits.longest, self._not_before + min(limits.quiet, SECOND))
        reason = "the usual limit for this kind of host"
        if screens.news_at is not None:
            # A host that took long over its last screen gets as long again.
            news_at = max(screens.news_at, self._not_before)
            if (quiet_at := news_at + max(limits.quiet, news_at)) < due:
                quiet = format_time((time - screens.news_at) // MS * MS)
                due, reason = quiet_at, f"after {quiet} with no new screen"
        if time < due:
            if work < 1 or time < self._not_before:
                self._deadline = None
                return min(usual, due - time)
            reason = "the usual limit of work for this kind of host"

        self.reason = reason
        self._deadline = self._deadline or time + min(limits.quiet, _LONGEST_OVERTIME)
        is_whole = screens.is_whole(time)
        # Blank may be a moment between two screens, unless there has never been one.
        is_between = screens.news_at is not None and screens.codes().isspace()
        if (is_whole and not is_between) or time >= self._deadline or work >= _MOST_WORK:
            return 0
        self._close_looks -= 1
        return _LOOK if self._close_looks < 0 else max(min(screens.pace // 2, _LOOK), 1)
