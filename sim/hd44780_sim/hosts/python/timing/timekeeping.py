"""`time` and `datetime` on the simulated clock. Other threads than the program's see real time."""

import datetime as datetime_module
import subprocess
import time
from collections.abc import Callable
from importlib.machinery import ExtensionFileLoader
from types import SimpleNamespace
from typing import Any, Self

from hd44780_sim.common.units import NS, SECOND

from ..patches import Builtin, Patches
from .clock import NEVER, Clock, current_clock

_real = SimpleNamespace(**vars(time))
_RealDatetime = datetime_module.datetime


def picoseconds(seconds: float) -> int:
    return NEVER if seconds * SECOND >= NEVER else max(round(seconds * SECOND), 0)


def deadline(clock: Clock, timeout: float | None) -> int:
    """When a time-out of that many seconds, begun now, wakes its thread."""
    if timeout is None:
        return NEVER
    return min(clock.now + picoseconds(timeout) + clock.oversleep, NEVER)


def _sleep(seconds: float, /) -> None:
    clock = current_clock()
    if clock is None or not hasattr(seconds, "__float__") or not seconds >= 0:
        _real.sleep(seconds)  # which also refuses a bad argument in Python's own words
    else:
        clock.sleep(picoseconds(seconds))


def _reader(name: str) -> Callable[[], float]:
    real = getattr(_real, name)
    is_calendar, in_ns = name.startswith("time"), name.endswith("_ns")

    def read() -> float:
        clock = current_clock()
        if clock is None:
            return real()  # type: ignore[no-any-return]
        ns = clock.poll() // NS + (clock.epoch_ns if is_calendar else 0)
        return ns if in_ns else ns / 1e9

    return read


_time = _reader("time")


def _of_now_by_default(name: str) -> Callable[..., Any]:
    real = getattr(_real, name)
    return lambda seconds=None, /: real(_time() if seconds is None else seconds)


def _strftime(layout: str, /, *when: Any) -> Any:
    return _real.strftime(layout, *(when or [_real.localtime(_time())]))


def _asctime(*when: Any) -> Any:
    return _real.asctime(*(when or [_real.localtime(_time())]))


class _PassesForDatetime(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return cls.__subclasscheck__(type(instance))

    def __subclasscheck__(cls, subclass: type) -> bool:
        return type.__subclasscheck__(_RealDatetime if cls is datetime else cls, subclass)


class datetime(_RealDatetime, metaclass=_PassesForDatetime):
    """The real class reads the system's clock from C, and cannot be patched."""

    __module__ = "datetime"
    __slots__ = ()

    @classmethod
    def now(cls, tz: datetime_module.tzinfo | None = None) -> Self:
        return cls.fromtimestamp(_time(), tz)

    @classmethod
    def utcnow(cls) -> Self:
        return cls.now(datetime_module.UTC).replace(tzinfo=None)

    @classmethod
    def today(cls) -> Self:
        return cls.now()

    def __repr__(self) -> str:
        return f"datetime.{super().__repr__()}" if type(self) is datetime else super().__repr__()


_CLOCKS = [name + unit for name in ("time", "monotonic", "perf_counter") for unit in ("", "_ns")]
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sleep": _sleep,
    "strftime": _strftime,
    "asctime": _asctime,
    **{name: _reader(name) for name in _CLOCKS},
    **{name: _of_now_by_default(name) for name in ("localtime", "gmtime", "ctime")},
}


def _load_extension(real: Any, *arguments: Any) -> Any:
    """One that derives a type from `datetime`, as pandas does, would crash on ours."""
    with Patches() as patches:
        patches.set(datetime_module, datetime=_RealDatetime)
        return real(*arguments)


def simulate_time(patches: Patches) -> None:
    patches.rebind(
        [(getattr(_real, name), Builtin(fake)) for name, fake in _FUNCTIONS.items()]
        + [(_RealDatetime, datetime)]
    )
    patches.wrap(ExtensionFileLoader, create_module=_load_extension, exec_module=_load_extension)
    patches.set(subprocess, time=_real)
