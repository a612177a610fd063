"""A run in pieces that each stand alone, kept on disk until it is known which are wanted."""

from __future__ import annotations

import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from hd44780_sim.common.errors import InputError

if TYPE_CHECKING:
    from hd44780_sim.common.engine import ChipState
    from hd44780_sim.common.events import I2cByte
    from hd44780_sim.common.findings import Interval
    from hd44780_sim.common.pins import Change, Light

# In a word of pins: DB has the chip's answer to a read.
ANSWER = 1 << 15

# A line of the log: its time, its `Wording`'s number, its place in the source, how many transfers
# it stands for, and how long it lasts after its time. Polls that get one answer are one line.
Step: TypeAlias = tuple[int, int, str | None, int, int]


@dataclass
class Track:
    """One controller in a stretch.

    states: what it holds once it has executed what it was sent at each of `times`. The last is
        missing while it is still at work.
    blinks: from each time on, when some lit spell starts and how long a spell lasts.
    """

    times: list[int]
    blinks: list[tuple[int, int, int]]
    states: list[ChipState] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        return len(self.states) == len(self.times)


@dataclass
class Stretch:
    """All that happened from `start` to `end`. Pins, lights and tracks begin as they stood.

    breaches: each with its rule, its time, and the controller of the transfer that it followed.
    """

    start: int
    pins: list[Change]
    lights: list[tuple[int, Light]]
    tracks: list[Track]
    end: int = 0
    steps: list[Step] = field(default_factory=list)
    traffic: list[I2cByte] = field(default_factory=list)
    breaches: list[tuple[str, int, int, Interval | None]] = field(default_factory=list)


class Entry(NamedTuple):
    """What is known of a packed stretch without reading it back."""

    start: int
    end: int
    steps: int
    transfers: int
    changes: int
    offset: int
    size: int


class Spool:
    """Packed stretches in a nameless temporary file, so that a long run takes little memory."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  # until `close`
        self._failure: OSError | None = None
        self._entries: list[Entry] = []

    def add(self, stretch: Stretch, transfers: int, packed: bytes) -> None:
        """A full disk is not reported here, where the user's program would get the blame."""
        try:
            offset = self._file.tell()
            self._file.write(packed)
            self._file.flush()
        except OSError as error:
            self._failure = error
        else:
            counts = len(stretch.steps), transfers, len(stretch.pins) + len(stretch.traffic)
            self._entries.append(Entry(stretch.start, stretch.end, *counts, offset, len(packed)))

    def entries(self) -> list[Entry]:
        """Ask once the last stretch has been added."""
        if self._failure:
            cause = self._failure.strerror
            raise InputError(f"cannot keep the run for the page in a temporary file: {cause}")
        return self._entries

    def read(self, entry: Entry) -> bytes:
        self._file.seek(entry.offset)
        return self._file.read(entry.size)

    def close(self) -> None:
        with suppress(OSError):  # what could not be written is tried again
            self._file.close()
