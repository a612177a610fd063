"""When to stop a program that never ends, if the user has not said and is not watching."""

from collections.abc import Callable

from hd44780_sim.common.units import MS, SECOND

from .hardware.plug import Plug
from .timing.callbacks import Callbacks
from .timing.clock import NEVER, Ending
from .timing.endless import Loop, forget_sources, loop_of

_ENOUGH_TIME, _TIME_IF_UNSURE = 60 * SECOND, 3600 * SECOND
_ENOUGH_STEPS, _STEPS_IF_UNSURE = 150_000, 600_000
_AT_REST = 20 * MS


class Patience:
    """It runs out after a minute or so much work. Then it waits a little for a whole picture."""

    def __init__(self, plug: Plug, callbacks: Callbacks, not_before: int) -> None:
        forget_sources()
        self._plug, self._clock, self._callbacks = plug, plug.clock, callbacks
        self._not_before = not_before
        self._next_look = 0
        self._since: tuple[int, int] | None = None  # the time and the steps when it ran out
        self._most_ink = 0

    def follow(self, time: int, rows: Callable[[], list[str]]) -> None:
        """The module has been brought to `time`."""
        clock = self._clock
        if self._since is None:
            if time < self._next_look or not self._has_run_out(time):
                return
            self._since = time, clock.steps
        overtime = max(time / self._since[0], clock.steps / max(self._since[1], 1)) - 1
        ink = sum(not character.isspace() for row in rows() for character in row)
        is_at_rest = time - self._plug.used_at >= _AT_REST
        is_fullest = ink >= self._most_ink and overtime > 0.1
        self._most_ink = max(self._most_ink, ink)
        if (is_at_rest and ink) or is_fullest or overtime > 0.25:
            clock.end_at(time, Ending.ENDLESS)

    def _has_run_out(self, time: int) -> bool:
        clock = self._clock
        if time < self._not_before + SECOND * bool(self._not_before):
            return False
        if time < self._not_before + _ENOUGH_TIME and clock.steps < _ENOUGH_STEPS:
            return False
        self._next_look = time + max(SECOND, time // 20)
        # A daemon's loop lasts only as long as the others do.
        others = [task for task in clock.tasks if not task.thread.daemon]
        is_stuck = all(task.due >= NEVER for task in others)
        surest = max(map(loop_of, clock.tasks if is_stuck else others), default=Loop.COUNTED)
        is_paused = any(task.due >= NEVER and task.ready is None for task in others)
        only_timers = self._callbacks.are_endless and clock.tasks[0].due >= NEVER
        if surest >= Loop.ENDLESS or is_paused or only_timers:
            return True
        lengths = clock.steps >= _STEPS_IF_UNSURE, time >= self._not_before + _TIME_IF_UNSURE
        # Even a loop that looks counted may draw on a generator that never ends.
        return any(lengths) if surest is Loop.OPEN else all(lengths)
