"""The evidence for each choice of lines, given one line as E."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from .framing import DATA, Framing
from .protocol import SOME, Evidence, evidence
from .strobes import Strobe
from .text import looks


class Choice(NamedTuple):
    """The lines of one bus, but for E. data: from DB7 down. phase: as for `Framing`."""

    rs: int
    rw: int | None
    data: tuple[int, ...]
    phase: int = 0


class Judge:
    """columns: each line's level at each strobe. Lines whose columns are alike share the work."""

    def __init__(self, strobes: Sequence[Strobe], lines: Sequence[int]) -> None:
        self.strobes = strobes
        levels = [strobe.levels for strobe in strobes]
        self.columns = {line: bytes([each >> line & 1 for each in levels]) for line in lines}
        self._low = bytes(len(strobes))
        self._framings: dict[tuple[bytes, bytes, int, int], Framing] = {}
        self._evidence: dict[tuple[Framing, bytes], Evidence] = {}
        self._looks = cache(looks)

    def varies(self, line: int | None) -> bool:
        """Whether the strobes saw it both high and low."""
        return line is not None and 0 in self.columns[line] and 1 in self.columns[line]

    def choices(self, rs: int, rw: int | None, data: tuple[int, ...]) -> Iterator[Choice]:
        """Those lines, in each phase that they leave open."""
        yield Choice(rs, rw, data)
        if len(data) == 4 and not (self.varies(rs) or self.varies(rw)):
            yield Choice(rs, rw, data, 1)

    def framing(self, choice: Choice) -> Framing:
        rw = self._low if choice.rw is None else self.columns[choice.rw]
        key = self.columns[choice.rs], rw, len(choice.data), choice.phase
        if key not in self._framings:
            self._framings[key] = Framing(self.strobes, *key)
        return self._framings[key]

    def codes(self, choice: Choice) -> bytes:
        return self.framing(choice).codes([self.columns[line] for line in choice.data])

    def protocol(self, choice: Choice) -> Evidence:
        key = self.framing(choice), self.codes(choice)
        if key not in self._evidence:
            self._evidence[key] = evidence(*key)
        return self._evidence[key]

    def looks(self, found: Evidence) -> float:
        return self._looks(found.text, found.glyph_rows)

    def score(self, choice: Choice) -> float:
        """The protocol's evidence and the text's together."""
        found = self.protocol(choice)
        return found.bits + self.looks(found)

    def writes(self, choice: Choice) -> list[tuple[int, int]]:
        """The kind and the code of each."""
        pairs = zip(self.framing(choice).kinds, self.codes(choice), strict=True)
        return [(kind, code) for kind, code in pairs if kind <= DATA]

    def reads_set_by_host(self, choice: Choice) -> set[int]:
        """The reads with new levels that no chip gave, since a chip answers just after E rises."""
        if choice.rw is None:
            return set()
        mask, strobes = sum(1 << line for line in choice.data), self.strobes
        return {
            at
            for at, (levels, answered, _) in enumerate(strobes)
            if at and levels >> choice.rw & 1 and not answered & mask
            if levels & mask not in (0, mask, strobes[at - 1].levels & mask)
        }

    def against_reads(self, choice: Choice) -> float:
        """The evidence in those."""
        return -SOME * min(len(self.reads_set_by_host(choice)), 8)
