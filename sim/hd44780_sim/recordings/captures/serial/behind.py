"""What both kinds of serial capture do once their adapter has been chosen.

The stimulus's resolution stays 0: a port's pins change together, however coarse the sampling.
"""

from collections.abc import Iterator
from itertools import chain

from hd44780_sim.adapters.naming import chosen
from hd44780_sim.adapters.route import Circuit
from hd44780_sim.common.pins import E2, Change, E
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.wiring.serial.routes import Guess

from ..scene import Scene


def circuit_of(guess: Guess, scene: Scene) -> Circuit:
    """The user is told of whatever the options left open."""
    scene.guess, route, search, stimulus = guess, guess.route, scene.search, scene.stimulus
    if not search.board or search.address != route.address:
        stimulus.notes.append(chosen(route))
    circuit = Circuit(route, is_running=search.is_running)
    stimulus.wired = circuit.wires.wired
    if route.adapter:
        stimulus.add_review(Stage.ADAPTER, route.adapter.review)
    return circuit


def started(pins: int, start: int, changes: Iterator[Change], scene: Scene) -> Iterator[Change]:
    """The changes, after the starting levels. Unless those are known, they make no strobe."""
    if not scene.search.is_running:
        return chain([(start, pins)], changes)
    time = start
    for time, levels in changes:
        if levels != pins:
            return chain([(start, levels & ~(E | E2)), (time, levels)], changes)
    return iter([(start, pins & ~(E | E2)), (time, pins & ~(E | E2))])
