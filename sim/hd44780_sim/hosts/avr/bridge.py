"""Passing the emulator's records on to the buses, and the module's answers back."""

from collections.abc import Callable

from hd44780_sim.common.pins import E2, RW, E
from hd44780_sim.common.units import SECOND
from hd44780_sim.hosts.buses import Buses
from hd44780_sim.hosts.routing.playback import Output

from .early_reads import EarlyReads
from .emulator import Emulator, Holds, Kind
from .firmware import Firmware
from .places import Place
from .serial_monitor import SerialMonitor

_PORT, _SENSE, _I2C_WRITE = int(Kind.PORT), int(Kind.SENSE), int(Kind.I2C_WRITE)


class Bridge:
    """time: how far the firmware has run.

    address: where it stopped, in bytes.
    resets: the times at which the watchdog restarted it. serial_ports: those it has turned on.
    """

    def __init__(
        self,
        firmware: Firmware,
        clock_hz: int,
        buses: Buses,
        monitor: SerialMonitor,
        early: EarlyReads,
    ) -> None:
        self.time = self.address = 0
        self.resets: list[int] = []
        self.serial_ports: set[int] = set()
        self._clock_hz = clock_hz
        self._mosi, self._sck = map(firmware.board.needed_line, firmware.board.spi)
        self._buses, self._monitor, self._early = buses, monitor, early
        self._debug = firmware.debug
        self._places: list[Place | None] = [None]
        self._levels = self._driven = 0

    def run(self, emulator: Emulator, end: int, goes_on: Callable[[int], bool]) -> Kind:
        """Give the kind of record at which it ended. `goes_on` is asked at each TIME."""
        buses, places, clock_hz = self._buses, self._places, self._clock_hz
        outputs: list[Output] = []

        def catch_up() -> None:
            if outputs:
                buses.drive_all(outputs)
                outputs.clear()

        for batch in emulator.batches():
            for cycles, kind, a, b, place in batch:
                time = cycles * SECOND // clock_hz
                if time > end:
                    catch_up()
                    self.time = max(end, self.time)
                    return Kind.END
                # A byte of SPI is put on the lines whole, so the buses may be ahead.
                if time > self.time:
                    self.time = time
                if kind == _PORT:
                    others = ~(0xFF << a)
                    self._levels = self._levels & others | (b & 0xFF) << a
                    self._driven = self._driven & others | b >> 8 << a
                    outputs.append((self.time, self._levels, self._driven, places[place]))
                    continue
                catch_up()
                buses.place = places[place]
                if kind == _SENSE:
                    emulator.answer(*self._sense(a))
                elif kind == _I2C_WRITE:
                    buses.i2c_write(self.time, a)
                elif kind == Kind.TIME:
                    buses.advance(self.time)
                    if not goes_on(self.time):
                        return Kind.TIME
                elif kind >= Kind.HALT:
                    self.address = 2 * a
                    return Kind(kind)
                else:
                    self._take(emulator, kind, a, b, places[place])
            catch_up()
        raise AssertionError("the batches end only in an error")

    def _take(self, emulator: Emulator, kind: int, a: int, b: int, place: Place | None) -> None:
        buses, time = self._buses, self.time
        if kind == Kind.I2C_START:
            buses.i2c_start(time, a, bool(b))
        elif kind == Kind.I2C_ASK:
            answers = buses.i2c_start(time, a, bool(b))
            is_display = buses.is_settled and buses.route and buses.route.address == a
            emulator.answer(answers, 0, Holds.ALWAYS if answers and is_display else Holds.NOW)
        elif kind == Kind.I2C_READ:
            emulator.answer(buses.i2c_read(time))
        elif kind == Kind.PLACE:
            assert self._debug
            self._places.append(Place(self._debug, place, 2 * a, bool(b)))
        elif kind == Kind.SPI_BYTE:
            bit_time = b * SECOND // self._clock_hz
            buses.shift_out(time, bit_time, self._mosi, self._sck, a)
            self.time += 8 * bit_time
        elif kind == Kind.SERIAL_BYTE:
            self._monitor.take(a, b)
        elif kind == Kind.SERIAL_ON:
            self.serial_ports.add(a)
        elif kind == Kind.RESET:
            self.resets.append(time)
            self._levels = self._driven = 0
            buses.drive(time, 0, 0)

    def _sense(self, first_line: int) -> tuple[int, int, Holds]:
        buses = self._buses
        lines, levels = buses.sense(self.time)
        lines, levels = lines >> first_line & 0xFF, levels >> first_line & 0xFF
        if lines:
            self._early.sampled(self.time, buses.place)
        if not buses.is_settled:
            return lines, levels, Holds.NOW
        if not lines:
            return 0, 0, Holds.ALWAYS
        pins = buses.simulation.pins
        is_live = pins & RW and pins & (E | E2)
        return lines, levels, Holds.NOW if is_live else Holds.UNTIL_A_CHANGE
