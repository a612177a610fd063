"""A program's threads: which clock each lives by, and how one is stopped."""

import _thread
import ctypes
import gc
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class Task:
    """One of the program's threads.

    is_borrowed: it is the caller's own, which must be given back and never parked.
    slack: time that it has taken without asking for it, since it last read the clock.
    """

    def __init__(self, clock: Any, thread: threading.Thread, number: int) -> None:
        self.clock, self.thread, self.number = clock, thread, number
        self.finished = False
        self.interrupted = False
        self.is_borrowed = False
        self.slack = 0
        self.due = 0
        self.turn = 0
        self.ready: Callable[[], object] | None = None
        self.gate = _thread.allocate_lock()
        self.gate.acquire()


class _Local(threading.local):
    task: Task | None = None
    # The garbage collector runs other people's code at any moment, even inside the clock.
    collecting = False
    scheduling = False


this_thread = _Local()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: setattr(this_thread, "task", None))


@contextmanager
def watching_the_collector() -> Iterator[None]:
    """Know when it runs, its other hooks included, so that it cannot change a run's times."""

    def first(phase: str, _: object) -> None:
        this_thread.collecting = True

    def last(phase: str, _: object) -> None:
        this_thread.collecting = phase == "start"

    gc.callbacks[:] = [first, *gc.callbacks, last]
    try:
        yield
    finally:
        gc.callbacks.remove(first)
        gc.callbacks.remove(last)


@contextmanager
def scheduling() -> Iterator[None]:
    """While this thread is inside the clock, a finalizer's waits on it take no time."""
    before, this_thread.scheduling = this_thread.scheduling, True
    try:
        yield
    finally:
        this_thread.scheduling = before


@contextmanager
def real_time() -> Iterator[None]:
    """Let this thread see the real clocks and locks for a while."""
    task, this_thread.task = this_thread.task, None
    try:
        yield
    finally:
        this_thread.task = task


class Parked(BaseException):
    """Raised in a thread that must never run again, which `except:` would otherwise allow."""

    def __init__(self) -> None:
        forever = _thread.allocate_lock()
        forever.acquire()
        forever.acquire()


def raise_in(task: Task, exception: type[BaseException]) -> None:
    thread = ctypes.c_ulong(task.thread.ident or 0)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(exception))
