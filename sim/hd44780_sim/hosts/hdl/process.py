"""A bench at work in a process of its own, where a fault in the driver can do no harm.

Time is in ticks, which are the edges of the fastest clock. A command is one line:

    TICKS SWITCHES OUTSIDE STOP

The last three are words of 64 binary digits: the levels of the switched inputs, the levels of the
watched lines where the driver lets go of them, and the lines whose change ends the run early.
The bench replies `TICK LINES` for each change, with 0, 1, z or x for each watched line from the
first, and `TICK .` when it has stopped, or `TICK ~` if it also knows that no line will change until
its inputs do. Ticks count from the command. While it works it sends an empty line now and then.
"""

import os
import re
import select
import subprocess
from collections import deque
from contextlib import ExitStack, suppress
from functools import lru_cache
from typing import NamedTuple

import psutil

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import printable
from hd44780_sim.toolchain.processes import started

from .design import WORD, Launcher
from .pins import Pins

_MOST_SILENCE = 3  # seconds of its processor time, so that a busy machine does not count
_LINES_KEPT = 5
_LONGEST_LINE = 400
_MOST_REMEMBERED = 1 << 16


Command = tuple[int, int, int, int]  # as `Process.send` takes it


class TimeStopped(InputError):
    pass


class Outputs(NamedTuple):
    """As `Buses.drive` takes them."""

    levels: int
    driven: int
    unknown: int


class Process(ExitStack):
    """tick: where it has stopped. has_ended: the driver has called `$finish`, or the like.

    is_at_rest: its lines will stay as they are for as long as the last command's levels do.
    """

    def __init__(self, launcher: Launcher, pins: Pins) -> None:
        super().__init__()
        self.tick = 0
        self.has_ended = self.is_at_rest = False
        self.launcher, self._pins = launcher, pins
        self._outputs = lru_cache(_MOST_REMEMBERED)(self._decode)
        self._half_line = b""
        self._first_said: list[str] = []
        self._last_said: deque[str] = deque(maxlen=_LINES_KEPT)
        commands, self._commands = os.pipe()
        self._replies, replies = os.pipe()
        self.callback(os.close, self._commands)
        self.callback(os.close, self._replies)
        command = launcher(f"/dev/fd/{commands}", f"/dev/fd/{replies}")
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        try:
            self._child = self.enter_context(
                started(command, pass_fds=(commands, replies), **streams)
            )
        finally:
            os.close(commands)
            os.close(replies)
        assert self._child.stdout
        self._printed = self._child.stdout.fileno()

    @property
    def said(self) -> list[str]:
        """The first and the last of what the driver and its simulator have printed."""
        gap = ["…"] * (len(self._last_said) == _LINES_KEPT)
        return [*self._first_said, *gap, *self._last_said]

    def send(self, ticks: int, switches: int, outside: int, stop: int = 0) -> None:
        words = (f"{word % (1 << WORD):0{WORD}b}" for word in (switches, outside, stop))
        with suppress(BrokenPipeError):  # `receive` will say why
            os.write(self._commands, f"{ticks} {' '.join(words)}\n".encode())

    def receive(self) -> list[tuple[int, Outputs]]:
        """The changes that the last command brought, each with its tick."""
        reply = b""
        while not reply.endswith((b".\n", b"~\n")) and (more := self._read()):
            reply += more
        start = self.tick
        lines = [line.split() for line in reply.split(b"\n")[:-1] if line]
        end = lines.pop() if more else None
        changes = [(start + int(at), self._outputs(it)) for at, it in lines]
        if end:
            self.tick, self.is_at_rest = start + int(end[0]), end[1] == b"~"
            return changes
        while self._listen():
            pass
        if status := self._child.wait():
            said = "\n".join(map(_without_our_names, self.said)) or f"its status was {status}"
            raise InputError(f"the driver's simulation stopped:\n{said}")
        self.has_ended = True
        self.tick = changes[-1][0] if changes else start
        return changes

    def _read(self) -> bytes:
        """What it has printed is taken first, since that came first."""
        silent_from = None
        while True:
            ready = select.select([self._replies, self._printed], [], [], 0.25)[0]
            if not (self._printed in ready and self._listen()) and self._replies in ready:
                return os.read(self._replies, 1 << 16)
            child = psutil.Process(self._child.pid)
            with suppress(psutil.Error):
                spent = sum(sum(each.cpu_times()[:2]) for each in (child, *child.children()))
                silent_from = spent if silent_from is None else silent_from
                if spent - silent_from > _MOST_SILENCE:
                    raise TimeStopped("the driver's time has stopped, in a loop that never ends.")

    def _decode(self, letters: bytes) -> Outputs:
        high, released, unknown = (
            sum(1 << at for at, letter in enumerate(letters) if letter == each) for each in b"1zx"
        )
        driven = (1 << len(self._pins.watched)) - 1 & ~released
        for lines, enable, level in self._pins.gates:
            if high >> enable & 1 != level:
                driven &= ~lines
        return Outputs(high & driven & ~self._pins.pulling, driven, unknown & driven)

    def _listen(self) -> bool:
        more = os.read(self._printed, 1 << 16)
        lines, _, rest = (self._half_line + (more or b"\n")).rpartition(b"\n")
        printed, self._half_line = lines.decode(errors="replace"), rest[:_LONGEST_LINE]
        if missing := re.search(r"Warning: (.*):0: \$readmem file not found", printed):
            raise InputError(
                f"the driver reads a memory from {printable(missing[1])}, and there is no such "
                "file here, among its sources or in the folder above."
            )
        if re.search(r"--stop-delta|did not converge", printed):
            raise InputError(
                "the driver's time has stopped: its logic has a loop that never settles, where a "
                "signal feeds itself with no clock between."
            )
        for line in printed.splitlines():
            kept = self._first_said if len(self._first_said) < _LINES_KEPT else self._last_said
            kept.append(printable(line[:_LONGEST_LINE].rstrip()))
        return bool(more)


def _without_our_names(line: str) -> str:
    """GHDL tells its own path, the bench's name and the folders of our copies."""
    return re.sub(
        r"^\S*ghdl\S*:error: |\.hd44780_bench\(bench\)\.bench_driver@|\b\d+/(?=\S+\.vhd)", "", line
    )
