"""A host joined to a simulation by one route."""

from collections import deque
from collections.abc import Iterable

from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.common.events import I2cByte
from hd44780_sim.common.pins import DB_OE, RS, RW
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.simulation import Simulation

from .first_read import FirstRead
from .held import Held, LineChange
from .second_enable import SecondEnable

_PLACES_KEPT = 128


class Playback:
    """It starts the simulation, at power-on. `is_guess`: the route may yet turn out to have R/W."""

    def __init__(
        self, route: Route, simulation: Simulation, stimulus: Stimulus, *, is_guess: bool
    ) -> None:
        self.circuit = Circuit(route)
        may_read = is_guess and not route.adapter and "rw" not in route.wiring
        self._first_read = FirstRead(route.wiring) if may_read else None
        has_one_chip = is_guess and not route.adapter and simulation.module.controllers == 1
        self._second = SecondEnable(route.wiring) if has_one_chip else None
        self._levels = 0
        self.simulation, self._stimulus = simulation, stimulus
        self._places: deque[tuple[int, object]] = deque(maxlen=_PLACES_KEPT)
        self._wants_bytes = simulation.events.handlers(I2cByte)
        stimulus.changes, stimulus.wired = [(0, self.circuit.pins)], self.circuit.wires.wired
        stimulus.locate = self._locate
        if route.adapter:
            stimulus.add_review(Stage.ADAPTER, route.adapter.review)
        simulation.play(stimulus)

    @property
    def second_enable(self) -> int | None:
        """A line that leads nowhere, though the host has used it as an E."""
        return self._second.line if self._second else None

    def play(self, held: Held) -> None:
        for item, place in held.items:
            if isinstance(item, LineChange):
                self.take_lines(item, place)
            else:
                if item.is_read and item.byte is not None:
                    self.answer(item.time)
                self.take_byte(item, place)
            if item in held.samples:
                self._answer_as_before(*held.samples[item])

    def _answer_as_before(self, time: int, pretended: int | None, low: int) -> None:
        """A host that was told "ready" too soon, on a wrong guess, did no wrong by going on."""
        if self.answer(time) is None:
            return
        reads, route = self.simulation.reads, self.circuit.route
        if not (route.adapter or self.simulation.pins & RS) and low >> route.wiring["d7"] & 1:
            for engine in self.simulation.engines:
                if engine.bus() & DB_OE and not engine.state().second_nibble:
                    reads.catch_up(engine)
            self.answer(time)
        if pretended is not None:
            reads.sampled = pretended

    def take_lines(self, lines: tuple[int, int, int, int], place: object) -> None:
        time, levels, driven, unknown = lines
        watch = self._first_read
        if (
            watch
            and (levels | watch.high) & watch.candidates
            and (rw := watch.take(LineChange(*lines)))
        ):
            self._add_rw(*rw, place)
        if second := self._second:
            if self._levels & ~levels & second.watched:
                second.take(self._levels, levels, driven)
            self._levels = levels
        if changes := self.circuit.lines(time, levels, driven, unknown):
            self.apply(changes, place)

    def _add_rw(self, line: int, risen_at: int, place: object) -> None:
        route, pins = self.circuit.route, self.circuit.pins | RW
        board = route.board._replace(wiring=route.wiring | {"rw": line})
        self.circuit, self._first_read = Circuit(route._replace(board=board)), None
        self.circuit.pins, self._stimulus.wired = pins, self.circuit.wires.wired
        self.apply([(risen_at, pins)], place)

    def take_byte(self, item: I2cByte, place: object) -> None:
        if self._wants_bytes:
            self.simulation.events.publish(item)
        self.apply(self.circuit.i2c(item), place)
        if self.circuit.has_colour and (colour := self.circuit.colour) != self._stimulus.colour:
            self.advance(item.time)
            self._stimulus.colour = colour

    def apply(self, changes: Iterable[tuple[int, int]], place: object) -> None:
        simulation = self.simulation
        for time, pins in changes:
            if time < simulation.time:  # an adapter's own strobe may outlast the host's next step
                time = simulation.time
            if place is not None:
                self._places.append((time, place))
            simulation.apply(time, pins)

    def advance(self, time: int) -> None:
        if time > self.simulation.time:
            self.simulation.advance(time)

    def answer(self, time: int) -> int | None:
        """The byte that the module drives then, if it does."""
        self.advance(time)
        return self.simulation.read_bus()

    def _locate(self, time: int) -> str | None:
        return next((str(place) for then, place in reversed(self._places) if then <= time), None)
