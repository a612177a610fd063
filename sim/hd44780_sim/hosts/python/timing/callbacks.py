"""Functions that a library calls at set times, on a thread of its own: for edges and timers."""

import heapq
import itertools
import sys
import threading
from collections.abc import Callable

from ..tasks import this_thread
from ..tracebacks import own_traceback
from .clock import Clock
from .waiting import start_thread


class Call:
    def __init__(self, function: Callable[[], object], period: int) -> None:
        self.function, self.period = function, period
        self.is_cancelled = self.has_failed = False


class Callbacks:
    """They run one after another.

    are_interrupts: as on a microcontroller, the program stands still during each, and they go on
        after it has finished.
    """

    def __init__(self, clock: Clock) -> None:
        self.are_interrupts = False
        self._clock = clock
        self._queue: list[tuple[int, int, Call]] = []
        self._order = itertools.count()
        self._is_served = self._has_changed = False

    def at(self, time: int, function: Callable[[], object], period: int = 0) -> Call:
        """With a period, it is called again and again."""
        call = Call(function, period)
        heapq.heappush(self._queue, (time, next(self._order), call))
        self._has_changed = True
        if not self._is_served and not self._clock.ending:
            self._is_served = True
            thread = threading.Thread(
                None, self._serve, "callbacks", daemon=not self.are_interrupts
            )
            start_thread(self._clock, thread)
        return call

    def cancel(self, call: Call) -> None:
        call.is_cancelled = self._has_changed = True

    def hold(self) -> int:
        """Keep them off, until `resume` is given what this returns."""
        was_held, self._clock.alone = self._clock.alone is not None, this_thread.task
        return int(was_held)

    def resume(self, was_held: int) -> None:
        if not was_held:
            self._clock.alone = None

    def _serve(self) -> None:
        clock, queue = self._clock, self._queue
        while queue and not clock.ending:
            time, _, call = queue[0]
            if call.is_cancelled:
                heapq.heappop(queue)
            elif time > clock.now:
                self._has_changed = False
                clock.wait_until(time, lambda: self._has_changed)
            else:
                heapq.heappop(queue)
                if call.period:
                    missed = (clock.now - time) // call.period
                    entry = time + (missed + 1) * call.period, next(self._order), call
                    heapq.heappush(queue, entry)
                self._call(call)
        self._is_served = False

    def _call(self, call: Call) -> None:
        self._clock.alone = this_thread.task if self.are_interrupts else None
        try:
            call.function()
        except Exception as error:
            self._clock.on_error(error, "A callback")
            if not call.has_failed:  # a timer's may fail at every tick
                print(own_traceback(error), end="", file=sys.stderr)
            call.has_failed = True
        finally:
            self._clock.alone = None
        self._clock.spend(0)  # the program gets a turn, however much is overdue
