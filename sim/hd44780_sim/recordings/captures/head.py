"""The start of a capture's pins, held in memory so that it can be judged before it is played."""

from collections.abc import Iterator

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Progress
from hd44780_sim.common.pins import E2, RS, Change, E

from .scene import Scene

_MOST_CHANGES = 12_000
_MOST_STROBES = 1_000


class Head:
    """is_whole: `changes` is all that there is. rest: what follows them.

    A live input's head ends at its first pause after some text.
    """

    def __init__(self, changes: Iterator[Change], scene: Scene) -> None:
        self._stimulus = stimulus = scene.stimulus
        self.rest = changes
        self.changes = held = [next(changes)]
        self.is_whole = False
        # A backpack's colour follows the changes as they are read, so it is kept in step here.
        self._colours = colours = [stimulus.colour]
        strobes, text_at, is_repeat = 0, None, False
        try:
            for time, pins in changes:
                before = held[-1][1]
                if is_repeat and colours[-1] == colours[-2]:
                    del held[-1], colours[-1]
                held.append((time, pins))
                colours.append(stimulus.colour)
                if before & ~pins & (E | E2):
                    strobes += 1
                    text_at = time if before & RS or text_at is not None else None
                if is_repeat := pins == before:
                    scene.events.publish(Progress(None, stimulus.progress()))
                    if text_at is not None and scene.is_paused(time - text_at):
                        return
                if strobes == _MOST_STROBES or len(held) == _MOST_CHANGES:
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


def _failing(error: InputError) -> Iterator[Change]:
    yield from ()
    raise error
