"""MicroPython's own modules, and what it adds to Python's. Where ports differ, the Pico's."""

import builtins
import gc
import importlib
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from ...host import PythonHost
from ...patches import Patches
from ...tracebacks import own_traceback
from .. import StandIn, module_of
from . import machine, pyb, uasyncio, utime

_T = TypeVar("_T")
_real_collect = gc.collect

# `uos` is `os`, and so on.
_PREFIXED = (
    *("array", "asyncio", "binascii", "collections", "errno", "hashlib", "heapq", "io", "json"),
    *("os", "random", "re", "select", "socket", "ssl", "struct", "sys"),
)
_FREE_BYTES, _USED_BYTES = 200_000, 30_000


def _same(value: _T) -> _T:
    return value


def _nothing(*_: object) -> None:
    """There is no heap to tend."""


def _print_exception(error: BaseException, file: Any = None, /) -> None:
    print(own_traceback(error), end="", file=file or sys.stdout)


def _collect(*generation: int) -> int:
    """The commonest driver collects after every byte, which would take CPython an age."""
    return 0 if utime.is_on_board() else _real_collect(*generation)


def _schedule(function: Callable[[Any], object], argument: object) -> None:
    host = utime.board()
    host.callbacks.at(host.clock.now, lambda: function(argument))


def _install(patches: Patches, _: PythonHost) -> None:
    for name in _PREFIXED:
        patches.set_item(sys.modules, f"u{name}", importlib.import_module(name))
    patches.add(gc, collect=_collect, mem_free=lambda: _FREE_BYTES, mem_alloc=lambda: _USED_BYTES)
    patches.add(gc, threshold=_nothing)
    patches.add(sys, print_exception=_print_exception)
    # The compiler knows the first two. A Pico's start-up leaves `machine` where a program finds it.
    patches.add(builtins, const=_same, micropython=_MICROPYTHON, machine=machine)
    utime.extend_time(patches)
    uasyncio.extend_asyncio(patches)


_MICROPYTHON = module_of(
    "micropython",
    schedule=_schedule,
    **dict.fromkeys(("const", "native", "viper"), _same),
    **dict.fromkeys(
        ("alloc_emergency_exception_buf", "kbd_intr", "mem_info", "opt_level"), _nothing
    ),
)

STAND_IN = StandIn(
    others={
        "machine": machine,
        "umachine": machine,
        "pyb": pyb,
        "utime": utime.MODULE,
        "micropython": _MICROPYTHON,  # Blinka has one too
    },
    install=_install,
    board_only=("machine", "umachine", "pyb", "utime"),
)
