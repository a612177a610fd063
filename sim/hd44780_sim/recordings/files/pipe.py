"""An input that comes through a pipe, and may go on for days."""

import atexit
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from time import monotonic

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.common.pins import Change
from hd44780_sim.common.units import MS, SECOND

from .file import File

_MOST_DAYS = 100  # picoseconds outgrow 64 bits after 106
_HEAD, _PIECE, _PIECES_QUEUED = 4096, 1 << 16, 64
_MOST_KEPT = 64 * MIB
# After so many seconds with no input, the lines are taken to have rested for so long. That is much
# less, so that what comes next from a real analyser is later still. A slow host needs the longer.
_SILENCE, _REST = 0.5, 100 * MS
_LONG_SILENCE, _LONG_REST = 5.0, SECOND
_STALLED = "The input stalled while the bus was busy, so a screen or a time there may be wrong."


class _Arrivals:
    """What has come so far. It is kept, packed, for as long as `keeps` is true."""

    def __init__(self, descriptor: int, source: str) -> None:
        self._source = source
        self.queue: Queue[bytes | OSError] = Queue(_PIECES_QUEUED)
        self.kept: list[bytes] = []
        self.keeps, self.has_ended = True, False
        self.waited, self._kept_size = 0.0, 0
        # A thread, because Windows cannot wait on a pipe for a limited time.
        Thread(target=self._receive, args=[descriptor], daemon=True).start()

    def next(self) -> bytes:
        """Empty at the end, or after a silence."""
        began, piece = monotonic(), b""
        with suppress(Empty):
            if isinstance(arrival := self.queue.get(timeout=_SILENCE), OSError):
                raise InputError(f"cannot read {self._source}: {arrival.strerror}")
            piece, self.has_ended = arrival, not arrival
        if self.kept:  # a program may be slow to start, and quick from then on
            self.waited += monotonic() - began
        if piece and self.keeps:
            self.kept.append(zlib.compress(piece, 1))
            self._kept_size += len(self.kept[-1]) + 50  # with its place in the list
            if self._kept_size > _MOST_KEPT:
                raise InputError(
                    f"{self._source}: no display's traffic was found in as much of a pipe as can "
                    "be kept; check the probes, and name the channels with --pins"
                )
        return piece

    def _receive(self, descriptor: int) -> None:
        try:
            while piece := os.read(descriptor, _PIECE):
                self.queue.put(piece)
            self.queue.put(b"")
        except OSError as error:
            self.queue.put(error)


class Pipe(File):
    """is_live: somebody waits for what it says now. Otherwise it is read just as a file is."""

    longest = _MOST_DAYS * 24 * 3600 * SECOND

    def __init__(self, descriptor: int, source: str, *, is_live: bool) -> None:
        self.source, self.size, self.head = source, 0, b""
        self._arrivals, self._is_live = _Arrivals(descriptor, source), is_live
        self._taken, self._silent_for = 0, 0.0
        for piece in self.pieces():
            self.head += piece
            if len(self.head) >= _HEAD or (self.head and not piece):
                break

    def pieces(self) -> Iterator[bytes]:
        arrivals, self._taken = self._arrivals, 0
        while self._taken < len(arrivals.kept) or not arrivals.has_ended:
            is_kept = self._taken < len(arrivals.kept)
            piece = zlib.decompress(arrivals.kept[self._taken]) if is_kept else arrivals.next()
            self._taken = min(self._taken + 1, len(arrivals.kept))
            self._silent_for = 0.0 if piece else self._silent_for + _SILENCE
            if piece or (self._is_live and not arrivals.has_ended):
                yield piece

    def caught_up(self) -> bool:
        """Whether the input has kept us waiting, and all that has come of it has been read."""
        arrivals = self._arrivals
        is_slow = self._is_live and arrivals.waited >= _SILENCE
        return is_slow and self._taken == len(arrivals.kept) and arrivals.queue.empty()

    def begin_last_reading(self) -> None:
        self._arrivals.keeps = False

    def saved(self, limit: int) -> File:
        self.begin_last_reading()
        with tempfile.NamedTemporaryFile(delete=False) as copy:
            atexit.register(os.unlink, copy.name)
            for piece in self.pieces():
                copy.write(piece)
                check_size(self.source, "the input so far", copy.tell(), limit)
        return File(Path(copy.name), self.source)

    def too_long(self, *, in_seconds: bool = False) -> InputError:
        return InputError(f"{self.source}: runs past the limit of {_MOST_DAYS} days for a pipe")

    def with_rests(self, changes: Iterator[Change], notes: list[str]) -> Iterator[Change]:
        """If it had only stalled, what follows is put later, until a long rest makes up for it."""
        changed, last = first = next(changes)
        yield first
        now = changed_now = changed
        for time, word in changes:
            now = max(now, time)
            if word != last:
                now = changed_now = max(now, changed_now + min(time - changed, _REST))
                changed, last = time, word
                if now > time and _STALLED not in notes:
                    notes.append(_STALLED)
            elif self.is_at_rest:
                rest = _REST if self._silent_for < _LONG_SILENCE else _LONG_REST
                now = max(now, changed_now + rest)
            yield now, word
