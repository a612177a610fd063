"""Telling that a program will never end, from the loops that its threads are in."""

import ast
import asyncio
import functools
import sys
import threading
import warnings
from asyncio import BaseEventLoop
from collections.abc import Iterator
from enum import IntEnum
from types import FrameType
from typing import Any, NamedTuple

from ..tracebacks import OUR_FOLDER, is_standard
from .tasks import Task

_WAYS_OUT = ("exit", "_exit", "quit")
# Of `itertools`, with the most arguments that leave each without an end.
_ENDLESS_ITERATORS = {"count": 2, "cycle": 1, "repeat": 1}


class Loop(IntEnum):
    """How surely a loop goes on for ever."""

    COUNTED = 0  # its test is a comparison, or it takes items that may run out
    OPEN = 1  # only an event ends it
    ENDLESS = 2  # its test is constant, and nothing in it leaves, unless an exception is raised
    IDLE = 3  # and it calls nothing


class _Span(NamedTuple):
    lines: range
    loop: Loop


def loop_of(task: Task) -> Loop:
    """The surest of the loops that the thread is in now."""
    # A timer that is still waiting after all this time has most likely been set by its forerunner.
    surest = Loop.OPEN if isinstance(task.thread, threading.Timer) else Loop.COUNTED
    for frame in _frames(task):
        file = frame.f_code.co_filename
        for lines, loop in () if file.startswith(OUR_FOLDER) else _spans(file):
            if frame.f_lineno in lines:
                surest = max(surest, min(loop, Loop.OPEN) if is_standard(file) else loop)
    return surest


def _frames(task: Task) -> Iterator[FrameType]:
    """Its stack, and those of the coroutines that keep an event loop on it running."""
    frame = sys._current_frames().get(task.thread.ident or 0)
    awaited: list[Any] = []
    while frame:
        yield frame
        if frame.f_code is BaseEventLoop.run_forever.__code__:
            awaited += asyncio.all_tasks(frame.f_locals["self"])
        elif frame.f_code is BaseEventLoop.run_until_complete.__code__:
            awaited = [frame.f_locals["future"]]  # the others end when it does
        frame = frame.f_back
    for each in awaited:
        coroutine: Any = each.get_coro() if isinstance(each, asyncio.Task) else None
        while frame := getattr(coroutine, "cr_frame", None):
            yield frame
            coroutine = coroutine.cr_await
        # What a task waits for, and the parts of a `gather`.
        awaited += filter(None, [getattr(each, "_fut_waiter", None)])
        awaited += getattr(each, "_children", ())


def forget_sources() -> None:
    _spans.cache_clear()


@functools.cache
def _spans(file: str) -> list[_Span]:
    try:
        with open(file, "rb") as source, warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.read())
    except (OSError, SyntaxError, ValueError):
        return []
    loops = (node for node in ast.walk(tree) if isinstance(node, ast.While | ast.For))
    return [_Span(range(each.lineno, (each.end_lineno or 0) + 1), _kind(each)) for each in loops]


def _kind(loop: ast.While | ast.For) -> Loop:
    if isinstance(loop, ast.For):
        if not _is_endless(loop.iter):
            return Loop.COUNTED
    elif any(isinstance(node, ast.Name | ast.Attribute) for node in ast.walk(loop.test)):
        is_order = isinstance(loop.test, ast.Compare) and isinstance(
            loop.test.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE
        )
        return Loop.COUNTED if is_order else Loop.OPEN
    if any(_exits(loop, is_innermost=True)):
        return Loop.OPEN
    is_idle = all(isinstance(node, ast.Pass | ast.Continue) for node in loop.body)
    return Loop.IDLE if is_idle else Loop.ENDLESS


def _is_endless(items: ast.expr) -> bool:
    if not isinstance(items, ast.Call):
        return False
    if _called(items) == "enumerate":
        return any(map(_is_endless, items.args[:1]))
    return len(items.args) + len(items.keywords) <= _ENDLESS_ITERATORS.get(_called(items), -1)


def _called(call: ast.Call) -> str:
    return str(getattr(call.func, "attr", getattr(call.func, "id", "")))


def _exits(node: ast.AST, *, is_innermost: bool) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Call):
            if _called(child) in _WAYS_OUT:
                yield child
        elif isinstance(child, ast.Return | ast.Raise | ast.Yield) or (
            isinstance(child, ast.Break) and is_innermost
        ):
            yield child
        elif not isinstance(child, ast.FunctionDef) and not _is_for_ctrl_c(child):
            is_loop = isinstance(child, ast.While | ast.For)
            yield from _exits(child, is_innermost=is_innermost and not is_loop)


def _is_for_ctrl_c(node: ast.AST) -> bool:
    return isinstance(node, ast.ExceptHandler) and (
        node.type is None or "KeyboardInterrupt" in ast.unparse(node.type)
    )
