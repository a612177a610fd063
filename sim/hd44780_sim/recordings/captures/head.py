"""The start of a capture's pins, held in memory so that it can be judged before it is played."""

from collections.abc import Iterator

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Events, Progress
from hd44780_sim.common.limits import MAX_TIME, too_long
from hd44780_sim.common.pins import E2, Change, E
from hd44780_sim.common.stimulus import Stimulus

_MOST_CHANGES = 12_000
_MOST_STROBES = 1_000


class Head:
    """is_whole: `changes` is all that there is. rest: what follows them."""

    def __init__(self, changes: Iterator[Change], stimulus: Stimulus, events: Events) -> None:
        self._stimulus = stimulus
        self.rest = self._within_limit(changes)
        self.changes = [next(self.rest)]
        self.is_whole = False
        # A backpack's colour follows the changes as they are read, so it is kept in step here.
        self._colours = [stimulus.colour]
        strobes = 0
        try:
            for change in self.rest:
                before, after = self.changes[-1][1], change[1]
                self.changes.append(change)
                self._colours.append(stimulus.colour)
                if before == after:
                    events.publish(Progress(None, stimulus.progress()))
                strobes += bool(before & ~after & (E | E2))
                if strobes == _MOST_STROBES or len(self.changes) == _MOST_CHANGES:
                    return
            self.is_whole = True
        except InputError as error:
            if not strobes:
                raise
            self.rest = _failing(error)  # the run may be stopped before it gets that far

    def replayed(self) -> Iterator[Change]:
        """The changes held, with the stimulus's progress and colour as they were at each."""
        stimulus = self._stimulus
        progress, read = stimulus.progress, stimulus.progress()
        time, end = start, _ = self.changes[0][0], self.changes[-1][0]
        stimulus.progress = lambda: read * (time - start) / max(end - start, 1)
        for (time, pins), stimulus.colour in zip(self.changes, self._colours, strict=True):
            yield time, pins
        stimulus.progress = progress

    def _within_limit(self, changes: Iterator[Change]) -> Iterator[Change]:
        first = next(changes)
        last = MAX_TIME + (0 if self._stimulus.from_power_on else first[0])
        yield first
        for change in changes:
            if change[0] > last:
                raise too_long(self._stimulus.source)
            yield change


def _failing(error: InputError) -> Iterator[Change]:
    yield from ()
    raise error
