"""What the other lines showed at each fall of one that may be E."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from itertools import combinations, pairwise
from math import inf
from operator import or_
from typing import NamedTuple

from ..common.pins import Change
from ..common.units import NS

_MOST_EDGES = 24_000  # of one line; a host that polls makes thousands before its first letter
_WINDOW = 200  # strobes
_AFTER_LATE_CHANGE = 24
_SLOWEST_ANSWER = 700 * NS


class Strobe(NamedTuple):
    """The levels just before E fell, and the time to its next fall.

    answered: the lines that changed soon enough after its rise to be a chip's answer.
    """

    levels: int
    answered: int
    gap: int


class Edges:
    """Where each line changes, found in one pass.

    places: for each line, the items of the activity in which it changes.
    clocks: the lines that keep a steady beat.
    resolution: the time between samples, if it is known.
    """

    def __init__(
        self,
        activity: Sequence[Change],
        lines: Sequence[int],
        driven: Sequence[int] | None = None,
        resolution: float = inf,
    ) -> None:
        self._activity, self._driven = activity, driven or ()
        self._answer_time = _SLOWEST_ANSWER + resolution
        self._let_go = reduce(or_, (a & ~b for a, b in pairwise(self._driven)), 0)
        self.places: dict[int, list[int]] = {line: [] for line in lines}
        by_bit = {1 << line: places for line, places in self.places.items()}
        watched = sum(by_bit)
        before = activity[0][1]
        for index, (_, levels) in enumerate(activity):
            changed, before = (levels ^ before) & watched, levels
            while changed:
                bit = changed & -changed
                changed ^= bit
                places = by_bit[bit]
                places.append(index)
                if len(places) == _MOST_EDGES:
                    watched ^= bit
        self.clocks = {line for line in lines if self._is_clock(line)}

    def _is_clock(self, line: int) -> bool:
        times = [self._activity[index][0] for index in self.places[line][2::2]]
        periods = [after - before for before, after in pairwise(times)]
        return len(periods) > 4 and 3 * max(periods) < 4 * min(periods)

    def falls(self, line: int) -> list[int]:
        """The items in which it falls. A first fall with nothing set up for it is no strobe."""
        start = self._activity[0][1]
        if not start >> line & 1:
            return self.places[line][1::2]
        falls = self.places[line][::2]
        return falls[1:] if falls and self._activity[falls[0] - 1][1] == start else falls

    def likeness_to_enable(self, line: int) -> float:
        """E pulses while the other lines stand still, and finds them different from time to time.

        Any other line of the bus has whole pulses of E inside its own.
        """
        places = self.places[line][: 2 * _WINDOW]
        others = [self.places[each] for each in self.places.keys() - self.clocks - {line}]
        is_still = [
            all(bisect_left(other, end) - bisect_left(other, start + 1) < 2 for other in busy)
            for busy in [[other for other in others if len(other) > 1]]
            for start, end in pairwise(places)
        ]
        share = max(sum(half) / max(len(half), 1) for half in (is_still[::2], is_still[1::2]))
        mask = sum(1 << each for each in self.places.keys() - self.clocks)
        words = {self._activity[fall - 1][1] & mask for fall in self.falls(line)}
        return share**4 * min(len(words), 16) - (line in self.clocks) / 2

    def lines_beside(self, enable: int, trusted: Collection[int]) -> list[int]:
        """Those that may be on its bus, which a clock that outruns it is not."""
        count = len(self.places[enable])
        outrun = {line for line in self.clocks if len(self.places[line]) > count} - {*trusted}
        lines = dict.fromkeys([*self.places, *trusted])
        return [line for line in lines if line != enable and line not in outrun]

    def may_let_go(self, enable: int) -> bool:
        """False if the host is known to drive the same lines in every strobe, so it cannot read."""
        return not self._driven or len({self._driven[at - 1] for at in self.falls(enable)}) > 1

    def reading_line(self, enable: int) -> int | None:
        """The line that is high in just those strobes for which the host lets the data lines go."""
        fits, has_read = sum(1 << line for line in self.places), False
        for fall in self.falls(enable) if self._driven else ():
            levels, driven = self._activity[fall - 1][1], self._driven[fall - 1]
            is_read = (self._let_go & ~driven).bit_count() >= 4
            fits, has_read = fits & (levels & driven if is_read else ~levels), has_read or is_read
        fits &= ~(1 << enable)
        return fits.bit_length() - 1 if has_read and fits.bit_count() == 1 else None

    def write_order(self, enable: int) -> set[tuple[int, int]]:
        """The pairs of lines of which the host, setting one at a time, set the first first."""
        activity, pairs = self._activity, set()
        for start, end in pairwise(self.falls(enable)[:_WINDOW]):
            steps = pairwise(activity[max(start, end - _WINDOW // 8) : end])
            flips = [a ^ b for (_, a), (_, b) in steps]
            lines = [flip.bit_length() - 1 for flip in reversed(flips) if flip.bit_count() == 1]
            pairs |= {*combinations([*dict.fromkeys(lines)][::-1], 2)}
        return pairs

    def strobe(self, enable: int, falls: Sequence[int], number: int, mask: int = -1) -> Strobe:
        """The module's pull-ups hold a line that nothing drives."""
        activity, fall = self._activity, falls[number]
        levels = activity[fall - 1][1] | (~self._driven[fall - 1] if self._driven else 0)
        places = self.places[enable]
        rise = last = places[at - 1] if (at := bisect_left(places, fall)) else 1
        while last < fall and activity[last][0] - activity[rise][0] <= self._answer_time:
            last += 1
        answered = activity[rise - 1][1] ^ activity[last - 1][1]
        gap = activity[falls[min(number + 1, len(falls) - 1)]][0] - activity[fall][0]
        return Strobe(levels & mask, answered, gap)

    def strobes(self, enable: int, lines: Iterable[int], rw: int | None = None) -> list[Strobe]:
        """The first strobes, and those around the first change of each line that wakes later.

        Long runs of repeats are left out, and so is the rest. Each cut joins two places that look
        alike and are an even number of strobes apart, so that it makes no bytes of its own.
        rw: the line that marks reads. Those tell little, so room is made for more.
        """
        falls = self.falls(enable)
        asleep = mask = sum(1 << line for line in lines)
        kept: list[Strobe] = []
        levels: list[int] = []
        places: dict[tuple[int, ...], int] = {}
        room = _WINDOW
        for number in range(len(falls)):
            kept.append(strobe := self.strobe(enable, falls, number, mask))
            levels.append(strobe.levels)
            if woken := (strobe.levels ^ levels[0]) & asleep:
                asleep ^= woken
                room = max(room, len(kept) + _AFTER_LATE_CHANGE)
            if len(kept) > 9 and levels[-10:-2] == levels[-8:]:
                del kept[-4:-2], levels[-4:-2]
            elif len(kept) <= room:
                room += rw is not None and strobe.levels >> rw & 1
            elif not asleep:
                break
            else:
                at = places.get(key := (len(kept) % 2, *levels[-3:]), 0)
                if room < at and levels[at - 3 : at] == levels[-3:]:
                    del kept[at:], levels[at:]
                places[key] = len(kept)
            if len(kept) > 5 * _WINDOW:
                break
        return kept[:room]
