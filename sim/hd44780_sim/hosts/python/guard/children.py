"""The processes that a program starts end with its run, even if we are killed."""

import contextlib
import os
import signal
import subprocess
from typing import Any

from hd44780_sim.toolchain.processes import start_keeper

from ..tasks import real_time


class Children:
    """They join the process group of a keeper, which is started when it is first needed."""

    def __init__(self) -> None:
        self.started: list[subprocess.Popen[Any]] = []
        self._keeper: subprocess.Popen[bytes] | None = None

    def group(self) -> int:
        if not self._keeper or self._keeper.poll() is not None:
            with real_time():
                self._keeper = start_keeper()
        return self._keeper.pid

    def join(self) -> None:
        """Called in a forked child, which must not hold the keeper's input open."""
        if self._keeper and self._keeper.stdin:
            self._keeper.stdin.close()
            os.setpgid(0, self._keeper.pid)

    def may_signal(self, target: int, number: int) -> bool:
        """`target` is a process, or a group if it is negative."""
        ours = {each.pid for each in (*self.started, self._keeper) if each}
        if abs(target) in ours or target == os.getpid():
            return True
        return os.name == "posix" and target > 0 and (not number or os.getpgid(target) in ours)

    def close(self) -> None:
        for child in filter(None, (*self.started, self._keeper)):
            if child.poll() is None:
                with contextlib.suppress(OSError, AttributeError):
                    os.killpg(child.pid, signal.SIGKILL)  # if it leads a group
                with contextlib.suppress(OSError):
                    child.kill()
        if self._keeper:
            self._keeper.communicate()
