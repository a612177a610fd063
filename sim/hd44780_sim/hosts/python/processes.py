"""A program shares our process, so it must not end or replace it; and its children end with it."""

import multiprocessing.context as contexts
import os
import subprocess
from multiprocessing.process import BaseProcess
from typing import Any, NoReturn

from .host import PythonHost
from .patches import Patches

_CHILD = (
    "The program started a second process, which cannot use the pins or the display here. "
    "A thread can."
)


def keep_the_process(patches: Patches, host: PythonHost) -> None:
    guard, children = host.guard, host.guard.children
    # Only the terminal's own process group can read from it, as a password prompt does.
    is_grouped = os.name == "posix" and not (guard.is_trusted and os.isatty(0))

    def leave(_: object, status: int) -> NoReturn:
        if status and not host.clock.ending:
            host.failure = SystemExit(status)
        host.clock.halt()

    def replace(*_: object) -> NoReturn:
        host.remark("The program replaced itself with another, which ends the run.")
        host.clock.halt()

    def start(real: Any, child: Any, *arguments: Any, **named: Any) -> None:
        if is_grouped and os.isatty(0) and named.get("stdin") is None and len(arguments) < 4:
            named["stdin"] = subprocess.DEVNULL
        if is_grouped and not (named.get("start_new_session") or named.get("preexec_fn")):
            named.setdefault("process_group", children.group())
        real(child, *arguments, **named)
        children.started = [child, *(each for each in children.started if each.returncode is None)]

    def spawn(real: Any, *arguments: Any, **named: Any) -> Any:
        return real(*arguments, **{"setpgroup": children.group(), **named})

    def fork(real: Any) -> Any:
        host.remark(_CHILD)
        children.group()
        if not (child := real()):
            children.join()
        return child

    def start_process(real: Any, process: Any) -> None:
        """A fresh interpreter would not be guarded. A Pi's Python forks."""
        host.remark(_CHILD)
        if not guard.is_trusted:
            if not (forked := getattr(contexts, "ForkProcess", None)):
                guard.commands.judge(None, "python")
            process._Popen = forked and forked._Popen
        real(process)

    patches.callback(children.close)
    patches.wrap(os, _exit=leave, fork=fork, posix_spawn=spawn, posix_spawnp=spawn)
    patches.wrap(os, execv=replace, execve=replace)  # the rest of the family ends in these
    patches.wrap(subprocess.Popen, __init__=start)
    patches.wrap(BaseProcess, start=start_process)
