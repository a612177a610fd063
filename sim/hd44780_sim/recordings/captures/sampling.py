"""Whether a recording was sampled too slowly to follow a parallel bus."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import DB, E2, RW, Change, E
from hd44780_sim.common.units import NS, SECOND, format_frequency

if TYPE_CHECKING:
    from hd44780_parts import Module

UNDERSAMPLED = "undersampled"

_USUAL_RATES = (4_000_000, 8_000_000, 12_000_000, 16_000_000, 24_000_000)
_SHORTEST_PULSE = 230 * NS
_COARSE = 2000 * NS
_SOME, _MANY, _NEARLY_ALL = 0.1, 0.3, 0.75
_FEWEST_MISSED = 2
_FEW_STROBES = 8
_FEWEST_UNSTROBED = 6


def rate_of(period: int) -> str:
    """A period was rounded up to whole picoseconds, so its rate has only so many figures."""
    return format_frequency(float(f"{SECOND / period:.4g}"))


def _enough(shortest: int) -> str:
    """A usual rate that puts two samples in the shortest legal pulse."""
    least = 2 * SECOND / shortest
    return format_frequency(next((rate for rate in _USUAL_RATES if rate >= least), least))


def _widths(changes: Sequence[Change], line: int, level: int, period: int) -> list[int]:
    """How many samples each of that line's pulses at that level lasts."""
    edges = [after for (_, before), after in pairwise(changes) if (before ^ after[1]) & line]
    return [
        round((b - a) / period) for (a, pins), (b, _) in pairwise(edges) if pins & line == level
    ]


def _thin_share(changes: Sequence[Change], line: int, level: int, period: int) -> float:
    widths = _widths(changes, line, level, period)
    return sum(width <= 1 for width in widths) / max(len(widths), 1)


def thin_pulses_remark(activity: Sequence[Change], lines: int, period: int) -> str:
    """A sentence on the sample rate, if it may be why these lines make no sense."""
    if period <= _SHORTEST_PULSE:
        return ""
    is_thin = any(_thin_share(activity, 1 << at, 1 << at, period) > 0.5 for at in range(lines))
    return is_thin * (
        f"Some pulses last just one sample, so {rate_of(period)} may be too low a rate to follow "
        f"the bus; record again at {_enough(_SHORTEST_PULSE)} or more."
    )


class Sampling:
    """Pulses that are shorter than a sample are seen as one sample long, or not at all.

    thin: the share of E's pulses that last one sample.
    is_coarse: some do, and a sample is longer than most hosts' pulses.
    may_miss: E's pulses are so short that some may have been missed.
    is_ragged: at a coarse rate, short pulses vary so much that some may be two joined.
    missed: the times at which the lines suggest that one was.
    """

    def __init__(self, changes: Sequence[Change], wired: int, period: int, module: Module) -> None:
        self._changes, self._wired, self._period = changes, wired, period
        self._shortest = module.limits.enable_high_write
        self._strobes = sum(bool(a & ~b & (E | E2)) for (_, a), (_, b) in pairwise(changes))
        shares = (
            _thin_share(changes, enable, level, period) * (1 if level else 2)  # two lows a byte
            for enable in (E, E2)
            for level in (enable, 0)
        )
        self.thin = 0.0 if period <= self._shortest else max(shares) if self._strobes else 1.0
        self.is_coarse = period > _COARSE and self.thin > 0
        self.may_miss = self.thin > _NEARLY_ALL
        self.missed = sorted([*self._unstrobed(), *self._unread()]) if self.thin > _SOME else []
        widths = _widths(changes, E, E, period) or [1]
        is_uneven = min(widths) <= 2 and max(widths) - min(widths) > (self.thin <= _MANY)
        self.is_ragged = is_uneven and period > _COARSE and self.is_blurred()

    def caution(self) -> str:
        return (
            f"At {rate_of(self._period)}, E's pulses last just one sample, so the recording may "
            f"have missed one. To be sure of what it shows, record at {_enough(self._shortest)} or "
            "more."
        )

    def breach(self, *, holds: bool, has_losses: bool) -> Breach | None:
        """If pulses were missed. `holds`: nothing in the traffic is against the protocol.

        Data lines that move between strobes may only be shared with other devices.
        """
        missed = self.missed
        is_blurred = self.thin > _SOME and self.is_blurred()
        if len(missed) < (_FEWEST_MISSED if self._strobes else _FEWEST_UNSTROBED):
            is_odd = not holds or (self.may_miss and bool(missed))
            is_odd = is_odd and (is_blurred or self.is_coarse)
            if not (is_odd or self.is_ragged or (is_blurred and has_losses and self.thin > _MANY)):
                return None
            cause = "The traffic is odd, but this recording cannot tell what lost a strobe."
            cause = cause if has_losses or not holds else "Pulses may have been lost or joined."
            return Breach(UNDERSAMPLED, self._changes[0][0], f"{cause} {self.caution()}")
        if holds and not (is_blurred or self.is_coarse or (self.may_miss and has_losses)):
            return None
        rate = rate_of(self._period)
        if self._strobes:
            cause = (
                f"A sample rate of {rate} is too low to follow this bus: E's pulses last as "
                f"little as one sample, and one seems to be missing in {len(missed)} places."
            )
        elif self._changes[-1][1] & E or self._period <= _COARSE:
            return None  # some would have been seen, had there been any
        else:
            cause = (
                f"The data lines are busy, but E never changes. Either E is stuck low, or {rate} "
                "is too low a sample rate to see its pulses; this recording cannot tell which."
            )
        return Breach(
            UNDERSAMPLED,
            missed[0],
            f"{cause} The display shown is not to be trusted, and nothing is known against the "
            f"driver. Record again at {_enough(self._shortest)} or more.",
        )

    def is_blurred(self) -> bool:
        """Whether other pins change with E only at times. A simulator's strobes are all alike."""
        flips = [before ^ after for (_, before), (_, after) in pairwise(self._changes)]
        edges = [bool(flip & ~(E | E2)) for flip in flips if flip & (E | E2)]
        return any(len(set(edges[half::2])) == 2 for half in (0, 1))

    def _unstrobed(self) -> Iterator[int]:
        """The times at which a data line goes back on itself with no strobe between.

        A host may clear the lines or let them go once between strobes, and reads move them anyhow.
        """
        lines = self._wired & DB
        is_few = self._strobes < _FEW_STROBES
        times: list[int] = []
        has_begun, moved, rests = is_few, 0, 0
        for (_, before), (time, pins) in pairwise(self._changes):
            if before & ~pins & (E | E2):
                if has_begun and not before & RW:
                    yield from times
                has_begun, moved, rests, times = not before & RW, 0, 0, []
            if changed := (before ^ pins) & lines:
                if pins & lines in (0, lines):
                    rests += 1
                    times += [time] * (rests > 2)
                    moved = 0
                elif before & lines in (0, lines) and rests:
                    times += [time] * (rests == 2)
                    moved = changed
                elif changed & moved:
                    times.append(time)
                    moved = changed
                else:
                    moved |= changed
        if is_few:
            yield from times

    def _unread(self) -> Iterator[int]:
        """The times at which R/W falls with no pulse since it rose, in a host that does read."""
        turns = [(at, a) for (_, a), (at, b) in pairwise(self._changes) if (a ^ b) & (RW | E | E2)]
        if any(pins & RW and pins & (E | E2) for _, pins in turns):
            for ((_, before), (time, pins)), (_, (_, after)) in pairwise(pairwise(turns)):
                if pins & ~before & ~after & RW and not (before | pins | after) & (E | E2):
                    yield time
