"""A bench at work in a process of its own, where a fault in the driver can do no harm.

Time is in ticks, which are the edges of the fastest clock. A command is one line:

    TICKS SWITCHES OUTSIDE STOP

The last three are words of 64 binary digits: the levels of the switched inputs, the levels of the
watched lines where the driver lets go of them, and the lines whose change ends the run early.
The bench replies `TICK LINES` for each change, with 0, 1, z or x for each watched line from the
first, and `TICK .` when it has stopped. Ticks count from the command.
"""

import os
import re
import select
import subprocess
import threading
from collections import deque
from contextlib import suppress
from typing import NamedTuple, Self

from hd44780_sim.common.errors import InputError, ToolError
from hd44780_sim.common.quoting import printable

from .design import WORD, Launcher
from .pins import Pins

_PATIENCE = 180  # real seconds; the slowest step, under GHDL, takes a few
_LINES_KEPT = 5
_LONGEST_LINE = 400
_MOST_REMEMBERED = 1 << 16


class Lines(NamedTuple):
    """As `Buses.drive` takes them."""

    levels: int
    driven: int
    unknown: int


class Process:
    """tick: where it has stopped. has_ended: the driver has called `$finish`, or the like."""

    def __init__(self, launcher: Launcher, pins: Pins) -> None:
        self.tick = 0
        self.has_ended = False
        self._pins = pins
        self._known: dict[bytes, Lines] = {}
        self._first_said: list[str] = []
        self._last_said: deque[str] = deque(maxlen=_LINES_KEPT)
        commands, to_bench = os.pipe()
        from_bench, replies = os.pipe()
        self._commands, self._replies = open(to_bench, "wb", 0), open(from_bench, "rb")  # noqa: SIM115
        command = launcher(f"/dev/fd/{commands}", f"/dev/fd/{replies}")
        try:
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=(commands, replies),
            )
        except OSError as error:
            raise ToolError(f"cannot run {command[0]}: {error.strerror}") from None
        finally:
            os.close(commands)
            os.close(replies)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        self._child.wait()
        self._listener.join(1)
        self._commands.close()
        self._replies.close()

    @property
    def said(self) -> list[str]:
        """The first and the last of what the driver and its simulator have printed."""
        gap = ["…"] * (len(self._last_said) == _LINES_KEPT)
        return [*self._first_said, *gap, *self._last_said]

    def send(self, ticks: int, switches: int, outside: int, stop: int = 0) -> None:
        words = (f"{word % (1 << WORD):0{WORD}b}" for word in (switches, outside, stop))
        with suppress(BrokenPipeError):  # `receive` will say why
            self._commands.write(f"{ticks} {' '.join(words)}\n".encode())

    def receive(self) -> list[tuple[int, Lines]]:
        """The changes that the last command brought, each with its tick."""
        changes: list[tuple[int, Lines]] = []
        known, start = self._known, self.tick
        if not select.select([self._replies], [], [], _PATIENCE)[0]:
            raise InputError(
                f"the driver's time has stood still for {_PATIENCE} s: it may have an endless loop"
            )
        for line in self._replies:
            tick, _, letters = line.partition(b" ")
            if letters == b".\n":
                self.tick += int(tick)
                return changes
            if not line.endswith(b"\n"):
                break
            changes.append((start + int(tick), known.get(letters) or self._decode(letters)))
        status = self._child.wait()
        self._listener.join(1)
        if status:
            said = "\n".join(map(_without_our_names, self.said)) or f"its status was {status}"
            raise InputError(f"the driver's simulation stopped:\n{said}")
        self.has_ended = True
        self.tick = changes[-1][0] if changes else start
        return changes

    def _decode(self, letters: bytes) -> Lines:
        high, released, unknown = (
            sum(1 << at for at, letter in enumerate(letters) if letter == each) for each in b"1zx"
        )
        driven = (1 << len(self._pins.watched)) - 1 & ~released
        for lines, enable, level in self._pins.gates:
            if high >> enable & 1 != level:
                driven &= ~lines
        if len(self._known) == _MOST_REMEMBERED:
            self._known.clear()
        self._known[letters] = Lines(high & driven & ~self._pins.pulling, driven, unknown & driven)
        return self._known[letters]

    def _listen(self) -> None:
        output = self._child.stdout
        assert output
        with output:
            while line := output.readline(_LONGEST_LINE):
                kept = self._first_said if len(self._first_said) < _LINES_KEPT else self._last_said
                kept.append(printable(line.decode(errors="replace").rstrip()))


def _without_our_names(line: str) -> str:
    """GHDL tells its own path, the bench's name and the folders of our copies."""
    return re.sub(
        r"^\S*ghdl\S*:error: |\.hd44780_bench\(bench\)\.bench_driver@|\b\d+/(?=\S+\.vhd)", "", line
    )
