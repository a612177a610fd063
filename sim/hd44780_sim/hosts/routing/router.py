"""Finding the route from a running host to the module, while the host runs.

The host runs only once. So its activity is held back until the route is sure, and is then played
into the simulation. Meanwhile a trial simulation, on the likeliest route, answers its reads.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import product
from typing import TypeAlias

from hd44780_sim.adapters.adapter import Board
from hd44780_sim.adapters.naming import parse_backpack
from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.adapters.wires import NEEDED, PINS, Wiring, four_lines
from hd44780_sim.common.events import I2cByte
from hd44780_sim.common.findings import Doubt
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS
from hd44780_sim.recordings.captures.doubts import Reading, doubt_of_guess
from hd44780_sim.recordings.captures.starting import Start
from hd44780_sim.recordings.captures.trial import Trial
from hd44780_sim.simulation import Simulation
from hd44780_sim.wiring.pinout import DATA_PINS
from hd44780_sim.wiring.serial.routes import Guess, Search

from ..known_wiring import KnownWiring
from . import notes
from .addresses import Addresses
from .busy_flag import PretendedBusyFlag
from .held import Held, LineChange
from .playback import Playback

_FIRST_LOOK, _MOST_HELD = 512, 40_000
_HELD_FOR_A_SECOND_OPINION = 2500
_QUIET = 50 * MS
# Any will do for a host that never touched the module.
_UNPLUGGED = Route(Board("", four_lines(4, 5, 6, 7, rs=0, e=1)))

# Told the lines on which the host makes I²C, and given back what was held, to hear it again.
OnI2cLines: TypeAlias = Callable[[Wiring, Sequence[tuple[LineChange | I2cByte, object]]], None]


class Router:
    """is_settled: the route is final, and the real simulation is running."""

    def __init__(
        self,
        simulation: Simulation,
        stimulus: Stimulus,
        known: KnownWiring,
        name_of: Callable[[int], str],
        on_i2c_lines: OnI2cLines,
    ) -> None:
        self.is_settled = False
        self._real, self._stimulus = simulation, stimulus
        self._name_of, self._likely, self._on_i2c_lines = name_of, [*known.likely], on_i2c_lines
        given = known.wiring or {}
        self._known = {pin: line for pin, line in given.items() if pin in PINS}
        backpack = parse_backpack(known.backpack) if known.backpack else None
        self._search = Search(known.address, backpack, simulation.module.controllers)
        self._is_told = all(pin in given for pin in NEEDED)
        self._has_i2c_lines = "sda" in given and "scl" in given
        self.addresses = Addresses(self._search, has_bus=not self._is_told)
        self._held = Held()
        self._guess: Guess | None = None
        self._playback: Playback | None = None
        self._looked_at = 0.0  # how much news was held then
        self._listened_at = 0
        self._lines = LineChange(0, 0, 0)
        self._busy_flag = PretendedBusyFlag(simulation.module.power_on_wait)
        self._suggested: Wiring | None = None
        self._called = 0
        self._trial = Stimulus((), source="")
        if self._is_told:
            self._settle(Route(Board("", self._known)))

    @property
    def route(self) -> Route | None:
        """What is assumed so far."""
        self.look(growth=0.5)
        return self._playback.circuit.route if self._playback else None

    @property
    def simulation(self) -> Simulation:
        """The one that shows the display now."""
        self.look(growth=0.5)
        return self._playback.simulation if self._playback else self._real

    def suggest(self, wiring: Wiring) -> None:
        """The host's own source names these pins. That is believed if its E strobes."""
        if wiring != self._suggested:
            self._suggested, self._looked_at = wiring, self._looked_at * self.is_settled

    def expect_text(self, program: bytes) -> None:
        """The host's code or its strings. Text that is found there breaks a tie."""
        self._search = self._search._replace(program=program)

    def expect_vectors(self, vectors: Iterable[Sequence[int]]) -> None:
        """The lines of each port, from its lowest bit. Data is believed to be in their order."""
        for lines, width in product(vectors, (4, 8)):
            for at in range(len(lines) - width + 1):
                self._likely.append(dict(zip(DATA_PINS[-width:], lines[at:], strict=False)))

    def settle(self, route: Route) -> None:
        """The host knows its route by other means. This has no effect once one is final."""
        if not self.is_settled:
            self._guess = Guess(route, is_sensible=True, holds=True)
            self._settle(route)

    def take_lines(self, lines: tuple[int, int, int, int], place: object) -> None:
        if self._playback:
            self._playback.take_lines(lines, place)
        wants_opinion = self._is_told and self._looked_at < _HELD_FOR_A_SECOND_OPINION
        if (wants_opinion or not self.is_settled) and lines[1:] != self._lines[1:]:
            self._lines = LineChange(*lines)
            self._busy_flag.take(self._lines)
            self._hold(self._lines, place)

    def sense(self, time: int) -> tuple[int, int]:
        """The lines that the module drives or pulls up now, and their levels."""
        flag, held = self._busy_flag, self._held
        if flag.released and not (self.is_settled or self._has_i2c_lines):
            if flag.released.bit_count() <= 2:  # it may be waiting for an acknowledge right now
                self._find_i2c_lines(is_listening=True)
            self.look(
                growth=0.5 if self._reads_on_lines() or self._looked_at > _FIRST_LOOK else 0.2
            )
        lines, levels, pretended = 0, 0, None
        playback = self._playback
        if playback and (self.is_settled or self._reads_on_lines()):
            if playback.circuit.route.adapter is None:
                lines, levels = playback.circuit.wires.answer(playback.answer(time))
        elif not (self.is_settled or self._has_i2c_lines):
            lines, levels = flag.sense(time, bool(self._guess and self._guess.holds))
            pretended = 0xFF * bool(levels) if lines else None
        if held.items and not self.is_settled:
            held.samples[held.items[-1][0]] = time, pretended, lines & ~levels
        return lines, levels

    def answers(self, address: int) -> bool:
        """Whether a call to that I²C address is acknowledged."""
        if address != self._called and self.addresses.written:
            self.look(growth=0.5)
        self._called = address
        return self.addresses.answers(address, self._sensible_route())

    def take_byte(self, item: I2cByte, place: object) -> None:
        """An address, or a byte that is written."""
        if item.byte is not None and item.is_acknowledged:
            self.addresses.written[item.address] = None
        if self._playback:
            self._playback.take_byte(item, place)
        if not self.is_settled:
            self._hold(item, place)

    def read_byte(self, time: int, address: int, pressed: Sequence[str], place: object) -> int:
        """`pressed`: the adapter's own buttons that are down."""
        playback = self._playback
        is_expected = playback and address in playback.circuit.addresses and self._sensible_route()
        self.look(growth=0.25 if is_expected else 0.1 * (self._looked_at > _FIRST_LOOK))
        byte = 0xFF
        if (playback := self._playback) and address in playback.circuit.addresses:
            byte = playback.circuit.read(playback.answer(time), pressed)
        item = I2cByte(time, address, byte, is_read=True)
        self._real.events.publish(item) if self.is_settled else self._hold(item, place)
        return byte

    def advance(self, time: int) -> None:
        if self._held.items and time - self._held.items[-1][0].time > _QUIET:
            # A host at rest has finished a picture, which somebody may be waiting to see.
            self.look(growth=0.0 if self._looked_at < _FIRST_LOOK // 4 else 0.1)
        if self._playback:
            self._playback.advance(time)

    def conclude(self, time: int) -> bool:
        """Decide, and bring the real simulation to `time`. False if no display was touched."""
        self.look(growth=0.0)
        guess, said = None if self._is_chance() else self._guess, self._stimulus.notes
        if self._is_told:
            as_told = self._held.guess(self._search, self._known, [self._known])
            if not (as_told and as_told.holds):
                other = self._held.guess(self._search, {}, [self._known])
                said += notes.on_other_pins(self._known, other, self._name_of)
        elif guess and (guess.is_sensible or notes.is_meant(guess, self._search, self.addresses)):
            if not self.is_settled:
                self._settle(guess.route, is_over=True)
            route = self.route or guess.route
            said += notes.on_choice(route, self._search, self._likely, self._name_of)
            said += notes.on_other_board(guess) if self._search.board else []
        else:
            said += notes.on_no_bus(self._held.busy_lines(), self._name_of)
        is_touched = self.is_settled
        said += self.addresses.notes(self.route if is_touched else None)
        if not is_touched:
            self._held, self._guess = Held(), None
            self._settle(_UNPLUGGED)
        assert self._playback
        said += notes.on_second_enable(self._playback.second_enable, self._name_of)
        self._playback.advance(time)
        return is_touched

    def look(self, *, growth: float) -> None:
        """Guess again, if what is held has grown by that share. Each guess takes a while."""
        count = self._held.news
        if self.is_settled or count <= self._looked_at * (1 + growth):
            return
        self._looked_at = count
        guess = self._held.guess(self._search, self._known, self._likely, self._suggested)
        if guess is None or (self._sensible_route() and not guess.is_sensible):
            self._find_i2c_lines(is_listening=False)
            return
        self._guess = guess
        if guess.is_sure:
            self._settle(guess.route)
            return
        if not self._playback or self._playback.circuit.route != guess.route:
            self._trial = Stimulus((), source="")
            self._play(guess.route, self._real.trial(), self._trial)
        self._trial.doubt = cache(partial(self._doubt, guess, self._held, is_over=True))

    def _doubt(self, guess: Guess | None, held: Held, *, is_over: bool) -> Doubt | None:
        """`is_over`: nothing comes after what is held."""
        if not guess or self._search.board or (guess.holds and not guess.rivals):
            return None

        def reading(route: Route) -> Reading:
            like = Stimulus((), source="", wired=Circuit(route).wires.wired)
            trial = Trial(held.pin_changes(route), like, self._real.module)
            return Reading(notes.options(route, self._name_of), trial)

        cure = f"Say which is right with {'--backpack' if guess.route.adapter else '--pins'}."
        first, rivals = reading(guess.route), map(reading, guess.rivals)
        is_hidden = any(each.rule in ("display-off", "off-glass") for each in first.trial.findings)
        is_blank = not (first.trial.shows_text or is_hidden or first.trial.has_faults)
        holds = guess.holds or is_blank
        return doubt_of_guess(first, rivals, cure, holds=holds, is_whole=is_over)

    def _is_chance(self) -> bool:
        """Another chip's SPI makes a little sense on some wiring of a 74HC595, but no text."""
        guess = self._guess
        if self.is_settled or self._search.backpack or not guess or guess.holds:
            return False
        is_odd = bool(guess.route.inputs) and not guess.route.board.name
        return is_odd and self.simulation.screens.codes().isspace()

    def _sensible_route(self) -> Route | None:
        return self._guess.route if self._guess and self._guess.is_sensible else None

    def _reads_on_lines(self) -> bool:
        """Whether the trial can answer. On a wrong DB7, the host would not wait or not go on."""
        if not (self._playback and self._guess and self._guess.holds):
            return False
        route = self._playback.circuit.route
        flags = {each.wiring["d7"] for each in (route, *self._guess.rivals)}
        # A host that reads lets go of the true data lines.
        data = sum(1 << line for pin, line in route.wiring.items() if pin in DATA_PINS)
        is_belied = self._busy_flag.is_reading and data & ~self._busy_flag.released
        return route.adapter is None and "rw" in route.wiring and len(flags) == 1 and not is_belied

    def _hold(self, item: LineChange | I2cByte, place: object) -> None:
        self._held.add(item, place, is_poll=self._busy_flag.is_reading)
        count = len(self._held.items)
        if self.is_settled:
            self._looked_at = count
        elif count >= _MOST_HELD:
            self.look(growth=0.0)
            route = self._sensible_route()
            if not self.is_settled and not self._held.make_room(route) and route:
                self._settle(route)
            # Once a guess holds, a keypad's chatter is not worth a search at each doubling.
            holds = self._guess and self._guess.holds
            self._looked_at = self._held.news = _MOST_HELD if holds else len(self._held.items)
        elif count >= _FIRST_LOOK:
            self.look(growth=1.0)

    def _find_i2c_lines(self, *, is_listening: bool) -> None:
        count = len(self._held.items)
        if self._has_i2c_lines or self._sensible_route() or self._listened_at == count:
            return
        self._listened_at = count if is_listening else 0
        if lines := self._held.i2c_lines(self.addresses.possible, is_listening=is_listening):
            earlier, self._has_i2c_lines = self._held.items, True
            self._held, self._looked_at, self._playback = Held(), 0, None
            self._lines = LineChange(0, 0, 0)
            self._on_i2c_lines(lines, earlier)
            self.look(growth=0.0)

    def _settle(self, route: Route, *, is_over: bool = False) -> None:
        self.is_settled = True
        doubt = self._doubt(self._guess, self._held, is_over=is_over)
        self._stimulus.doubt = lambda: doubt
        self._play(route, self._real, self._stimulus)
        self._held = Held()

    def _play(self, route: Route, simulation: Simulation, stimulus: Stimulus) -> None:
        if self._held.items:
            start = self._held.pin_changes(route, _HELD_FOR_A_SECOND_OPINION)
            Start(start, stimulus, simulation.module)  # for `repaired_at`
        self._playback = Playback(route, simulation, stimulus, is_guess=not self._is_told)
        self._playback.play(self._held)
