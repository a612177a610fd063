"""Threads, locks, queues, event loops and signals that wait in simulated time."""

import _thread
import asyncio.selector_events
import queue
import selectors
import signal
import sys
import threading
from collections.abc import Callable
from types import ModuleType
from typing import Any, NoReturn

from hd44780_sim.common.units import SECOND

from ..patches import Patches, for_programs
from ..tasks import Task, real_time
from .clock import NEVER, Clock, current_clock
from .timekeeping import deadline

_SOCKET_WAIT_SECONDS = 0.01
_LINUX_SIGNALS = {"SIGHUP": 1, "SIGQUIT": 3, "SIGUSR1": 10, "SIGUSR2": 12, "SIGTSTP": 20}

_init_loop = asyncio.selector_events.BaseSelectorEventLoop.__init__
_pause = getattr(signal, "pause", threading.Event().wait)  # Windows has none
_Selector = selectors.DefaultSelector


class _Lock:
    """Events, conditions, semaphores, timers and queues are all built from this."""

    def __init__(self) -> None:
        self._lock = _thread.allocate_lock()

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        clock = current_clock()
        if clock is None or not blocking:
            return self._lock.acquire(blocking, timeout)
        due = deadline(clock, None if timeout < 0 else timeout)
        while not self._lock.acquire(False):
            if clock.now >= due:
                return False
            clock.wait_until(due, lambda: not self._lock.locked())
        return True

    __enter__ = acquire

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __getattr__(self, name: str) -> Any:
        return getattr(super().__getattribute__("_lock"), name)


def start_thread(clock: Clock, thread: threading.Thread) -> None:
    """Start it as one of the program's. It runs when its turn comes."""
    task, work, is_daemon = clock.enrol(thread), thread.run, thread.daemon

    def run() -> None:
        with clock.living(task):
            try:
                work()
            except Exception as error:
                clock.on_error(error, None)
                raise

    thread.run = run  # type: ignore[method-assign]
    # Only a daemon can be left parked when Python exits, but the program sees its own choice.
    thread.daemon = True
    with real_time():
        threading.Thread.start(thread)
    thread._daemonic = is_daemon  # type: ignore[attr-defined]


def _start_thread(real: Any, thread: threading.Thread) -> None:
    clock = current_clock()
    if clock and thread.ident is None:
        start_thread(clock, thread)
    else:
        real(thread)


def _join_thread(real: Any, thread: threading.Thread, timeout: float | None = None) -> None:
    clock = current_clock()
    tasks = [task for task in clock.tasks if task.thread is thread] if clock else []
    is_own = thread is threading.current_thread()
    if not (clock and tasks) or is_own or _await(clock, tasks[0], timeout):
        with real_time():
            real(thread, timeout)


def _await(clock: Clock, task: Task, timeout: float | None) -> bool:
    due = deadline(clock, timeout)
    while not task.finished and clock.now < due:
        clock.wait_until(due, lambda: task.finished)
    return task.finished


def await_other_threads(clock: Clock) -> None:
    """As Python does when the main thread reaches the end of the program."""
    while others := [task for task in clock.tasks[1:] if not task.thread.daemon]:
        _await(clock, others[0], None)


class _LoopSelector(_Selector):
    def select(self, timeout: float | None = None) -> Any:
        clock, look = current_clock(), super().select
        if clock is None:
            return look(timeout)
        if timeout is not None and timeout <= 0:
            return look(0)
        # A loop always watches one socket, through which other threads wake it.
        if len(self.get_map()) <= 1:
            clock.wait_until(deadline(clock, timeout), lambda: look(0))
            return look(0)
        # The rest lead to the real world, which must be given real time to answer.
        seconds = min(timeout or _SOCKET_WAIT_SECONDS, _SOCKET_WAIT_SECONDS)
        if not (events := look(seconds)):
            clock.spend(round(seconds * SECOND))
        return events


def _init_event_loop(loop: Any, selector: selectors.BaseSelector | None = None) -> None:
    _init_loop(loop, selector or _LoopSelector())


def _no_alarms(*_: object) -> NoReturn:
    raise NotImplementedError("alarm signals are not simulated; threading.Timer is")


def _simulate_signals(patches: Patches, clock: Clock) -> None:
    """The program is not in the real main thread. Its only signal is the SIGINT that ends it."""
    handlers: dict[int, Any] = {signal.SIGINT: signal.default_int_handler}

    def get_handler(_: object, number: int) -> Any:
        return handlers.get(number, signal.SIG_DFL)

    def set_handler(_: object, number: int, handler: Any) -> Any:
        old, handlers[number] = get_handler(_, number), handler
        return old

    def interrupt() -> None:
        if callable(handler := handlers[signal.SIGINT]):
            handler(signal.SIGINT, None)
        raise KeyboardInterrupt

    clock.on_interrupt = interrupt
    patches.wrap(
        signal, signal=set_handler, getsignal=get_handler, set_wakeup_fd=lambda *_, **__: -1
    )
    patches.wrap(signal, alarm=_no_alarms, setitimer=_no_alarms)
    patches.add(signal, **{k: v for k, v in _LINUX_SIGNALS.items() if not hasattr(signal, k)})
    patches.add(signal, pause=for_programs(_pause, lambda _: clock.wait_until(NEVER)))


def _start_new_thread(function: Callable[..., object], args: Any, kwargs: Any = None) -> int | None:
    thread = threading.Thread(target=function, args=args, kwargs=kwargs, daemon=True)
    thread.start()
    return thread.ident


def simulate_waiting(patches: Patches, clock: Clock) -> None:
    # MicroPython has only `_thread`. The real one is left as it is, for `threading` and for us.
    low_level = ModuleType("_thread")
    vars(low_level).update(vars(_thread), start_new_thread=_start_new_thread, allocate_lock=_Lock)
    patches.set_item(sys.modules, "_thread", low_level)
    # Without `_CRLock`, `RLock` falls back to the version in Python, which is built on our lock.
    patches.set(threading, Lock=_Lock, _allocate_lock=_Lock, _CRLock=None)
    patches.wrap(threading.Thread, start=_start_thread, join=_join_thread)
    patches.set(queue, SimpleQueue=queue._PySimpleQueue)  # type: ignore[attr-defined]
    patches.set(asyncio.selector_events.BaseSelectorEventLoop, __init__=_init_event_loop)
    policy = getattr(asyncio.events, "_get_event_loop_policy", asyncio.get_event_loop_policy)()
    patches.set(type(policy), _loop_factory=asyncio.SelectorEventLoop)  # Windows has another
    _simulate_signals(patches, clock)
    patches.callback(_forget_parked_threads, clock)


def _forget_parked_threads(clock: Clock) -> None:
    """`concurrent.futures` joins its threads when Python exits, daemons or not."""
    for task in clock.tasks:
        task.thread.join = lambda timeout=None: None  # type: ignore[method-assign]
