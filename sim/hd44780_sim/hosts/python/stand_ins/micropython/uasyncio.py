"""Where MicroPython's asyncio differs. It has one loop, which takes tasks before it is run."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from ...host import current_host
from ...patches import Patches
from ..absent import Absent
from .utime import is_on_board

_T = TypeVar("_T")


def _wait_for_ms(awaitable: Awaitable[_T], timeout: int) -> Awaitable[_T]:
    return asyncio.wait_for(awaitable, timeout / 1000)


async def _serve_nobody(*_: object, **__: object) -> Absent:
    return Absent("the network")()


def _new_loop() -> asyncio.AbstractEventLoop:
    host, loop = current_host(), asyncio.new_event_loop()

    def report(_: object, context: dict[str, Any]) -> None:
        if not host.clock.ending:  # a board's tasks are never finished off
            loop.default_exception_handler(context)

    loop.set_exception_handler(report)
    host.exit_hooks.append((loop.close, (), {}))
    return loop


def _loop() -> asyncio.AbstractEventLoop:
    return current_host().state(_new_loop)


def _on_boards(real: Callable[..., Any], ours: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *given, **named: (ours if is_on_board() else real)(*given, **named)


def extend_asyncio(patches: Patches) -> None:
    patches.set(
        asyncio,
        run=_on_boards(asyncio.run, lambda main: _loop().run_until_complete(main)),
        get_event_loop=_on_boards(asyncio.get_event_loop, _loop),
        start_server=_on_boards(asyncio.start_server, _serve_nobody),
        create_task=_on_boards(asyncio.create_task, lambda task: _loop().create_task(task)),
    )
    patches.add(asyncio, sleep_ms=lambda ms: asyncio.sleep(ms / 1000), wait_for_ms=_wait_for_ms)
