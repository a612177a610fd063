"""Whether a capture has a start-up of its own and, if not, what state it begins in."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hd44780_sim.common.instructions import INSTRUCTIONS
from hd44780_sim.common.pins import RS, RW, Change
from hd44780_sim.common.units import MS, US
from hd44780_sim.wiring.faults.bus import E_LINE, RS_LINE, RW_LINE
from hd44780_sim.wiring.framing import INSTRUCTION
from hd44780_sim.wiring.judge import Judge
from hd44780_sim.wiring.protocol import MARGIN
from hd44780_sim.wiring.strobes import Strobe as Seen

# Writes enough to tell a start-up, which stray strobes may come before.
STROBES_TO_TELL = 16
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
    writes = [strobe for strobe in strobes if not strobe.pins & RW][:STROBES_TO_TELL]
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


class Traffic(NamedTuple):
    """How a host in mid-run seems to stand.

    skips_first: its first strobe on four lines is the second half of a byte.
    cursor: the address of the text that comes before any is set.
    """

    width: int
    skips_first: bool
    cursor: int


def traffic_of(strobes: Sequence[Strobe], wired: int) -> Traffic:
    """The grouping into bytes under which the protocol holds best."""
    gaps = [after.time - before.time for before, after in pairwise(strobes)]
    seen = [Seen(each.pins, 0, gap) for each, gap in zip(strobes, [*gaps, 0], strict=False)]
    judge = Judge(seen, range(E_LINE))
    lows = {each.pins & 0xF for each in strobes if not each.pins & RW}
    likelier = 4 if len(strobes) >= 4 and lows in ({0}, {0xF}) else 8
    choices = [
        choice
        for width in ((4, 8) if wired & 0xF else (4,))
        for choice in judge.choices(RS_LINE, RW_LINE, tuple(range(7, 7 - width, -1)))
    ]
    best = max(choices, key=lambda it: judge.score(it) + MARGIN * (len(it.data) == likelier))
    return Traffic(len(best.data), judge.framing(best).skips_first, _cursor(judge.writes(best)))


def _cursor(writes: list[tuple[int, int]]) -> int:
    """A host that redraws its screen leads up to its first instruction in the same way again."""
    places = [at for at, (kind, _) in enumerate(writes) if kind == INSTRUCTION]
    for before, at in pairwise(places):
        address, spare = INSTRUCTIONS[writes[before][1]].ddram_address, at - before - 1 - places[0]
        if places[0] and writes[at] == writes[places[0]] and address is not None and spare >= 0:
            return address + spare & 0x7F
    return 0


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
