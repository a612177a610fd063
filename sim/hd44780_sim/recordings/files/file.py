"""An input's bytes, which a reader may go through from the start any number of times."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from hd44780_fonts.saved_text import HEAD_SIZE, encoding_of
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_TIME, too_long
from hd44780_sim.common.pins import Change

_PIECE = 1 << 18


class File:
    """Readings that overlap each need their own copy of it.

    source: what to call it. head: its start. longest: the most simulated time, in ps.
    is_at_rest: it is live, and has fallen silent between two lines of text.
    """

    longest = MAX_TIME
    is_at_rest = False

    def __init__(self, path: Path, source: str) -> None:
        self.path, self.source = path, source
        self.size, self._done = path.stat().st_size, 0
        with path.open("rb") as file:
            self.head = file.read(HEAD_SIZE + 1)

    @cached_property
    def encoding(self) -> str:
        return encoding_of(self.head)

    def pieces(self) -> Iterator[bytes]:
        """An empty one says that a live input has fallen silent."""
        with self.path.open("rb") as file:
            while piece := file.read(_PIECE):
                self._done = file.tell()
                yield piece

    def progress(self) -> float:
        """How far the latest reading has come, from 0 to 1."""
        return min(self._done / self.size, 1.0) if self.size else 0.0

    def begin_last_reading(self) -> None:
        """Nobody will start again, so a pipe need keep no more."""

    def saved(self, limit: int) -> "File":
        """One that has a `path` and a `size`, for a format that cannot be read as it comes."""
        return self

    def too_long(self, *, in_seconds: bool = False) -> InputError:
        return too_long(self.source, in_seconds=in_seconds)

    def with_rests(self, changes: Iterator[Change], notes: list[str]) -> Iterator[Change]:
        """For a format that says nothing while the lines rest, so that time must be moved on."""
        return changes
