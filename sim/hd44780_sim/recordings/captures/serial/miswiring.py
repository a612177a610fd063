"""The cause behind an adapter's findings, where it lies in which output is which pin.

The bus shows only what the host meant, so a wire that is loose after the chip cannot be seen. What
can is a driver that was written for another board, or a board that was only our guess.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from hd44780_sim.adapters.naming import options_for
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.wiring.faults.bus import SENSIBLE, Bus
from hd44780_sim.wiring.faults.crossed import CROSSED
from hd44780_sim.wiring.faults.weighing import weigh

from ..folding import UNCLEAR, Review, doubt, put_first
from ..midrun import strobes_in
from ..trial import Trial

if TYPE_CHECKING:
    from hd44780_parts import Module
    from hd44780_sim.common.stimulus import Stimulus
    from hd44780_sim.wiring.serial.routes import Guess

    from ..head import Head
    from .scene import Scene

_HELD = {
    RS: ("rs", "RS", "the chip cannot tell text from instructions"),
    RW: ("rw", "R/W", "the chip takes every write for a read"),
}


def cause_behind_adapter(head: Head, scene: Scene, module: Module) -> Review | None:
    """None if the findings may stand as they are."""
    guess, start = scene.guess, head.changes[0][0]
    if guess is None:
        return None
    if scene.is_told and guess.rivals:
        return _other_board(guess, start)
    # Among wirings that fit alike, a board that is sold is much the likeliest.
    if guess.is_sensible and (guess.route.board.name or not guess.rivals):
        return _held_output(head, guess, scene.stimulus, module)
    if scene.is_told:
        return None
    message = (
        "The traffic does not settle how the backpack is wired, so the recording cannot tell "
        "what the display shows. Give --backpack, or record from the host's reset."
    )
    return doubt(start, message, scene.stimulus.notes, ["address-setup"])


def _other_board(guess: Guess, start: int) -> Review:
    fits = options_for(guess.rivals[0])
    if guess.score >= 2 * SENSIBLE:
        rule, claim = CROSSED, f"The driver is set for another board than the one given: {fits}."
    else:
        rule, claim = UNCLEAR, f"The traffic would make more sense with {fits}."
    cure = "Set the driver's pins to the board's, or replay with that to see what it means to show."
    return lambda findings: put_first(Breach(rule, start, f"{claim} {cure}"), findings, [])


def _held_output(head: Head, guess: Guess, stimulus: Stimulus, module: Module) -> Review | None:
    """RS that the driver never moves, or R/W that it never lowers."""
    kinds = {strobe.kind for strobe in strobes_in(head.changes, E)[1:]}
    if len({kind & RS for kind in kinds}) != 1 and not all(kind & RW for kind in kinds):
        return None
    suspects, is_sure, *_ = weigh(Bus(head.changes, stimulus.wired, 0), inferred=stimulus.wired)
    if not (is_sure and (suspect := suspects[0]).still in _HELD and suspect.mend):
        return None
    pin, name, effect = _HELD[suspect.still]
    level = "high" if min(kinds) & suspect.still else "low"
    trial = Trial(suspect.mend(), stimulus, module)
    breach = Breach(
        suspect.rule,
        head.changes[0][0],
        f"The host holds output {guess.route.wiring[pin]} {level}, which on this board is {name}, "
        f"so {effect}. Check the driver's pins, or give --backpack if yours is wired otherwise. "
        f"{trial.mended_reading(suspect.is_exact, head.is_whole)}",
    )
    return lambda findings: put_first(breach, findings, trial.findings if suspect.is_exact else [])
