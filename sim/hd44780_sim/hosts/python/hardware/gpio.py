"""The host's own pins, by line."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from hd44780_sim.hosts.buses import Buses

from ..timing.callbacks import Callbacks
from ..timing.clock import NEVER
from .buttons import Buttons
from .plug import Plug

RISING, FALLING, BOTH = frozenset({True}), frozenset({False}), frozenset({True, False})

_LAST_PULLED_UP = 8  # on a Pi at power-on; the higher ones are pulled down


class Gpio:
    """Each call takes the time of one call to a library. Edges are the levels that they lead to."""

    def __init__(self, plug: Plug, buttons: Buttons, callbacks: Callbacks) -> None:
        self.outputs: set[int] = set()
        self.inputs: set[int] = set()
        self.pulls: dict[int, bool] = {}
        self._plug, self._clock, self._buttons = plug, plug.clock, buttons
        self._callbacks = callbacks
        self._latches = self._outputs = self._open_drains = self._pulled_up = 0  # masks
        self._outputs_named = 0
        self._lines = (0, 0)

    def set_output(self, line: int, level: bool | None = None, *, open_drain: bool = False) -> None:
        self._take_time()
        self.inputs.discard(line)
        self.outputs.add(line)
        self._outputs |= 1 << line
        self._open_drains = _with(self._open_drains, line, open_drain)
        self.put({} if level is None else {line: level})

    def set_input(self, line: int, pull: bool | None = None) -> None:
        self._take_time()
        self.outputs.discard(line)
        self.inputs.add(line)
        self._outputs &= ~(1 << line)
        self.set_pull(line, pull)

    def set_pull(self, line: int, pull: bool | None) -> None:
        self.pulls.pop(line, None)
        if pull is not None:
            self.pulls[line] = pull
        self._pulled_up = _with(self._pulled_up, line, bool(pull))
        self.put({})

    def release(self, line: int) -> None:
        self.set_input(line)
        self.inputs.discard(line)

    def write(self, line: int, level: bool) -> None:
        self.write_together({line: level})

    def write_together(self, levels: Mapping[int, bool]) -> None:
        self._take_time()
        if self._outputs != self._outputs_named:
            self._outputs_named = self._outputs
            self._plug.look_for_names(self.outputs)
        self.put(levels)

    def put(self, levels: Mapping[int, bool]) -> None:
        """Set latches in no time, as a peripheral does."""
        for line, level in levels.items():
            self._latches = _with(self._latches, line, level)
        driven = self._outputs & ~(self._open_drains & self._latches)
        lines = self._latches & driven | self._pulled_up & ~driven, driven
        if lines != self._lines:
            self._lines = lines
            self._plug.send(Buses.drive, *lines)

    def latch(self, line: int) -> bool:
        return bool(self._latches >> line & 1)

    def dim(self, line: int, duty: float) -> None:
        """Pulse-width modulation, as far as a backlight shows it: lit unless wholly off."""
        self.write(line, duty >= 1 if self._plug.wiring.get("bl_n") == line else duty > 0)

    def read(self, line: int) -> bool:
        self._take_time() if line in self.outputs else self._poll()
        return self.level(line)

    def level(self, line: int) -> bool:
        """What a read gives, in no time."""
        if self._lines[1] >> line & 1:
            return self.latch(line)
        sensed, levels = self._plug.ask(Buses.sense) or (0, 0)
        if sensed >> line & 1:
            return bool(levels >> line & 1)
        return self._at_rest(line) != self._buttons.is_down(line, self._clock.now)

    def edges(self, line: int, wanted: frozenset[bool], since: int) -> Iterator[tuple[int, bool]]:
        """The times of the wanted edges after `since`, and the levels that they lead to."""
        for count, time in enumerate(self._buttons.edges(line)):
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
        for time, level in self.edges(line, wanted, self._clock.now):
            if time >= ready_at:
                ready_at = time + deaf_for
                calls.append(self._callbacks.at(time, partial(hear, level)))

        def cancel() -> None:
            for call in calls:
                self._callbacks.cancel(call)

        return cancel

    def _at_rest(self, line: int) -> bool:
        return self.pulls.get(line, self._plug.header.is_pi and line <= _LAST_PULLED_UP)

    def _take_time(self) -> None:
        self._clock.spend(0, self._plug.costs.pin)

    def _poll(self) -> None:
        self._clock.poll(self._plug.costs.pin)


def _with(mask: int, line: int, is_set: bool) -> int:
    return mask | 1 << line if is_set else mask & ~(1 << line)
