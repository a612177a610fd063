"""The host's own pins, by line."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from hd44780_sim.hosts.buses import Buses
from hd44780_sim.hosts.devices import Dht

from ..timing.callbacks import Callbacks
from ..timing.clock import NEVER
from .inputs import Inputs
from .io import Io

RISING, FALLING, BOTH = frozenset({True}), frozenset({False}), frozenset({True, False})

_LAST_PULLED_UP = 8  # on a Pi at power-on; the higher ones are pulled down


class Gpio:
    """Each call takes the time of one call to a library. Edges are the levels that they lead to."""

    def __init__(self, io: Io, inputs: Inputs, callbacks: Callbacks) -> None:
        self.outputs: set[int] = set()
        self.pulls: dict[int, bool] = {}
        self._io, self._clock, self._inputs = io, io.clock, inputs
        self._callbacks = callbacks
        self._latches = self._outputs = self._open_drains = self._pulled_up = 0  # masks
        self._outputs_named = 0  # those for which the program's names have been looked at
        self._levels = self._driven = 0
        self._low_since: dict[int, int] = {}
        self._watchers: dict[object, tuple[int, Callable[[int, bool], None]]] = {}

    def set_output(self, line: int, level: bool | None = None, *, open_drain: bool = False) -> None:
        self._take_time()
        self.outputs.add(line)
        self._outputs |= 1 << line
        self._open_drains = _with(self._open_drains, line, open_drain)
        self.put({} if level is None else {line: level})

    def set_input(self, line: int, pull: bool | None = None) -> None:
        self._take_time()
        self.outputs.discard(line)
        self._outputs &= ~(1 << line)
        self.set_pull(line, pull)

    def set_direction(self, line: int, *, is_output: bool) -> None:
        """Its latch and its pull stay as they are."""
        if is_output:
            self.set_output(line)
        else:
            self.set_input(line, self.pulls.get(line))

    def set_pull(self, line: int, pull: bool | None) -> None:
        self.pulls.pop(line, None)
        if pull is not None:
            self.pulls[line] = pull
        self._pulled_up = _with(self._pulled_up, line, bool(pull))
        self.put({})

    def write(self, line: int, level: bool) -> None:
        self.write_together({line: level})

    def write_together(self, levels: Mapping[int, bool]) -> None:
        self._take_time()
        if self._outputs != self._outputs_named:
            self._outputs_named = self._outputs
            self._io.look_for_names(self.outputs)
        self.put(levels)

    def put(self, levels: Mapping[int, bool]) -> None:
        """Set latches in no time, as a peripheral does."""
        for line, level in levels.items():
            self._latches = _with(self._latches, line, level)
        driven = self._outputs & ~(self._open_drains & self._latches)
        high = self._latches & driven | self._pulled_up & ~driven
        if (high, driven) == (self._levels, self._driven):
            return
        was_low, low = self._driven & ~self._levels, driven & ~high
        self._levels, self._driven = high, driven
        self._io.send(Buses.drive, high, driven)
        moved = was_low ^ low
        while moved:
            line = moved.bit_length() - 1
            moved ^= 1 << line
            self._note_edge(line, level=not low >> line & 1)

    def sensor(self, line: int) -> Dht | None:
        sensors = self._io.ask(lambda buses, _: buses.sensors) or ()
        return next((each for each in sensors if each.line == line), None)

    def _note_edge(self, line: int, level: bool) -> None:
        """It may be part of a DHT's start pulse. Watchers hear both that and the reply."""
        if level:
            self._inputs.last_lows[line] = self._clock.now - self._low_since[line]
        else:
            self._low_since[line] = self._clock.now
        for watched, hear in self._watchers.values():
            if watched == line and self.sensor(line):
                for edge in (self._clock.now, level), *self.edges(line, BOTH, self._clock.now):
                    hear(*edge)

    def latch(self, line: int) -> bool:
        return bool(self._latches >> line & 1)

    def dim(self, line: int, duty: float) -> None:
        """Pulse-width modulation, as far as a backlight shows it: lit unless wholly off."""
        self.write(line, duty >= 1 if self._io.wiring.get("bl_n") == line else duty > 0)

    def read(self, line: int) -> bool:
        if self._driven >> line & 1:
            self._take_time()
        else:
            self._clock.poll(self._io.costs.pin)  # it may be spinning on an input
        return self.level(line)

    def level(self, line: int) -> bool:
        """What a read gives, in no time."""
        if self._driven >> line & 1:
            return self.latch(line)
        sensed, levels = self._io.ask(Buses.sense) or (0, 0)
        if sensed >> line & 1:
            return bool(levels >> line & 1)
        self._inputs.read(line)
        return self._at_rest(line) != self._inputs.is_down(line, self._clock.now)

    def edges(self, line: int, wanted: frozenset[bool], since: int) -> Iterator[tuple[int, bool]]:
        """The times of the wanted edges after `since`, and the levels that they lead to."""
        if sensor := self.sensor(line):
            while edge := sensor.next_edge(since):
                if (level := bool(sensor.level(since := edge))) in wanted:
                    yield edge, level
            return
        self._inputs.wait_for(line)
        for count, time in enumerate(self._inputs.edges(line)):
            level = self._at_rest(line) == bool(count % 2)
            if time > since and level in wanted:
                yield time, level

    def await_edge(self, lines: Iterable[int], wanted: frozenset[bool], due: int) -> bool:
        """Wait for one, or until `due`, and say whether it came."""
        now = self._clock.now
        times = (time for line in lines for time, _ in self.edges(line, wanted, now))
        first = min(times, default=NEVER)
        self._clock.wait_until(min(first, due))
        return first < NEVER and first <= due

    def watch(
        self, line: int, wanted: frozenset[bool], hear: Callable[[bool], object], deaf_for: int = 0
    ) -> Callable[[], None]:
        """Have `hear` called with the level at each edge. Gives a function that ends this."""
        calls, ready_at = [], 0

        def schedule(time: int, level: bool) -> None:
            nonlocal ready_at
            if time >= ready_at and level in wanted:
                ready_at = time + deaf_for
                calls.append(self._callbacks.at(time, partial(hear, level)))

        def cancel() -> None:
            self._watchers.pop(cancel, None)
            for call in calls:
                self._callbacks.cancel(call)

        self._watchers[cancel] = line, schedule
        for edge in self.edges(line, wanted, self._clock.now):
            schedule(*edge)
        return cancel

    def _at_rest(self, line: int) -> bool:
        return self.pulls.get(line, self._io.header.is_pi and line <= _LAST_PULLED_UP)

    def _take_time(self) -> None:
        self._clock.spend(0, self._io.costs.pin)


def _with(mask: int, line: int, is_set: bool) -> int:
    return mask | 1 << line if is_set else mask & ~(1 << line)
