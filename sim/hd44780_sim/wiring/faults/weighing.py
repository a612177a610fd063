"""Whether the protocol fails with the pins as named, and holds under one simple change.

Only the protocol convicts. The look of the text may speak for the names, choose among changes that
the protocol allows, or give a hint.
"""

from typing import NamedTuple

from ..protocol import MARGIN, MUCH, SOME
from . import crossed, direction, stuck
from .bus import E_LINE, Bus, Suspect

_MOST_OFFERED = 3
_MANY_STROBES = 24


class Weighing(NamedTuple):
    """suspects: best first. is_sure: of the first, which is then the only one.

    is_rubbish: as named, there is plenty of traffic and it makes no sense.
    hint: with no suspect, a change for which only the look of the text speaks.
    """

    suspects: list[Suspect]
    is_sure: bool = False
    is_rubbish: bool = False
    hint: Suspect | None = None


def weigh(bus: Bus) -> Weighing:
    named = bus.found
    changes = [
        *crossed.simple_changes(bus),
        *stuck.stuck_lines(bus),
        *stuck.wrong_width(bus),
        *direction.always_high(bus),
        *direction.polls_as_writes(bus),
    ]
    changes.sort(key=lambda each: -each.score)
    suspects = [
        each
        for each in changes
        if min(each.gain, each.score) >= MUCH and each.holds
        if named.against or each.still or E_LINE in each.sources or each.gain > 3 * MARGIN
    ]
    is_poor = bool(named.against) and not named.holds
    if (suspects or is_poor) and (other := crossed.any_order(bus)):
        lead = other.score - max((each.score for each in suspects), default=0)
        if other.gain > MARGIN and lead > MARGIN:
            return Weighing([other])
    if suspects:
        first = suspects[0]
        close = [each for each in suspects if each.score > first.score - MARGIN][:_MOST_OFFERED]
        return Weighing(close, len(close) == 1 and min(first.gain, first.score) >= MARGIN)
    is_rubbish = len(bus.judge.strobes) >= _MANY_STROBES and named.bits < 0 and not named.starts_up
    hints = (each for each in changes if each.gain > -SOME and each.score > 2 * MUCH)
    return Weighing([], False, is_rubbish and named.against < -2 * MARGIN, next(hints, None))
