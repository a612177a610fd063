"""A run in pieces that each stand alone, kept on disk until it is known which are wanted."""

from __future__ import annotations

import pickle
import tempfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.common.errors import InputError

if TYPE_CHECKING:
    from hd44780_sim.common.engine import ChipState
    from hd44780_sim.common.events import I2cByte
    from hd44780_sim.common.findings import Interval
    from hd44780_sim.common.pins import Change, Light

# What a step wrote: a DDRAM cell, or one of these.
CGRAM_TARGET = 0x80  # plus the address
ALL_CELLS = 0xFF
NO_TARGET = -1


class Step(NamedTuple):
    """A line of the log.

    strobes: how many it took. They end at `time`; or, if the number is negative, begin there.
    repeats: polls in a row that get one answer are one line. The last is `lasts` after the first.
    """

    time: int
    controller: int
    verb: str
    value: str
    meaning: str
    place: str | None = None
    strobes: int = 0
    target: int = NO_TARGET
    is_refused: bool = False
    repeats: int = 1
    lasts: int = 0


@dataclass(slots=True)
class Snapshot:
    """A controller once it has executed what it was sent at `time`.

    state: None while it is still at work.
    blink: when a lit spell starts, and how long a spell lasts.
    """

    time: int
    state: ChipState | None = None
    blink: tuple[int, int] = (0, 0)


@dataclass
class Stretch:
    """All that happened from `start` to `end`. Pins, lights and snapshots begin as they stood."""

    start: int
    pins: list[Change]
    lights: list[tuple[int, Light]]
    snapshots: list[list[Snapshot]]  # by controller
    end: int = 0
    steps: list[Step] = field(default_factory=list)
    traffic: list[I2cByte] = field(default_factory=list)
    breaches: list[tuple[str, int, Interval | None]] = field(default_factory=list)

    @property
    def changes(self) -> int:
        return len(self.pins) + len(self.traffic)

    @property
    def is_complete(self) -> bool:
        return all(each[-1].state for each in self.snapshots)


class Entry(NamedTuple):
    """What is known of a stretch without reading it back."""

    start: int
    end: int
    steps: int
    transfers: int
    changes: int
    offset: int
    size: int


class Spool:
    """Stretches in a nameless temporary file, so that a run of any length takes little memory."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  # until `close`
        self._failure: OSError | None = None
        self._entries: list[Entry] = []

    def add(self, stretch: Stretch) -> None:
        """A full disk is not reported here, where the user's program would get the blame."""
        data = zlib.compress(pickle.dumps(stretch, pickle.HIGHEST_PROTOCOL), 1)
        try:
            offset = self._file.tell()
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            self._failure = error
        else:
            steps = stretch.steps
            counts = len(steps), sum(step.repeats for step in steps), stretch.changes
            self._entries.append(Entry(stretch.start, stretch.end, *counts, offset, len(data)))

    def entries(self) -> list[Entry]:
        """Ask once the last stretch has been added."""
        if self._failure:
            cause = self._failure.strerror
            raise InputError(f"cannot keep the run for the page in a temporary file: {cause}")
        return self._entries

    def read(self, entry: Entry) -> Stretch:
        self._file.seek(entry.offset)
        stretch: Stretch = pickle.loads(zlib.decompress(self._file.read(entry.size)))
        return stretch

    def close(self) -> None:
        with suppress(OSError):  # what could not be written is tried again
            self._file.close()
