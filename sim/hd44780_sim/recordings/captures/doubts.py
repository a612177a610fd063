"""When the traffic does not settle the wiring: whether that matters, and what to say."""

from collections.abc import Iterable
from typing import NamedTuple

from hd44780_sim.checker.words import moment
from hd44780_sim.common.findings import Candidate, Doubt

from .trial import Trial

_MOST_SHOWN = 3


class Reading(NamedTuple):
    """The options that choose a wiring, and a replay under it."""

    options: str
    trial: Trial


def doubt_between(message: str, readings: Iterable[Reading], is_whole: bool) -> Doubt:
    """The first is the one that is shown. `is_whole`: the replays are of all that there is."""
    shown = list(readings)[:_MOST_SHOWN]
    if not is_whole:
        message += f" The rows of each are those at {moment(shown[0].trial.changes[-1][0])}."
    return Doubt(message, [Candidate(options, trial.rows) for options, trial in shown])


def doubt_of_guess(
    first: Reading, rivals: Iterable[Reading], cure: str, *, holds: bool, is_whole: bool
) -> Doubt | None:
    """None if the protocol holds under the first, and no rival would change the outcome."""
    others = [each for each in rivals if not is_whole or each.trial.outcome != first.trial.outcome]
    others.sort(key=lambda each: each.trial.rows == first.trial.rows)
    if others:
        looks_alike = is_whole and others[0].trial.rows == first.trial.rows
        difference = "differ in their findings" if looks_alike else "do not show the same"
        cause = f"The traffic fits more than one wiring, and they {difference}."
    elif holds:
        return None
    else:
        cause = "The traffic is too little or too odd to settle the wiring."
    return doubt_between(f"{cause} {cure}", [first, *others], is_whole)
