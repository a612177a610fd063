"""What joins a running host to the module, by whatever route the host turns out to use.

The host runs only once. So its activity is held back until the route is sure, and is then played
into the simulation. Meanwhile a trial simulation, on the likeliest route, answers its reads.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hd44780_sim.adapters.adapter import Board
from hd44780_sim.adapters.i2c_target import I2cTarget
from hd44780_sim.adapters.naming import parse_backpack
from hd44780_sim.adapters.route import Route
from hd44780_sim.adapters.wires import NEEDED, PINS, Wiring, four_lines
from hd44780_sim.common.events import I2cByte, Progress
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS, SECOND
from hd44780_sim.recordings.captures.starting import Start
from hd44780_sim.simulation import Simulation
from hd44780_sim.wiring.serial.routes import Guess, Search

from .presses import Press
from .routing import notes
from .routing.addresses import Addresses
from .routing.busy_flag import PretendedBusyFlag
from .routing.held import Held, LineChange
from .routing.playback import Output, Playback

_FIRST_LOOK, _MOST_HELD = 512, 40_000
_HELD_FOR_A_SECOND_OPINION = 2500
_QUIET = 50 * MS
# Any will do for a host that never touched the module.
_UNPLUGGED = Route(Board("", four_lines(4, 5, 6, 7, rs=0, e=1)))


class KnownWiring(NamedTuple):
    """What is known beforehand.

    wiring: of the host's own lines; the module's pins, some or all, or an adapter's inputs.
    address, backpack: as the options give them.
    likely: well-known wirings of this kind of host, which win ties and need no note.
    """

    wiring: Wiring | None = None
    address: int | None = None
    backpack: str | None = None
    likely: Sequence[Wiring] = ()


class Advancing(NamedTuple):
    """An event: the host is about to let time pass."""

    buses: "Buses"


class Buses:
    """Times are picoseconds since power-on, and never go back. Masks have a bit for each line.

    name_of: a line's name, as `--pins` takes it.
    place: where the host is in its source; it is turned into text only when that is needed.
    is_settled: the route is final, and the real simulation is running.
    """

    def __init__(
        self,
        simulation: Simulation,
        source: str,
        attachment: KnownWiring,
        name_of: Callable[[int], str] = str,
    ) -> None:
        self.stimulus = Stimulus((), source=source)
        self.place: object = None
        self.is_settled = False
        self._real, self._name_of, self._likely = simulation, name_of, attachment.likely
        given = attachment.wiring or {}
        self._known = {pin: line for pin, line in given.items() if pin in PINS}
        backpack = parse_backpack(attachment.backpack) if attachment.backpack else None
        self._search = Search(attachment.address, backpack, simulation.module.controllers)
        self._is_told = all(pin in given for pin in NEEDED)
        self._addresses = Addresses(self._search, has_bus=not self._is_told)
        self._held = Held()
        self._guess: Guess | None = None
        self._playback: Playback | None = None
        self._looked_at = self._listened_at = 0  # how many items were held then
        self._lines = (0, 0, 0, 0)  # as `drive` last had them
        self._busy_flag = PretendedBusyFlag(simulation.module.power_on_wait)
        self._suggested: Wiring | None = None
        self._bus: tuple[int, int, I2cTarget] | None = None  # the masks of SDA and SCL
        self._message = I2cByte(0, 0, None, is_acknowledged=False)
        self._presses: list[Press] = []
        if "sda" in given and "scl" in given:
            self._bus = 1 << given["sda"], 1 << given["scl"], I2cTarget(self)
        elif self._is_told:
            self._settle(Route(Board("", self._known)))

    @property
    def scan_address(self) -> int:
        """Where a scan of the I²C bus finds the display, before the host has used it."""
        return self._addresses.scan_address

    @scan_address.setter
    def scan_address(self, address: int) -> None:
        if self._search.address is None:
            self._addresses.scan_address = address

    @property
    def route(self) -> Route | None:
        """What is assumed so far."""
        self._look(growth=0.5)
        return self._playback.circuit.route if self._playback else None

    @property
    def simulation(self) -> Simulation:
        """The one that shows the display now."""
        self._look(growth=0.5)
        return self._playback.simulation if self._playback else self._real

    def suggest(self, wiring: Wiring) -> None:
        """The host's own source names these pins. That is believed if its E strobes."""
        if wiring != self._suggested:
            self._suggested, self._looked_at = wiring, self._looked_at * self.is_settled

    def look(self) -> None:
        """Bring the guess up to date, however little has happened since the last."""
        self._look(growth=0.0)

    def drive(self, time: int, levels: int, driven: int, unknown: int = 0) -> None:
        """All the host's lines. One that it does not drive has level 1 only if it pulls it up."""
        if self._bus:
            sda, scl, target = self._bus
            high = levels | ~driven
            target.change(time, bool(high & sda), bool(high & scl))
            levels, driven = levels & ~(sda | scl), driven & ~(sda | scl)
        lines = time, levels, driven, unknown
        if self._playback:
            self._playback.take_lines(lines, self.place)
        if self._holds_lines():
            self._hold_lines(LineChange(*lines))
        else:
            self._lines = lines

    def drive_all(self, outputs: Sequence[Output]) -> None:
        """`drive` for each, from a host that can run ahead of the module until it next reads."""
        playback = self._playback
        if playback and not (self._holds_lines() or self._bus or playback.circuit.route.adapter):
            playback.take_outputs(outputs)
            time, levels, driven, _ = outputs[-1]
            self._lines = time, levels, driven, 0
            return
        for time, levels, driven, self.place in outputs:
            self.drive(time, levels, driven)

    def _holds_lines(self) -> bool:
        return not self.is_settled or (
            self._is_told and self._looked_at < _HELD_FOR_A_SECOND_OPINION
        )

    def sense(self, time: int) -> tuple[int, int]:
        """The lines that the module or the adapter drives or pulls up now, and their levels."""
        released = self._busy_flag.released
        if released and not self.is_settled and not self._bus:
            if released.bit_count() <= 2:  # it may be waiting for an acknowledge this very moment
                self._find_bus(is_listening=True)
            self._look(growth=0.5 if self._reads_on_lines() else 0.1)
        if self._bus:
            sda, scl, target = self._bus
            return sda | scl, scl | sda * (not target.pulls_low)
        playback = self._playback
        if playback and (self.is_settled or self._reads_on_lines()):
            if playback.circuit.route.adapter is None:
                return playback.circuit.wires.answer(playback.answer(time))
        elif not self.is_settled:
            return self._busy_flag.sense(time, self._sensible_route())
        return 0, 0

    def shift_out(self, start: int, bit_time: int, data: int, clock: int, byte: int) -> None:
        """A byte from hardware SPI on those lines, highest bit first. The others stand still."""
        _, levels, driven, _ = self._lines
        driven |= 1 << data | 1 << clock
        for at in range(8):
            levels = levels & ~(1 << data | 1 << clock) | (byte >> 7 - at & 1) << data
            self.drive(start + at * bit_time, levels, driven)
            self.drive(start + at * bit_time + bit_time // 2, levels | 1 << clock, driven)
        self.drive(start + 8 * bit_time, levels, driven)

    def i2c_start(self, time: int, address: int, is_read: bool) -> bool:
        """An address, at its acknowledge. True if it gets one."""
        if address != self._message.address and self._addresses.written:
            self._look(growth=0.5)
        answers = self._addresses.answers(address, self._sensible_route())
        self._message = I2cByte(time, address, None, is_read, answers)
        self._take_byte(self._message)
        return answers

    def i2c_write(self, time: int, byte: int) -> bool:
        """A byte of the message that has begun, at its acknowledge. True if it gets one."""
        _, address, _, _, answers = self._message
        if answers:
            self._addresses.written[address] = None
        self._take_byte(I2cByte(time, address, byte, False, answers))
        return answers

    def i2c_read(self, time: int) -> int:
        """The next byte of the message that has begun, sampled at the acknowledge before it."""
        address = self._message.address
        playback = self._playback
        is_expected = playback and address in playback.circuit.addresses and self._sensible_route()
        self._look(growth=0.25 if is_expected else 0.1 * (self._looked_at > _FIRST_LOOK))
        byte = 0xFF
        if (playback := self._playback) and address in playback.circuit.addresses:
            pressed = [press.button for press in self._presses if press.start <= time < press.end]
            byte = playback.circuit.read(playback.answer(time), pressed)
        item = I2cByte(time, address, byte, is_read=True)
        self._real.events.publish(item) if self.is_settled else self._hold(item)
        return byte

    def press(self, press: Press) -> None:
        """Have one of an adapter's own buttons pressed."""
        self._presses.append(press._replace(button=press.button.lower()))

    def advance(self, time: int) -> None:
        """Let time pass."""
        events = self._real.events
        events.publish(Progress(time / SECOND, self.stimulus.progress()))
        if self._held.items and time - self._held.items[-1][0].time > _QUIET:
            # A host at rest has finished a picture, which somebody may be waiting to see.
            self._look(growth=0.0 if self._looked_at < _FIRST_LOOK // 4 else 0.1)
        events.publish(Advancing(self))
        if self._playback:
            self._playback.advance(time)

    def conclude(self, time: int) -> bool:
        """Decide, and bring the real simulation to `time`. False if no display was touched."""
        self._look(growth=0.0)
        guess, said = self._guess, self.stimulus.notes
        if self._is_told:
            other = self._held.guess(self._search, {}, [self._known])
            said += notes.on_other_pins(self._known, other, self._name_of)
        elif guess and (guess.is_sensible or notes.is_meant(guess, self._search, self._addresses)):
            if not self.is_settled:
                self._settle(guess.route)
            guess = guess._replace(route=self.route or guess.route)
            said += notes.on_choice(guess, self._search, self._likely, self._name_of)
        else:
            said += notes.on_no_bus(self._held.busy_lines(), self._name_of)
        is_touched = self.is_settled
        said += self._addresses.notes(self.route if is_touched else None)
        if not is_touched:
            self._held.items.clear()
            self._settle(_UNPLUGGED)
        assert self._playback
        said += notes.on_second_enable(self._playback.second_enable, self._name_of)
        self._playback.advance(time)
        return is_touched

    def _sensible_route(self) -> Route | None:
        return self._guess.route if self._guess and self._guess.is_sensible else None

    def _reads_on_lines(self) -> bool:
        route = self._playback.circuit.route if self._playback and self._sensible_route() else None
        return route is not None and route.adapter is None and "rw" in route.wiring

    def _take_byte(self, item: I2cByte) -> None:
        if self._playback:
            self._playback.take_byte(item, self.place)
        if not self.is_settled:
            self._hold(item)

    def _hold_lines(self, lines: LineChange) -> None:
        if lines[1:] != self._lines[1:]:
            self._lines = lines
            self._busy_flag.take(lines)
            self._hold(lines)

    def _hold(self, item: LineChange | I2cByte) -> None:
        self._held.add(item, self.place)
        count = len(self._held.items)
        if self.is_settled:
            self._looked_at = count
        elif count >= _MOST_HELD:
            self._look(growth=0.0)
            route = self._sensible_route()
            if not self.is_settled and not self._held.make_room(route) and route:
                self._settle(route)
            self._looked_at = len(self._held.items)
        elif count >= _FIRST_LOOK:
            self._look(growth=1.0)

    def _look(self, *, growth: float) -> None:
        """Guess again, if what is held has grown by that share. Each guess takes a while."""
        count = len(self._held.items)
        if self.is_settled or count <= self._looked_at * (1 + growth):
            return
        self._looked_at = count
        guess = self._held.guess(self._search, self._known, self._likely, self._suggested)
        if guess is None or (self._sensible_route() and not guess.is_sensible):
            self._find_bus(is_listening=False)
            return
        self._guess = guess
        if guess.is_sure:
            self._settle(guess.route)
        elif not self._playback or self._playback.circuit.route != guess.route:
            self._connect(guess.route, self._real.trial(), Stimulus((), source=""))

    def _find_bus(self, *, is_listening: bool) -> None:
        """If the host makes I²C on its own lines, what is held is heard again as that."""
        count = len(self._held.items)
        if self._bus or self._sensible_route() or self._listened_at == count:
            return
        self._listened_at = count if is_listening else 0
        if bus := self._held.i2c_lines(self._addresses.possible, is_listening=is_listening):
            self._bus = 1 << bus["sda"], 1 << bus["scl"], I2cTarget(self)
            earlier, place = self._held.items, self.place
            self._held, self._looked_at, self._playback = Held(), 0, None
            self._lines = (0, 0, 0, 0)
            for item, self.place in earlier:
                self.drive(*item) if isinstance(item, LineChange) else self._take_byte(item)
            self.place = place
            self._look(growth=0.0)

    def _settle(self, route: Route) -> None:
        self.is_settled = True
        self._connect(route, self._real, self.stimulus)
        self._held.items = []

    def _connect(self, route: Route, simulation: Simulation, stimulus: Stimulus) -> None:
        if self._held.items:
            Start(self._held.pin_changes(route), stimulus, simulation.module)  # for `repaired_at`
        self._playback = Playback(route, simulation, stimulus, is_guess=not self._is_told)
        self._playback.play(self._held.items)
