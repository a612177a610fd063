"""A program shares our process, so it must not end or replace it; and its children have no host."""

import multiprocessing.process
import os
from collections.abc import Callable
from typing import Any, NoReturn

from .host import Host
from .patches import Patches
from .timing.clock import current_clock

_CHILD = (
    "The program started a second process, which cannot use the pins or the display here. "
    "A thread can."
)


def keep_the_process(patches: Patches, host: Host, fail: Callable[[SystemExit], None]) -> None:
    def leave(status: int) -> NoReturn:
        if status and not host.clock.ending:
            fail(SystemExit(status))
        host.clock.halt()

    def replace(*_: object) -> NoReturn:
        host.remark("The program replaced itself with another, which ends the run.")
        host.clock.halt()

    def instead(owner: object, name: str, ours: Callable[..., Any]) -> None:
        real: Any = getattr(owner, name, None)

        def call(*arguments: Any, **keywords: Any) -> Any:
            return (ours if current_clock() else real)(*arguments, **keywords)

        patches.set(owner, **{name: call})

    def remarking(owner: object, name: str) -> None:
        real: Any = getattr(owner, name, None)

        def start(*arguments: Any) -> Any:
            host.remark(_CHILD)
            return real(*arguments)

        instead(owner, name, start)

    instead(os, "_exit", leave)
    instead(os, "execv", replace)  # the rest of the family ends in one of these two
    instead(os, "execve", replace)
    remarking(os, "fork")
    remarking(multiprocessing.process.BaseProcess, "start")
