"""An input that comes through a pipe, and may go on for days."""

import atexit
import os
import tempfile
import zlib
from collections.abc import Iterator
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


class Pipe(File):
    """What has been read is kept, packed, for as long as it `is_read_again`.

    is_live: somebody waits for what it says now. Otherwise it is read just as a file would be.
    """

    longest = _MOST_DAYS * 24 * 3600 * SECOND

    def __init__(self, descriptor: int, source: str, *, is_live: bool) -> None:
        self.source, self.size, self.head = source, 0, b""
        self._is_live = is_live
        self._queue: Queue[bytes | OSError] = Queue(_PIECES_QUEUED)
        self._kept: list[bytes] = []
        self._kept_size, self._waited, self._silent_for = 0, 0.0, 0.0
        self._is_behind = self._has_ended = False
        # A thread, because Windows cannot wait on a pipe for a limited time.
        Thread(target=self._receive, args=[descriptor], daemon=True).start()
        for piece in self.pieces():
            self.head += piece
            if len(self.head) >= _HEAD or (self.head and not piece):
                break

    def pieces(self) -> Iterator[bytes]:
        at = 0
        while at < len(self._kept) or not self._has_ended:
            if at < len(self._kept):
                piece, self._silent_for = zlib.decompress(self._kept[at]), 0.0
                at += 1
            else:
                piece = self._next()
                at = len(self._kept)
            self._is_behind = at < len(self._kept)
            if piece or self._silent_for:
                yield piece

    def caught_up(self) -> bool:
        """Whether the input has kept us waiting, and all that has come of it has been read."""
        is_slow = self._is_live and self._waited >= _SILENCE
        return is_slow and not self._is_behind and self._queue.empty()

    def saved(self, limit: int) -> File:
        self.is_read_again = False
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

    def _receive(self, descriptor: int) -> None:
        try:
            while piece := os.read(descriptor, _PIECE):
                self._queue.put(piece)
            self._queue.put(b"")
        except OSError as error:
            self._queue.put(error)

    def _next(self) -> bytes:
        began = monotonic()
        try:
            piece = self._queue.get(timeout=_SILENCE)
            self._silent_for, self._has_ended = 0.0, not piece
        except Empty:
            piece = b""
            self._silent_for += _SILENCE * self._is_live
        if self.head:  # a program may be slow to start, and quick from then on
            self._waited += monotonic() - began
        if isinstance(piece, OSError):
            raise InputError(f"cannot read {self.source}: {piece.strerror}")
        if piece and self.is_read_again:
            self._kept.append(zlib.compress(piece, 1))
            self._kept_size += len(self._kept[-1]) + 50  # with its place in the list
            if self._kept_size > _MOST_KEPT:
                raise InputError(
                    f"{self.source}: no display's traffic was found in as much of a pipe as can be "
                    "kept; check the probes, and name the channels with --pins"
                )
        return piece
