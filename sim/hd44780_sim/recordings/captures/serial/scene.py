"""What both kinds of serial capture are told, and how their changes begin."""

from collections.abc import Iterator
from itertools import chain

from hd44780_sim.adapters.naming import chosen, options_for, parse_backpack
from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.common.events import Events
from hd44780_sim.common.pins import E2, Change, E
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.wiring.serial.routes import Guess, Search


class Scene:
    """The stimulus to fill in, and the user's options.

    Its resolution stays 0: a port's pins change together, however coarse the sampling.
    """

    def __init__(
        self,
        stimulus: Stimulus,
        events: Events,
        controllers: int,
        address: int | None = None,
        backpack: str | None = None,
    ) -> None:
        self.stimulus, self.events, self.controllers = stimulus, events, controllers
        self.address, self.backpack = address, backpack
        self.guess: Guess | None = None  # the one that was chosen

    @property
    def is_told(self) -> bool:
        """Whether the user gave the board's wiring."""
        backpack = self.search().backpack
        return bool(backpack and backpack.board)

    def search(self) -> Search:
        backpack = parse_backpack(self.backpack) if self.backpack else None
        return Search(self.address, backpack, self.controllers, not self.stimulus.from_power_on)

    def circuit(self, route: Route) -> Circuit:
        circuit = Circuit(route, is_running=not self.stimulus.from_power_on)
        self.stimulus.wired = circuit.wires.wired
        if route.adapter:
            self.stimulus.add_review(Stage.ADAPTER, route.adapter.review)
        return circuit

    def note_choice(self, guess: Guess) -> None:
        self.guess = guess
        notes, is_told = self.stimulus.notes, self.is_told
        if not is_told or (self.address is None and guess.route.address is not None):
            notes.append(chosen(guess.route))
        if others := " or ".join(map(options_for, guess.rivals[:2])):
            notes.append(
                f"The host seems to use another wiring: {others}"
                if is_told
                else f"The traffic fits this about as well, which would show otherwise: {others}"
            )
        elif not guess.is_sensible and not is_told:
            notes.append("That is only the usual case: the traffic speaks for no wiring at all.")

    def started(self, circuit: Circuit, start: int, changes: Iterator[Change]) -> Iterator[Change]:
        """The changes, after the starting levels. Unless those are known, they make no strobe."""
        if self.stimulus.from_power_on:
            return chain([(start, circuit.pins)], changes)
        return _from_first_write(start, circuit.pins, changes)


def _from_first_write(start: int, unknown: int, changes: Iterator[Change]) -> Iterator[Change]:
    time = start
    for time, pins in changes:
        if pins != unknown:
            return chain([(start, pins & ~(E | E2)), (time, pins)], changes)
    return iter([(start, unknown & ~(E | E2)), (time, unknown & ~(E | E2))])
