"""A running host's pins, SPI and I²C. They lead to the router, and to any companion devices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..adapters.i2c_target import I2cTarget
from ..adapters.route import Route
from ..adapters.wires import Wiring
from ..common.events import I2cByte, Progress
from ..common.stimulus import Stimulus
from ..common.units import SECOND
from ..simulation import Simulation
from .devices import Dht, RealTimeClock, real_time_clock
from .known_wiring import KnownWiring
from .presses import Press
from .routing.held import LineChange
from .routing.router import Router

__all__ = ["Advancing", "Buses", "KnownWiring"]


class Advancing(NamedTuple):
    """An event: the host is about to let time pass."""

    buses: "Buses"


class Buses:
    """Times are picoseconds since power-on, and never go back. Masks have a bit for each line.

    name_of: a line's name, as `--pins` takes it.
    place: where the host is in its source; it is turned into text only when that is needed.
    device_lines: those on which a companion device answers.
    """

    def __init__(
        self,
        simulation: Simulation,
        source: str,
        known: KnownWiring,
        name_of: Callable[[int], str] = str,
    ) -> None:
        self.stimulus = Stimulus((), source=source)
        self.stimulus.notes += [device.note for device in known.devices]
        self.place: object = None
        self.router = Router(simulation, self.stimulus, known, name_of, self._hear_as_i2c)
        self.sensors = [each for each in known.devices if isinstance(each, Dht)]
        self.device_lines = sum(1 << sensor.line for sensor in self.sensors)
        self._clock = next((each for each in known.devices if type(each) is RealTimeClock), None)
        if self._clock:
            self.router.addresses.possible.add(real_time_clock.ADDRESS)
        self._events = simulation.events
        self._levels = self._driven = 0
        self._i2c_lines: tuple[int, int, I2cTarget] | None = None  # the masks of SDA and SCL
        self._message = I2cByte(0, 0, None, is_acknowledged=False)
        self._presses: list[Press] = []
        if known.wiring and {"sda", "scl"} <= known.wiring.keys():
            self._hear_as_i2c(known.wiring, ())

    @property
    def scan_address(self) -> int:
        """Where a scan of the I²C bus finds the display, before the host has used it."""
        return self.router.addresses.scan_address

    @scan_address.setter
    def scan_address(self, address: int) -> None:
        self.router.addresses.prefer(address)

    @property
    def is_settled(self) -> bool:
        """The route is final, and the real simulation is running."""
        return self.router.is_settled

    @property
    def route(self) -> Route | None:
        """What is assumed so far."""
        return self.router.route

    @property
    def simulation(self) -> Simulation:
        """The one that shows the display now."""
        return self.router.simulation

    def drive(self, time: int, levels: int, driven: int, unknown: int = 0) -> None:
        """All the host's lines. One that it does not drive has level 1 only if it pulls it up."""
        if self.sensors or self._i2c_lines:
            high, taken = levels | ~driven, self.device_lines
            for sensor in self.sensors:
                sensor.drive(time, not high >> sensor.line & 1)
            if self._i2c_lines:
                sda, scl, target = self._i2c_lines
                target.change(time, bool(high & sda), bool(high & scl))
                taken |= sda | scl
            levels, driven = levels & ~taken, driven & ~taken
        self._levels, self._driven = levels, driven
        self.router.take_lines((time, levels, driven, unknown), self.place)

    def sense(self, time: int) -> tuple[int, int]:
        """The lines that something else drives or pulls up now, and their levels."""
        lines, levels = self.router.sense(time)
        if self._i2c_lines:
            sda, scl, target = self._i2c_lines
            lines |= sda | scl
            levels = levels & ~sda | scl | sda * (not target.pulls_low)
        for sensor in self.sensors:
            levels |= sensor.level(time) << sensor.line
        return lines | self.device_lines, levels

    def next_change(self, time: int) -> int | None:
        """When a device next moves a line by itself, if the host leaves it alone."""
        return min(filter(None, (sensor.next_edge(time) for sensor in self.sensors)), default=None)

    def shift_out(self, start: int, bit_time: int, data: int, clock: int, byte: int) -> None:
        """A byte from hardware SPI on those lines, highest bit first. The others stand still."""
        levels, driven = self._levels, self._driven | 1 << data | 1 << clock
        for at in range(8):
            levels = levels & ~(1 << data | 1 << clock) | (byte >> 7 - at & 1) << data
            self.drive(start + at * bit_time, levels, driven)
            self.drive(start + at * bit_time + bit_time // 2, levels | 1 << clock, driven)
        self.drive(start + 8 * bit_time, levels, driven)

    def i2c_start(self, time: int, address: int, is_read: bool) -> bool:
        """An address, at its acknowledge. True if it gets one."""
        self._message = I2cByte(time, address, None, is_read)
        if clock := self._called_clock():
            self.router.addresses.follow_scan(address)
            clock.start(time, is_read)
            return True
        self._message = self._message._replace(is_acknowledged=self.router.answers(address))
        self.router.take_byte(self._message, self.place)
        return self._message.is_acknowledged

    def i2c_write(self, time: int, byte: int) -> bool:
        """A byte of the message that has begun, at its acknowledge. True if it gets one."""
        _, address, _, _, answers = self._message
        if clock := self._called_clock():
            clock.write(time, byte)
        else:
            self.router.take_byte(I2cByte(time, address, byte, False, answers), self.place)
        return answers

    def i2c_read(self, time: int) -> int:
        """The next byte of the message that has begun, sampled at the acknowledge before it."""
        if clock := self._called_clock():
            return clock.read()
        if not self._message.is_acknowledged:
            return 0xFF  # many drivers read on, and get the pull-up
        pressed = [press.button for press in self._presses if press.start <= time < press.end]
        return self.router.read_byte(time, self._message.address, pressed, self.place)

    def press(self, press: Press) -> None:
        """Have one of an adapter's own buttons pressed."""
        self._presses.append(press._replace(button=press.button.lower()))

    def advance(self, time: int) -> None:
        """Let time pass."""
        self._events.publish(Progress(time / SECOND, self.stimulus.progress()))
        self._events.publish(Advancing(self))
        self.router.advance(time)

    def conclude(self, time: int) -> bool:
        """Decide, and bring the real simulation to `time`. False if no display was touched."""
        return self.router.conclude(time)

    def _called_clock(self) -> RealTimeClock | None:
        return self._clock if self._message.address == real_time_clock.ADDRESS else None

    def _hear_as_i2c(
        self, lines: Wiring, earlier: Sequence[tuple[LineChange | I2cByte, object]]
    ) -> None:
        self._i2c_lines = 1 << lines["sda"], 1 << lines["scl"], I2cTarget(self)
        place = self.place
        for item, self.place in earlier:
            if isinstance(item, LineChange):
                self.drive(*item)
            else:
                self.router.take_byte(item, self.place)
        self.place = place
