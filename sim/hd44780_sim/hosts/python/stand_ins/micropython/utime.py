"""MicroPython's `time`, which is also `utime`."""

import operator
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from hd44780_sim.common.units import MS, US

from ...host import PythonHost, current_host, host_if_any
from ...patches import Builtin, Patches
from ...tracebacks import calling_frame
from .. import module_of

_PERIOD = 1 << 30


def board() -> PythonHost:
    """The host, which this call has shown to be a microcontroller."""
    host = current_host()
    host.become_board()
    return host


def is_on_board() -> bool:
    host = host_if_any()
    return host is not None and host.is_micropython


def _sleep(unit: int, count: int, /) -> None:
    board().clock.sleep(max(operator.index(count), 0) * unit)


def _ticks(unit: int) -> int:
    return board().clock.poll() // unit % _PERIOD


def ticks_add(ticks: int, delta: int, /) -> int:
    return (ticks + delta) % _PERIOD


def ticks_diff(ticks1: int, ticks2: int, /) -> int:
    return (ticks1 - ticks2 + _PERIOD // 2) % _PERIOD - _PERIOD // 2


sleep_ms, sleep_us = partial(_sleep, MS), partial(_sleep, US)
ticks_ms, ticks_us = partial(_ticks, MS), partial(_ticks, US)

_ADDITIONS: dict[str, Callable[..., Any]] = {
    "sleep_ms": sleep_ms,
    "sleep_us": sleep_us,
    "ticks_ms": ticks_ms,
    "ticks_us": ticks_us,
    "ticks_cpu": ticks_us,
    "ticks_add": ticks_add,
    "ticks_diff": ticks_diff,
}
# How a board's answer differs from CPython's, which the first argument gives.
_DIFFERENCES: dict[str, Callable[..., Any]] = {
    "time": lambda real: int(real()),
    "localtime": lambda real, *seconds: real(*seconds)[:8],
    "gmtime": lambda real, *seconds: real(*seconds)[:8],
    "mktime": lambda real, fields: int(real((*fields[:8], -1))),
    "sleep": lambda real, seconds: real(max(seconds, 0)),
}


def _from_time(name: str, *arguments: Any) -> Any:
    return getattr(time, name)(*arguments)


_NAMES = (*_ADDITIONS, *_DIFFERENCES, "time_ns")
MODULE = module_of("utime", **{name: Builtin(_from_time, name) for name in _NAMES})


def extend_time(patches: Patches) -> None:
    """The standard library, which has the same `time`, keeps CPython's answers."""

    def call(name: str, real: Callable[..., Any], *arguments: Any) -> Any:
        frame = calling_frame() if is_on_board() else None
        package = frame and frame.f_globals.get("__name__", "").partition(".")[0]
        if frame and package not in sys.stdlib_module_names:
            return _DIFFERENCES[name](real, *arguments)
        return real(*arguments)

    for name in _DIFFERENCES:
        patches.set(time, **{name: Builtin(call, name, getattr(time, name))})
    patches.add(time, **{name: Builtin(each) for name, each in _ADDITIONS.items()})
