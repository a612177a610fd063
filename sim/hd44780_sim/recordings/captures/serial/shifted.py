"""From a recording of a shift register's data, clock and latch to the module's pins."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from hd44780_sim.adapters.route import Circuit
from hd44780_sim.adapters.wires import Wiring
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import Change
from hd44780_sim.wiring.serial.routes import best_first, line_guesses

from .scene import Scene

_CHANGES_AHEAD = 30_000


def behind_shift_register(
    words: Iterator[Change], choices: Sequence[Wiring], scene: Scene
) -> Iterator[Change]:
    """The module's pins. Each choice says which bit of the words is `data`, `clock` and `latch`."""
    head = list(islice(words, _CHANGES_AHEAD))
    guesses = best_first(
        guess for inputs in choices for guess in line_guesses(head, inputs, scene.search())
    )
    if not guesses or not (guesses[0].is_sensible or scene.backpack):
        raise InputError(
            f"{scene.stimulus.source}: has a shift register's lines, but what is shifted does not "
            "look like an LCD bus"
        )
    scene.note_choice(guesses[0])
    circuit = scene.circuit(guesses[0].route)
    return scene.started(circuit, head[0][0], _played(circuit, chain(head, words)))


def _played(circuit: Circuit, words: Iterator[Change]) -> Iterator[Change]:
    before = None
    for time, word in words:
        # A repeated word marks a block's end or the recording's, and is passed on as such.
        yield from circuit.lines(time, word, -1) or [(time, circuit.pins)] * (word == before)
        before = word
