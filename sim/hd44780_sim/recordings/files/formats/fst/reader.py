"""FST files, read through pywellen in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

from hd44780_sim.common.errors import InputError, ToolError
from hd44780_sim.common.limits import MAX_SIGNALS, MAX_TIME, too_long, too_many_signals
from hd44780_sim.common.pins import Change
from hd44780_sim.common.recording import WIDEST_CHANNEL, Channel, Tap, TappedNet, sample_period
from hd44780_sim.common.units import SECOND

from ...file import File
from .blocks import read_outline, unwrap

_WORKER = Path(__file__).with_name("worker.py")
# The worker's allowance of CPU time, beyond which it is taken to have hung.
_SECONDS_TO_START = 10
_BYTES_A_SECOND = 1000
_CHANGES_A_BLOCK = 10_000


class FstRecording:
    """A `.fst` file from a simulator. A vector's bits count from 0, however it was declared."""

    def __init__(self, file: File, sample_rate: int | None) -> None:
        if not find_spec("pywellen"):
            raise ToolError(
                "an FST file needs the pywellen package, which is missing; dump the trace as VCD, "
                "convert it with GTKWave's fst2vcd, or run: pip install pywellen"
            )
        self.source = source = file.source
        self.notes: list[str] = []
        self._rate = sample_rate
        scratch = tempfile.TemporaryDirectory()
        weakref.finalize(self, scratch.cleanup)
        self._path = unwrap(file.path, source, Path(scratch.name, "unpacked.fst"))
        self._outline = read_outline(self._path, source)
        self._now = self._outline.start
        if self._outline.has_gaps:
            self.notes.append("Dumping was off for a while, and the pins count as X meanwhile.")

        lines = map(json.loads, self._worker_lines())
        factor, exponent = next(lines)
        self._tick_fs: int = factor * 1000 * SECOND // 10**-exponent
        self.channels: list[Channel] = []
        for name, net, scope, width in lines:
            if width <= WIDEST_CHANNEL:
                indices = range(width - 1, -1, -1) if width > 1 else None
                self.channels.append(Channel(name, net, tuple(scope), indices))
            if len(self.channels) > MAX_SIGNALS:
                raise too_many_signals(source)
        if self._time(self._outline.end - self._outline.start) > MAX_TIME:
            raise too_long(source, in_seconds=exponent == 0)

    def resolution(self) -> int:
        return sample_period(self._rate) if self._rate else self._time(self._outline.grid)

    def progress(self) -> float:
        start, end, *_ = self._outline
        return min((self._now - start) / max(end - start, 1), 1.0)

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        nets = {tap.net: TappedNet(tap.net, taps) for tap in taps}
        word, sent = sum(net.all_unknown for net in nets.values()), None
        given = False
        for count, line in enumerate(self._worker_lines(*nets), 1):
            stamp, name, letters = (*line.split(), "", "")[:3]
            if int(stamp) < self._now or name not in nets or not letters:
                raise self._damaged()
            if int(stamp) > self._now and given and word != sent:
                sent = word
                yield self._time(self._now), word
            self._now, given = int(stamp), True
            word = word & nets[name].others | nets[name].word(letters.lower())
            if count % _CHANGES_A_BLOCK == 0 and sent is not None:
                yield self._time(self._now), sent
        if not given:
            raise InputError(f"{self.source}: has no values for the pins")
        if word != sent:
            yield self._time(self._now), word
        self._now = max(self._now, self._outline.end)
        yield self._time(self._now), word

    def _time(self, ticks: int) -> int:
        return ticks * self._tick_fs // 1000

    def _damaged(self) -> InputError:
        return InputError(f"{self.source}: is a damaged FST file")

    def _worker_lines(self, *nets: str) -> Iterator[str]:
        seconds = _SECONDS_TO_START + self._path.stat().st_size // _BYTES_A_SECOND
        with subprocess.Popen(
            [sys.executable, "-P", _WORKER, self._path.absolute(), str(seconds), *nets],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "RUST_BACKTRACE": "0", "PYTHONUNBUFFERED": ""},
            encoding="ascii",
            errors="replace",
        ) as worker:
            assert worker.stdout
            try:
                for line in worker.stdout:
                    # pywellen prints its warnings among our lines.
                    if line.endswith("\n") and (line[0].isdecimal() if nets else line[0] == "["):
                        yield line
            except BaseException:
                worker.kill()
                raise
        if worker.returncode:
            raise self._damaged()
