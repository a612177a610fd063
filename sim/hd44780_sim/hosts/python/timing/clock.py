"""Simulated time for a program's threads.

They run one at a time, and time jumps to whichever is due next, so a run repeats exactly. A thread
that stops using the clock (it computes, or waits for input) is counted as away, and while one is
away time keeps to the wall clock.
"""

import _thread
import itertools
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from time import monotonic, time_ns
from typing import Any, NoReturn, TypeVar

from hd44780_sim.common.units import MS, SECOND, US

from ..tasks import Parked, Task, raise_in, scheduling, this_thread

START = 100 * MS
NEVER = 1 << 200

ELSEWHERE = (
    "the simulated host can be used only while its program runs, from the program's own process "
    "and threads"
)

_SHORTEST_POLL, _LONGEST_POLL = 1 * US, 10 * MS
_STEPS_AT_A_TIME = 5000
_UNWINDING_TIME = 3 * SECOND
_TICK_REAL_SECONDS = 0.02

_T = TypeVar("_T")


class Ending(Enum):
    """Why the display was disconnected."""

    FINISHED = auto()
    STOPPED = auto()
    WAITS_FOR_EVER = auto()
    FAILED = auto()


class Clock:
    """Picoseconds since power-on, and whose turn it is.

    host: what the threads that live by this clock are running on.
    oversleep: how much longer than it asks every sleep and time-out lasts.
    steps: how many times a thread has waited, as a measure of work done.
    time_away: how long time has kept to the wall clock.
    alone: a thread that no other may interrupt, even while it waits.
    patience: real seconds after which a silent thread is away.
    grace: real seconds that the program has to unwind.
    on_interrupt: what the main thread does, at its next wait, when the run is cut short.
    on_error: hears what a thread or a callback dies of; with its name, if that is not the thread's.
    ending, ended_at: set once the display is disconnected. The program then has a little longer
        to unwind, and whatever is still running after that is parked for good.
    failure: what went wrong on our side. The program never sees it, so it cannot swallow it.
    """

    def __init__(self) -> None:
        self.now = 0
        self.epoch_ns = time_ns() - START // 1000
        self.host: Any = None
        self.oversleep = self.steps = self.time_away = 0
        self.alone: Task | None = None
        self.patience = self.grace = 1.0
        self.on_interrupt: Callable[[], None] = lambda: None
        self.on_error: Callable[[Exception, str | None], None] = lambda error, who: None
        self.tasks: list[Task] = []
        self.ending: Ending | None = None
        self.ended_at = 0
        self.failure: Exception | None = None
        self._end = self._last_step = self._horizon = 0
        self._progress: object = None
        self._active_at = self._watched_at = self._connected_at = 0.0  # real times
        self._polled_for = 0
        self._turns = itertools.count()
        self._waiting: set[Task] = set()
        self._running: set[Task] = set()
        self._away: set[Task] = set()
        self._mutex = _thread.RLock()
        self._is_closed = False
        self._paused = _thread.allocate_lock()  # free once `run_until` may return

    def spend(self, duration: int, slack: int = 0) -> None:
        """Let the calling thread take that long, and `slack` more that a faster host would not."""
        self._polled_for = 0
        if task := this_thread.task:
            task.slack += slack
        self.wait_until(self.now + duration + slack)

    def sleep(self, duration: int) -> None:
        self.spend(duration, self.oversleep)

    def poll(self, shortest: int = _SHORTEST_POLL) -> int:
        """The time, for a thread that may be spinning. The longer it has, the bigger the step."""
        if this_thread.collecting:
            return self.now
        step = min(max(self._polled_for // 1000, shortest), _LONGEST_POLL)
        self._polled_for += step
        if task := this_thread.task:
            task.slack = 0  # a thread that watches the clock waits as long on any host
        self.wait_until(self.now + step)
        return self.now

    def wait_until(self, due: int, ready: Callable[[], object] | None = None) -> None:
        """Give way until then, or until `ready()`, which any thread may be the one to call."""
        task = this_thread.task
        if task is None or task.clock is not self:
            if self.ending:
                return  # a finalizer, tidying up after the run
            raise RuntimeError(ELSEWHERE)
        if this_thread.scheduling:
            return
        self.steps += not this_thread.collecting
        this_thread.scheduling = True  # as `scheduling` does, which is too slow for every call
        try:
            with self._mutex:
                if ready is None and self._is_next(task, due):
                    self.now = due
                    return
                self._enqueue(task, due, ready)
                self._dispatch()
                if self._is_closed:
                    self._give_back()
            task.gate.acquire()
        finally:
            this_thread.scheduling = False
        if task.interrupted:
            task.interrupted = False
            self.on_interrupt()

    def guarded(self, action: Callable[..., _T], *arguments: Any) -> _T | None:
        """Do something to the module, unless it has been disconnected."""
        if self.ending:  # a finalizer, on any thread, must not wait for the mutex
            return None
        with self._mutex:
            if self.ending:
                return None
            task, this_thread.task = this_thread.task, None
            try:
                return action(*arguments)
            except Exception as error:
                self.failure = error
                self.disconnect(Ending.FAILED)
                return None
            finally:
                this_thread.task = task

    def enrol(self, thread: threading.Thread) -> Task:
        """Queue a thread that is about to start. The first is the main one."""
        task = Task(self, thread, next(self._turns))
        with scheduling(), self._mutex:
            self.tasks.append(task)
            self._enqueue(task, max(self.now, START), None)
        return task

    @contextmanager
    def living(self, task: Task) -> Iterator[None]:
        """The whole life of an enrolled thread."""
        task.gate.acquire()
        this_thread.task = task
        try:
            yield
        finally:
            this_thread.task = None
            with self._mutex:
                task.finished = True
                self._waiting.discard(task)
                self._running.discard(task)
                self._away.discard(task)
                if task is self.tasks[0]:
                    self._close()
                else:
                    self.tasks.remove(task)
                    self._dispatch()

    def disconnect(self, ending: Ending) -> None:
        """Leave the display as it stands, and let the program unwind."""
        with scheduling(), self._mutex:
            if self.ending:
                return
            self.ending, self.ended_at = ending, self.now
            self._end = self.now + _UNWINDING_TIME
            if ending is not Ending.FINISHED:
                self.tasks[0].interrupted = True
                self.tasks[0].due = self.now

    def halt(self) -> NoReturn:
        """End the program on the spot, with no unwinding."""
        self.disconnect(Ending.FINISHED)
        self._end = self.now
        while True:
            self.wait_until(NEVER)

    def run_until(self, time: int) -> int:
        """Let the threads run, and watch them from outside. Gives the time at which they paused.

        Once the display is disconnected, it returns only when they are done with.
        """
        with self._mutex:
            self._paused.acquire(blocking=False)
            self._active_at = self._watched_at = self._connected_at = monotonic()
            if not self.ending:
                self._end, self._last_step = time, self.steps + _STEPS_AT_A_TIME
            self._dispatch()
        while not (self._is_closed or self._paused.acquire(timeout=_TICK_REAL_SECONDS)):
            with self._mutex:
                self._watch(monotonic())
        return self.ended_at if self.ending else self.now

    def _watch(self, real: float) -> None:
        # A slow import is no stall: the run must not depend on how fast this machine is.
        if self._progress != (progress := (self.now // MS, len(sys.modules))):
            self._progress, self._active_at = progress, real
        elapsed, self._watched_at = real - self._watched_at, real
        if self._running and real - self._active_at > self.patience:
            elapsed, self._active_at = real - self._active_at, real
            self._away |= self._running
            self._running.clear()
        if self._away:
            self.time_away += int(elapsed * SECOND)
            self._horizon = max(self._horizon, self.now) + int(elapsed * SECOND)
            self._end = self._end if self.ending else min(self._end, self._horizon)
        if self.ending:
            self._hurry(real - self._connected_at)
        else:
            self._connected_at = real
        self._dispatch()

    def _hurry(self, real_seconds: float) -> None:
        main = self.tasks[0]
        if real_seconds > self.grace:
            self._close()
        elif main.is_borrowed:
            return
        elif main.interrupted and main not in self._waiting and real_seconds > 0.1:
            main.interrupted = False
            raise_in(main, KeyboardInterrupt)

    def _is_next(self, task: Task, due: int) -> bool:
        """Whether the thread would only be woken again at once. Most waits are like that."""
        return (
            self.now <= due < self._end
            and self.steps < self._last_step
            and task in self._running
            and not (self._away or self.ending)
            and not (self._waiting and min(map(self._place_in_queue, self._waiting))[0] <= due)
        )

    def _enqueue(self, task: Task, due: int, ready: Callable[[], object] | None) -> None:
        task.due = self.now if task.interrupted else due
        task.ready, task.turn = ready, next(self._turns)
        self._running.discard(task)
        self._away.discard(task)
        self._waiting.add(task)

    def _place_in_queue(self, task: Task) -> tuple[int, int]:
        if self.alone not in (None, task) and not self.ending:
            return NEVER, task.turn
        if task.ready and task.ready():
            return min(task.due, self.now), task.turn
        return task.due, task.turn

    def _dispatch(self) -> None:
        """Unless a thread is running, move on in time and wake the next."""
        while not self._running and not self._is_closed:
            task = min(self._waiting, key=self._place_in_queue, default=None)
            due = self._place_in_queue(task)[0] if task else NEVER
            if self.now >= self._end or (self.steps >= self._last_step and not self.ending):
                if self.ending:
                    self._close()
                else:
                    self._pause()
                return
            if task and due <= self.now:
                self._waiting.remove(task)
                self._running.add(task)
                task.gate.release()
            elif self._away:
                if self._horizon <= self.now:
                    return
                self.now = min(due, self._end, self._horizon)
            elif due == NEVER and not self.ending:
                self.disconnect(Ending.WAITS_FOR_EVER)
            else:
                self.now = min(due, self._end)

    def _pause(self) -> None:
        if self._paused.locked():
            self._paused.release()

    def _close(self) -> None:
        if self._is_closed:
            return
        self._is_closed = True
        for task in self.tasks:
            if not (task.finished or task.is_borrowed or task in self._waiting):
                raise_in(task, Parked)
        self._give_back()
        self._pause()

    def _give_back(self) -> None:
        """A borrowed thread cannot be left waiting, so each of its waits now ends as at Ctrl-C."""
        main = self.tasks[0]
        if main.is_borrowed and main in self._waiting:
            self._waiting.remove(main)
            main.interrupted = True
            main.gate.release()


def current_clock() -> Clock | None:
    """The clock that this thread lives by, or None if it is not one of a program's."""
    task = this_thread.task
    return None if task is None else task.clock
