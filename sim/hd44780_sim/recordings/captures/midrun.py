"""Whether a capture has a start-up of its own and, if not, what state it begins in."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from hd44780_sim.common.pins import RS, RW, UNKNOWN_SHIFT, Change
from hd44780_sim.common.units import MS, US

# Strobes enough to tell a start-up, which stray and status strobes may come before.
STROBES_TO_TELL = 16
_CONVINCING = 6
_KIND_WEIGHT = 3
_GAP_MARGIN = 1.02
PAUSE_AFTER_GLITCH = 2 * MS
_WAKE_UP_PAUSE = 100 * US
_WAKE_UPS = ([3, 3, 3], [3, 3, 2])


class Strobe(NamedTuple):
    """A fall of one E, with the pins as they stood before it."""

    time: int
    pins: int

    @property
    def kind(self) -> int:
        """RS and R/W."""
        return self.pins & (RS | RW)


def strobes_in(changes: Sequence[Change], enable: int) -> list[Strobe]:
    """The strobes of one controller."""
    return [
        Strobe(time, before)
        for (_, before), (time, after) in pairwise(changes)
        if before & enable and not after & enable
    ]


def has_start_up(strobes: Sequence[Strobe], stray: bool, eight_lines: bool) -> bool:
    """Whether these begin as a host does after power-on. `stray`: E was high from the first."""
    writes = [strobe for strobe in strobes[:STROBES_TO_TELL] if not strobe.pins & RW]
    stray = stray and bool(writes) and writes[0] is strobes[0]
    nibbles = _instruction_nibbles(writes)
    for at in range(len(writes)):
        # Pins glitch as a host boots, but only a pause and then a whole wake-up show that they did.
        if at > stray and writes[at].time - writes[at - 1].time < PAUSE_AFTER_GLITCH:
            return False
        if nibbles[at : at + 3] in _WAKE_UPS:
            return True
        if at <= stray and _is_short_start_up(nibbles[at:], eight_lines):
            return True
    return len(writes) == stray


def _instruction_nibbles(strobes: Sequence[Strobe]) -> list[int]:
    """DB7-4 of each, or -1 where it is no instruction."""
    return [-1 if strobe.kind else strobe.pins >> 4 & 0xF for strobe in strobes]


def before_wake_up(strobes: Sequence[Strobe]) -> Sequence[Strobe]:
    """Those before the host restarts, if it does: a wake-up's nibbles are not in pairs."""
    nibbles = _instruction_nibbles(strobes)
    starts = (at for at in range(1, len(strobes)) if nibbles[at : at + 3] == _WAKE_UPS[0])
    return strobes[: next(starts, len(strobes)) + 1]


def first_wake_up(strobes: Sequence[Strobe]) -> int | None:
    """Where 3, 3, 3 first begins, with pauses: that brings a chip back from any state."""
    nibbles = _instruction_nibbles(strobes)
    for at, (first, second) in enumerate(pairwise(strobes)):
        if nibbles[at : at + 3] == _WAKE_UPS[0] and second.time - first.time >= _WAKE_UP_PAUSE:
            return at
    return None


def _is_short_start_up(nibbles: list[int], eight_lines: bool) -> bool:
    """3 or 2 as whole Function sets. In mid-run, a lone 2 is just as often half of `28`."""
    if nibbles[0] == 3:
        return eight_lines or nibbles[1:2] in ([], [2], [3])
    return nibbles[0] == 2 and nibbles[1:2] in ([], [2])


def uses_four_lines(strobes: Sequence[Strobe]) -> bool:
    """Whether a host that has eight lines in the capture moves only the upper four."""
    writes = [strobe.pins for strobe in strobes if not strobe.pins & RW]
    lows = {(pins | pins >> UNKNOWN_SHIFT) & 0xF for pins in writes}
    if len(lows) != 1 or len(writes) < 4:
        return False
    # On four lines, strobes of one kind come in even numbers.
    runs = [len(list(run)) for _, run in groupby(strobe.kind for strobe in strobes)][1:-1]
    if runs:
        return 2 * sum(run % 2 for run in runs) < len(runs)
    return lows <= {0x0, 0xF} or abs(_pairing(strobes)) >= _CONVINCING


def starts_with_low_nibble(strobes: Sequence[Strobe]) -> bool:
    """Whether the first strobe on four lines is the second half of a byte."""
    if lead := _pairing(strobes):
        return lead < 0
    return _text_like(strobes[1:]) > _text_like(strobes)


def _pairing(strobes: Sequence[Strobe]) -> int:
    """Positive if bytes begin at the even strobes, negative if at the odd ones.

    A byte begins where RS or R/W changes, and after the longer of two gaps. The count stops
    once it convinces, so that a nibble lost later is reported where it was lost.
    """
    gaps = [0, *(after.time - before.time for before, after in pairwise(strobes))]
    lead = 0
    for index in range(1, len(strobes)):
        vote = _KIND_WEIGHT * (strobes[index].kind != strobes[index - 1].kind)
        if index + 1 < len(strobes):
            vote += gaps[index] > gaps[index + 1] * _GAP_MARGIN
            vote -= gaps[index + 1] > gaps[index] * _GAP_MARGIN
        lead += -vote if index % 2 else vote
        if abs(lead) >= _CONVINCING:
            break
    return lead


def _text_like(strobes: Sequence[Strobe]) -> float:
    """The share of the data bytes that are ASCII, if the first strobe begins a byte."""
    highs = [strobe.pins >> 4 & 0xF for strobe in strobes[:-1:2] if strobe.kind == RS]
    return sum(2 <= high <= 7 for high in highs) / max(len(highs), 1)


def without_first_strobe(changes: Iterable[Change], enable: int) -> Iterator[Change]:
    """The same changes, with that E held low until its first pulse is over."""
    remaining = iter(changes)
    risen = False
    for time, pins in remaining:
        yield time, pins & ~enable
        if risen and not pins & enable:
            break
        risen = bool(pins & enable)
    yield from remaining
