"""Whether the protocol fails with the pins as named, and holds under one simple change.

Only the protocol convicts. The look of the text may speak for the names, choose among changes that
the protocol allows, or give a hint.
"""

from typing import NamedTuple

from ..protocol import MARGIN, MUCH, SOME
from . import crossed, direction, stuck
from .bus import E_LINE, RS_LINE, Bus, Suspect

_MOST_OFFERED = 3
_MANY_STROBES = 24
_OVERWHELMING = 5 * MARGIN  # bits; addresses that follow the text can give 20 by chance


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
        if min(each.gain, each.score) >= (SOME if named.against and each.is_lost else MUCH)
        if each.holds or each.is_lost
        if named.against or each.still or E_LINE in each.sources or each.gain > 3 * MARGIN
    ]
    is_poor = bool(named.against) and not named.holds
    if (suspects or is_poor) and (other := crossed.any_order(bus)):
        lead = other.score - max((each.score for each in suspects), default=0)
        if other.gain > MARGIN and lead > MARGIN:
            return Weighing([other])
    if suspects:
        first = suspects[0]
        rivals = (it for it in changes if it in suspects or (it.is_lost and it.score > SOME))
        close = [first, *(it for it in rivals if it is not first)][:_MOST_OFFERED]
        # Lost bits cannot score, so a lead does not rule out that one of two data lines is dead.
        is_data_pair = len(first.sources) == 2 and max(first.sources) < RS_LINE
        moved = sum(1 << line for line in first.sources) * is_data_pair
        close = [
            it for it in close if it.score > first.score - MARGIN or (it.holds and it.still & moved)
        ]
        hides_start_up = bus.read_as(first.sources)[2].starts_up and not named.starts_up
        fails = named.against or first.still or E_LINE in first.sources or hides_start_up
        least = MARGIN if fails and first.holds else _OVERWHELMING
        return Weighing(close, len(close) == 1 and min(first.gain, first.score) >= least)
    is_rubbish = len(bus.judge.strobes) >= _MANY_STROBES and named.bits < 0 and not named.starts_up
    hints = (
        each
        for each in changes
        if each.gain > -SOME and each.score > (SOME if each.is_lost else 2 * MUCH)
    )
    return Weighing([], False, is_rubbish and named.against < -2 * MARGIN, next(hints, None))
