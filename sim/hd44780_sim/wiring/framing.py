"""Strobes grouped into bytes, which takes only RS, R/W and the width of the bus."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from statistics import median_low

from .strobes import Strobe

INSTRUCTION, DATA, STATUS, DATA_READ = range(4)  # RS, and R/W above it

# Evidence, in bits.
_LONE_NIBBLE, _ODD_READ, _POLL = -5.0, -2.0, 1.5
_MOST_FROM_SHAPE = 8.0


class Framing:
    """A byte ends where RS or R/W changes. Counting back from there passes over the single nibbles
    of any start-up without following the chip's state.

    phase: 1 if, with no such change to show it, a byte begins at the second strobe.
    kinds, halves: of each byte, and its two strobes. Of a run of polls there is only the last.
    waits: the time from each byte to the next, or None beside a poll or if it is not known.
    runs: the kind of each run of bytes, where it begins and where it ends.
    lone: how many nibbles have no partner, other than those of a start-up.
    skips_first: the first strobe is one.
    bits: the evidence in the grouping itself. `against`: the part of it that is negative.
    """

    def __init__(
        self, strobes: Sequence[Strobe], rs: bytes, rw: bytes, width: int, phase: int = 0
    ) -> None:
        self.width, self._strobes = width, strobes
        self.kinds: list[int] = []
        self.halves: list[tuple[int, int]] = []
        self.waits: list[int | None] = []
        self.runs: list[tuple[int, int, int]] = []
        self.lone = 0
        self.skips_first = False
        self._lanes: dict[bytes, int] = {}
        runs = [
            (kind, len(list(run)))
            for kind, run in groupby([a + 2 * b for a, b in zip(rs, rw, strict=True)])
        ]
        self._lengths = [length for _, length in runs]
        start = whole = polls = odd_reads = 0
        step = 8 // width
        for number, (kind, length) in enumerate(runs):
            is_last = number == len(runs) - 1
            spare = (length if not is_last else 0 if number else phase) % step
            is_early = len(self.kinds) < 8 and DATA not in self.kinds
            self.lone += bool(spare and number and kind != STATUS and not is_early)
            whole += not spare and not is_last
            self._add(kind, self._paired(start, length, spare, number > 0 and is_early))
            if kind == STATUS:  # a host that polls does so between single bytes
                is_poll = number < 2 or runs[number - 1][1] <= step or is_early
                answers = {strobe.levels for strobe in strobes[start : start + length]}
                polls += is_poll and len(answers) <= 8  # and it sees few different answers
                odd_reads += (not is_poll) + 4 * (len(answers) > 8)
            odd_reads += kind == DATA_READ
            start += length
        if DATA not in self.kinds and len(self.kinds) > 32:  # any text can pass for polls
            polls = -polls
        self.usual_wait = median_low([wait for wait in self.waits if wait] or [0])
        self.against = _LONE_NIBBLE * self.lone + _limited(_ODD_READ * odd_reads)
        self.bits = self.against + _limited(_POLL * polls)
        if width == 4:
            self.bits += _limited(whole) + _limited(sum(self._vote(a) for a, _ in self.halves) / 2)

    def _paired(
        self, start: int, length: int, spare: int, is_waking: bool
    ) -> list[tuple[int, int]]:
        end = start + length
        if self.width == 8:
            return [(at, at) for at in range(start, end)]
        if length == 1 and is_waking:  # a start-up may poll between its single nibbles
            return [(start, start)]
        odd = self._odd_one(start, end) if spare else start
        self.skips_first |= bool(spare) and odd == 0
        return [(at, at + 1) for at in (*range(start, odd, 2), *range(odd + spare, end - 1, 2))]

    def _add(self, kind: int, halves: list[tuple[int, int]]) -> None:
        if kind == STATUS:
            halves = halves[-1:]
            self.waits[-1:] = [None] * bool(self.waits)
        self.runs.append((kind, len(self.kinds), len(self.kinds) + len(halves)))
        self.kinds += [kind] * len(halves)
        self.halves += halves
        self.waits += [(kind != STATUS and self._strobes[last].gap) or None for _, last in halves]

    def _vote(self, at: int) -> int:
        """Whether a byte begins at this strobe: the gap after a byte is the longer."""
        within, after = (
            self._strobes[at].gap,
            self._strobes[min(at + 1, len(self._strobes) - 1)].gap,
        )
        return (20 * after > 21 * within) - (20 * within > 21 * after > 0)

    @cached_property
    def _habit(self) -> int:
        """-1 for a host that waits longer within a byte than after it, as its whole runs show."""
        runs = [*pairwise(accumulate(self._lengths))][:-1]
        firsts = (at for start, end in runs if not (end - start) % 2 for at in range(start, end, 2))
        return -1 if sum(map(self._vote, firsts)) < -_MOST_FROM_SHAPE else 1

    def _odd_one(self, start: int, end: int) -> int:
        """In a run that has lost or gained a strobe, the one that has no partner."""
        best, most, lead = start, 1, 0
        for at in range(start, end - 1, 2):
            lead += self._habit * (self._vote(at) - self._vote(at + 1))
            if lead > most:
                best, most = at + 2, lead
        return best

    def lane(self, column: bytes) -> int:
        """A line's bits as the lowest data line, with a byte of the number for each byte sent."""
        if column not in self._lanes:
            shift = 8 - self.width
            lane = bytes([column[high] << shift | column[low] for high, low in self.halves])
            self._lanes[column] = int.from_bytes(lane)
        return self._lanes[column]

    def codes(self, columns: Sequence[bytes]) -> bytes:
        """The bytes, given the data lines from DB7 down."""
        packed = 0
        for column in columns:
            packed = packed << 1 | self.lane(column)
        return packed.to_bytes(len(self.kinds))


def _limited(bits: float) -> float:
    return max(-_MOST_FROM_SHAPE, min(bits, _MOST_FROM_SHAPE))
