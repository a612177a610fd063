"""The cause behind an adapter's findings, where it lies in which output is which pin.

The bus shows only what the host meant, so a wire that is loose after the chip cannot be seen. What
can is a driver that was written for another board, or one that holds RS or R/W still.
"""

from hd44780_sim.adapters.naming import options_for
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.common.stimulus import Review
from hd44780_sim.wiring.faults.bus import Bus
from hd44780_sim.wiring.faults.crossed import CROSSED
from hd44780_sim.wiring.faults.weighing import weigh
from hd44780_sim.wiring.serial.routes import Guess

from ..folding import put_first
from ..head import Head
from ..midrun import strobes_in
from ..scene import Scene
from ..trial import Trial

_HELD = {
    RS: ("rs", "RS", "the chip cannot tell text from instructions"),
    RW: ("rw", "R/W", "the chip takes every write for a read"),
}


def cause_behind_adapter(head: Head, guess: Guess, scene: Scene) -> Review | None:
    """None if the protocol proves no such cause."""
    start, stimulus = head.changes[0][0], scene.stimulus
    if scene.search.board and guess.rivals and guess.holds:
        fits = options_for(guess.rivals[0])
        message = (
            f"The driver is set for another board than the one given: {fits}. Set the "
            "driver's pins to the board's, or replay with that to see what it would show."
        )
        return lambda findings: put_first(Breach(CROSSED, start, message), findings, [])
    kinds = {strobe.kind for strobe in strobes_in(head.changes, E)[1:]}
    is_held = len({kind & RS for kind in kinds}) == 1 or all(kind & RW for kind in kinds)
    if not (is_held and guess.route.board.name):
        return None
    suspects, is_sure, *_ = weigh(Bus(head.changes, stimulus.wired))
    if not (is_sure and (suspect := suspects[0]).still in _HELD and suspect.mend):
        return None
    pin, name, effect = _HELD[suspect.still]
    level = "high" if min(kinds) & suspect.still else "low"
    trial = Trial(suspect.mend(), stimulus, scene.module)
    message = (
        f"The host holds output {guess.route.wiring[pin]} {level}, which on this board is {name}, "
        f"so {effect}. Check the driver's pins, or give --backpack if yours is wired otherwise. "
        f"{trial.mended_reading(suspect.is_exact, head.is_whole)}"
    )
    kept = trial.findings if suspect.is_exact else []
    return lambda findings: put_first(Breach(suspect.rule, start, message), findings, kept)
