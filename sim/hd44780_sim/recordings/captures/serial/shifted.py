"""From a recording of a shift register's data, clock and latch to the module's pins."""

from collections.abc import Iterator
from itertools import chain

from hd44780_sim.adapters.route import Circuit
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import too_long
from hd44780_sim.common.pins import Change
from hd44780_sim.wiring.serial.routes import Guess, line_guesses

from ..scene import Scene
from .behind import circuit_of, started

_CHANGES_AHEAD = 30_000
_INPUTS = {"data": 0, "clock": 1, "latch": 2}  # as `SHIFT_PINS` are tapped


def behind_shift_register(words: Iterator[Change], scene: Scene) -> Iterator[Change]:
    head, guess = _look_ahead(words, scene)
    if not guess or not (guess.is_sensible or scene.search.backpack):
        raise InputError(
            f"{scene.stimulus.source}: has a shift register's lines, but what is shifted does not "
            "look like an LCD bus"
        )
    circuit, start = circuit_of(guess, scene), head[0][0]
    return started(circuit.pins, start, _played(circuit, start, chain(head, words), scene), scene)


def _look_ahead(words: Iterator[Change], scene: Scene) -> tuple[list[Change], Guess | None]:
    head, judged = [next(words)], 0
    for time, word in words:
        if word != head[-1][1]:
            head.append((time, word))
        elif len(head) > judged and scene.is_paused(time - head[-1][0]):
            judged = len(head)
            if any(guess.holds for guess in line_guesses(head, _INPUTS, scene.search)):
                break
        if len(head) == _CHANGES_AHEAD:
            break
    head += [(time, word)] if len(head) > 1 else []
    return head, next(iter(line_guesses(head, _INPUTS, scene.search)), None)


def _played(
    circuit: Circuit, start: int, words: Iterator[Change], scene: Scene
) -> Iterator[Change]:
    before, latest = None, scene.latest_time(start)
    for time, word in words:
        if time > latest:
            raise too_long(scene.stimulus.source)
        # A repeated word marks a block's end or the recording's, and is passed on as such.
        yield from circuit.lines(time, word, -1) or [(time, circuit.pins)] * (word == before)
        before = word
