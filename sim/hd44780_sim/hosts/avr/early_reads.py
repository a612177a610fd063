"""Firmware that samples the bus too soon after raising E. The pins alone cannot show that."""

from collections import deque

from hd44780_sim.checker.words import moment
from hd44780_sim.common.events import PinsChanged
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import E2, RW, E
from hd44780_sim.common.units import format_time
from hd44780_sim.simulation import Simulation

READ_DELAY = "read-delay"
_MOST_WAITING = 100_000


class EarlyReads:
    """cycle: the processor's. A pin is sampled up to half of one later than the time given."""

    def __init__(self, simulation: Simulation, cycle: int) -> None:
        self._simulation, self._cycle = simulation, cycle
        self._limit = simulation.module.limits.read_delay
        # The simulation lags behind while the route is being worked out.
        self._samples: deque[tuple[int, object]] = deque(maxlen=_MOST_WAITING)
        self._is_watching = False
        self._risen_at: int | None = None
        self._first: Breach | None = None
        self._count = 0

    def sampled(self, time: int, age: int, place: object) -> None:
        """The firmware has read a port with data lines, `age` cycles after a pin last changed."""
        self._samples.append((time, place))
        if not self._is_watching and age * self._cycle < self._limit:
            self._is_watching = True
            self._simulation.events.subscribe(PinsChanged, self._follow)
            self._follow(PinsChanged(time - age * self._cycle, self._simulation.pins))

    def breaches(self) -> list[Breach]:
        return [self._first._replace(repeats=self._count)] if self._first else []

    def _follow(self, change: PinsChanged) -> None:
        time, pins = change
        is_reading = pins & RW and pins & (E | E2)
        if self._risen_at is None:
            if is_reading:
                self._risen_at = time
        elif not is_reading:
            self._judge(self._risen_at, time)
            self._risen_at = None

    def _judge(self, rise: int, fall: int) -> None:
        """Only a strobe's last sample counts, since a host may hold E high and look again."""
        last = None
        while self._samples and self._samples[0][0] < fall:
            last = self._samples.popleft()
        if not last or not -self._cycle - 1 <= last[0] - rise < self._limit - self._cycle // 2:
            return
        self._count += 1
        if not self._first:
            time, place = last
            when = f"{format_time(time - rise)} after" if time > rise else "just as"
            source = f" It came from {text}." if (text := str(place or "")) else ""
            self._first = Breach(
                READ_DELAY,
                time,
                f"At {moment(time)} the firmware sampled the data lines {when} E rose, but this "
                f"module may take {format_time(self._limit)} to drive them. Wait half a "
                f"microsecond between raising E and reading the port.{source}",
            )
