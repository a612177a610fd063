"""Passing the emulator's records on to the buses, and the module's answers back."""

from collections import deque
from collections.abc import Callable
from itertools import chain
from math import inf
from typing import NamedTuple

from hd44780_sim.common.events import Clocked, PinsChanged
from hd44780_sim.common.pins import E2, RS, RW, E
from hd44780_sim.common.units import SECOND
from hd44780_sim.hosts.buses import Buses

from .debug_info import DebugInfo
from .early_reads import EarlyReads
from .emulator import ALWAYS, DRIVEN, READY, Emulator, Job, Kind
from .places import Place

_PORT, _SENSE, _SAMPLE = int(Kind.PORT), int(Kind.SENSE), int(Kind.SAMPLE)
_TRAIL_LENGTH = 200


class Remark(NamedTuple):
    """A record that is not for the buses, or a question that they cannot answer yet."""

    time: int
    kind: Kind
    a: int
    b: int
    place: Place | None


class Dispatcher:
    """time: how far the firmware has run. places: all those in its source that it has named.

    driven: the lines that are outputs. trail: where it has lately been, and when.
    """

    def __init__(
        self,
        emulator: Emulator,
        job: Job,
        debug: DebugInfo | None,
        buses: Buses,
        remark: Callable[[Remark], None],
    ) -> None:
        self.time = self._levels = self.driven = 0
        self.has_ended = False
        self.places: list[Place | None] = [None]
        self.trail: deque[tuple[int, Place | None]] = deque(maxlen=_TRAIL_LENGTH)
        self.early_reads = EarlyReads(buses.simulation, SECOND // job.clock_hz)
        self._emulator, self._job, self._debug = emulator, job, debug
        self._buses, self._remark = buses, remark
        self._unread: list[tuple[int, int, int, int, int]] = []

    def run_until(self, end: int) -> int:
        """As `Host.run_until`. It stops short at each TIME record."""
        buses, places, clock_hz = self._buses, self.places, self._job.clock_hz
        unread, self._unread = self._unread, []
        for cycles, kind, a, b, place in chain(unread, self._emulator.records):
            time = cycles * SECOND // clock_hz
            if time > end:
                self._unread = [(cycles, kind, a, b, place)]
                self.time = max(end, self.time)
                break
            # A byte of SPI is put on the lines whole, so the buses may be ahead.
            if time > self.time:
                self.time = time
            buses.place = places[place]
            if kind == _PORT:
                others = ~(0xFF << a)
                self._levels = self._levels & others | (b & 0xFF) << a
                self.driven = self.driven & others | b >> 8 << a
                buses.drive(self.time, self._levels, self.driven)
            elif kind in (_SENSE, _SAMPLE):
                lines, levels = buses.sense(self.time)
                if not buses.is_settled and lines & ~buses.device_lines:
                    # The answer is a guess. Whoever hears of that may know better.
                    self._remark(Remark(self.time, Kind.SENSE, a, b, None))
                    lines, levels = buses.sense(self.time)
                if lines := lines >> a & 0xFF:
                    self.early_reads.sampled(self.time, b, buses.place)
                if kind == _SENSE:
                    self._emulator.answer(lines, levels >> a & 0xFF, *self._outlook(lines))
            elif kind == Kind.TIME:
                self.trail.append((time, places[place]))
                break
            elif self._take(kind, a, b, places[place]):
                break
        buses.advance(self.time)
        return self.time

    def _take(self, kind: int, a: int, b: int, place: Place | None) -> bool:
        """True if it is the last record."""
        buses, time = self._buses, self.time
        if kind == Kind.I2C_WRITE:
            buses.i2c_write(time, a)
        elif kind == Kind.I2C_START:
            buses.i2c_start(time, a, bool(b))
        elif kind == Kind.I2C_ASK:
            answers = buses.i2c_start(time, a, bool(b))
            is_display = buses.is_settled and buses.route and buses.route.address == a
            self._emulator.answer(answers, 0, ALWAYS if answers and is_display else 0)
        elif kind == Kind.I2C_READ:
            self._emulator.answer(buses.i2c_read(time), 0)
        elif kind == Kind.PLACE:
            assert self._debug
            self.places.append(Place(self._debug, place, 2 * a, bool(b)))
        elif kind == Kind.SPI_BYTE:
            bit_time, (mosi, sck, *_) = b * SECOND // self._job.clock_hz, self._job.spi
            buses.shift_out(time, bit_time, mosi, sck, a)
            self.time += 8 * bit_time
        elif kind == Kind.RESET:
            self._levels = self.driven = 0
            buses.drive(time, 0, 0)
        else:
            self._remark(Remark(time, Kind(kind), a, b, place))
            self.has_ended = kind >= Kind.HANG
        return self.has_ended

    def _outlook(self, lines: int) -> tuple[int, bytes, float]:
        """For how long an answer about these lines is good, so that Node need not ask again."""
        buses, clock_hz = self._buses, self._job.clock_hz
        if not buses.is_settled:
            # Where nothing answers, nothing will until a pin changes.
            return 0, b"", 0 if lines else inf
        if not lines:
            return ALWAYS, b"", 0
        simulation, route = buses.simulation, buses.route
        pins, change = simulation.pins, buses.next_change(self.time)
        if not (pins & RW and pins & (E | E2)) or not route or route.adapter:
            return 0, b"", change * clock_hz // SECOND if change else inf
        # The chip changes only on the edges of its clock.
        until = simulation.edge_time(simulation.clocks + 1) * clock_hz // SECOND
        chip, *others = simulation.engines
        if pins & RS or others or chip.busy() or (state := chip.state()).second_nibble:
            return DRIVEN, b"", until
        if not {"e", "rs", "rw", "d7"} <= (wiring := route.wiring).keys():
            return DRIVEN, b"", until
        data = sum(1 << line for pin, line in wiring.items() if pin.startswith("d"))
        if any(map(simulation.events.handlers, (PinsChanged, Clocked))):
            data = 0
        terms = wiring["e"], wiring["rs"], wiring["rw"], wiring["d7"], not state.eight_bit
        return DRIVEN | READY, bytes([*terms, data >> (wiring["d7"] & ~7) & 0xFF]), until
