"""Keeping a program that was written for a Pi from harming this computer by accident.

One audit hook judges every call that could, and raises if it would. Wrappers round the usual calls
only let the program go on. It is no defence against an attacker.
"""

import builtins
import contextlib
import errno
import functools
import io
import os
import re
import sys
from importlib import import_module
from types import FrameType
from typing import Any

from hd44780_sim.common.quoting import quoted
from hd44780_sim.toolchain.processes import KEEPER

from ..patches import Patches
from ..timing.clock import Clock, current_clock
from ..tracebacks import os_error
from .children import Children
from .commands import Commands
from .files import FILE_EVENTS, Files, name_of

# In the globals of the program's own files, so that a finalizer is guarded after the run too.
MARK = "__guard__"

REAL_HARDWARE = re.compile(
    r"/dev/(mem$|gpiomem|gpiochip|i2c|spidev|pigpio|port$)|/sys/class/(gpio|pwm)/"
)
# Where each event has the program's file, and its words.
_STARTS = {"subprocess.Popen": 0, "os.exec": 0, "os.posix_spawn": 0, "os.spawn": 1}
_EVENTS = {*FILE_EVENTS, *_STARTS, "os.system", "os.startfile", "os.kill", "os.killpg"}
_EVENTS.add("ctypes.dlsym")
_LOOKS = {"open", "glob.glob", "os.listdir", "os.scandir"}
_DEVICE = re.compile(r"/sys/(bus/(w1|iio)|devices/w1)|/dev/(tty[A-Z]|serial|video|input|lirc)")
_HARMFUL_C = re.compile(r"_?(system|popen|exec[lv]p?e?|reboot|kill|unlink|remove|rename|truncate)")
_MOST_NAMED = 4


class Guard:
    """is_trusted: only real pins are out of the program's reach."""

    def __init__(self, *, is_trusted: bool) -> None:
        _listen()
        self.is_trusted = is_trusted
        self.files, self.children = Files(), Children()
        self.commands = Commands(self.files)

    def let_the_program_go_on(self, patches: Patches) -> None:
        files = self.files
        patches.wrap(builtins, open=files.open)
        patches.set(io, open=builtins.open)
        patches.wrap(os, open=files.open, rename=files.move, replace=files.move, link=files.move)
        changes = "remove", "unlink", "rmdir", "truncate", "chmod", "chown", "utime"
        patches.wrap(os, **dict.fromkeys(changes, files.change))
        # These open their files from C.
        for name in ("sqlite3", "dbm.gnu", "dbm.ndbm"):
            with contextlib.suppress(ImportError):
                patches.wrap(import_module(name), connect=files.open, open=files.open_dbm)

    def notes(self) -> list[str]:
        said = {
            "Only commands that just look are run, so these failed as absent ones do: {}. "
            "--trust runs them.": self.commands.refused,
            "A run changes no file that was there before it, so these were left as they were: {}. "
            "--trust lets the program change them.": self.files.kept,
        }
        return [text.format(_listed(list(names))) for text, names in said.items() if names]

    def judge(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("open", "sqlite3.connect"):
            if REAL_HARDWARE.match(name := os.path.normpath(name_of(arguments[0]))):
                raise OSError(errno.EACCES, "not simulated, and real hardware is not used", name)
            self.files.note_read(name)
        if self.is_trusted:
            return
        if event in FILE_EVENTS:
            self.files.judge(event, arguments)
        elif event in ("os.kill", "os.killpg"):
            target, number = arguments
            if not self.children.may_signal(target if event == "os.kill" else -target, number):
                self.commands.refused["kill"] = None
                raise os_error(errno.ESRCH)
        elif event == "ctypes.dlsym":
            if _HARMFUL_C.fullmatch(name := str(arguments[1])):
                self.commands.refused[f"{name}()"] = None
                raise AttributeError(f"undefined symbol: {name}")
        elif event not in _STARTS:
            self.commands.judge(None, ["sh", "-c", arguments[0]])
        elif (start := arguments[_STARTS[event] :])[1] != KEEPER:
            self.commands.judge(*start[:2])


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(map(quoted, names[:_MOST_NAMED])) + f" and {more} more" * (more > 0)


def current_guard() -> Guard | None:
    """That of the program on whose behalf this thread is acting."""
    frame: FrameType | None = sys._getframe()
    if clock := current_clock():
        return clock.host.guard  # type: ignore[no-any-return]
    while frame and frame.f_code is not Clock.guarded.__code__:
        if isinstance(guard := frame.f_globals.get(MARK), Guard):
            return guard
        frame = frame.f_back
    return None


@functools.cache
def _listen() -> None:
    """An audit hook cannot be taken off again."""

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _LOOKS and (clock := current_clock()):
            device = _DEVICE.match(name := name_of(arguments[0]))
            if device and not os.path.exists(name):
                clock.host.inputs.miss("1-Wire" if "w1" in device[0] else quoted(name))
        if event in _EVENTS and (guard := current_guard()):
            guard.judge(event, arguments)

    sys.addaudithook(audit)
