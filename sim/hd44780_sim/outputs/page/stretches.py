"""A run in pieces that each stand alone, kept on disk until it is known which are wanted."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from hd44780_sim.common.engine import ChipState
from hd44780_sim.common.errors import InputError

from ..stream import Stream

if TYPE_CHECKING:
    from hd44780_sim.common.events import I2cByte
    from hd44780_sim.common.pins import Light

# In a word of pins: DB has the chip's answer to a read.
ANSWER = 1 << 15

STATE_FIELDS = len(ChipState._fields)
STEP_FIELDS = 5
BREACH_FIELDS = 6


@dataclass
class Track:
    """One controller in a stretch.

    states: rows of `ChipState`, for when it has executed what it was sent at each of `times`. The
        last is missing while it is still at work.
    blinks: from each time on, when some lit spell starts and how long a spell lasts.
    """

    times: list[int]
    blinks: list[tuple[int, int, int]]
    states: list[Any] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        return len(self.states) == STATE_FIELDS * len(self.times)


@dataclass
class Stretch:
    """All that happened from `start` to `end`. Pins, lights and tracks begin as they stood.

    Rows lie end to end in flat lists: a column is then a slice, and the garbage collector has no
    tuples to visit.

    pins: rows of a time and the levels.
    steps: the lines of the log, as rows of a time, a `Wording`'s number, a place in the source, a
        count of transfers and how long they go on. Polls that get one answer are one line.
    breaches: rows of a rule, a time, the controller of the transfer before, and an `Interval`.
    """

    start: int
    pins: list[int]
    lights: list[tuple[int, Light]]
    tracks: list[Track]
    end: int = 0
    steps: list[Any] = field(default_factory=list)
    traffic: list[I2cByte] = field(default_factory=list)
    breaches: list[Any] = field(default_factory=list)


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
        self._stream = Stream(tempfile.TemporaryFile())  # noqa: SIM115  # until `close`
        self._entries: list[Entry] = []
        self.close = self._stream.close

    def add(self, stretch: Stretch, transfers: int, packed: bytes) -> None:
        changes = len(stretch.pins) // 2 + len(stretch.traffic)
        counts = len(stretch.steps) // STEP_FIELDS, transfers, changes
        place = self._stream.size, len(packed)
        self._entries.append(Entry(stretch.start, stretch.end, *counts, *place))
        self._stream.write(packed)

    def entries(self) -> list[Entry]:
        """Ask once the last stretch has been added."""
        try:
            self._stream.flush()
        except OSError as error:
            raise InputError(
                f"cannot keep the run for the page in a temporary file: {error.strerror}"
            ) from None
        return self._entries

    def read(self, entry: Entry) -> bytes:
        self._stream.file.seek(entry.offset)
        return self._stream.file.read(entry.size)
