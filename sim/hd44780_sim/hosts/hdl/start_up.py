"""Trying a driver with no module, to learn which way of resetting it brings it to life.

Names mislead: `reset` is often active low. Held in reset, a driver may still toggle E, but what it
sends does not vary.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import dropwhile, pairwise
from typing import NamedTuple

from hd44780_sim.adapters.wires import PINS, Wires
from hd44780_sim.common.instructions import INSTRUCTIONS, Op
from hd44780_sim.common.pins import DB, RS
from hd44780_sim.common.units import MS, SECOND, US, format_frequency, format_time

from .clocks import Clock
from .design import Launcher
from .port_map import PortMap
from .process import Outputs, Process

# Clocks, at least and at most, and seconds. A memory may be cleared a cell a clock, but logic that
# has no reset must not get far ahead.
_FEWEST_IN_RESET, _MOST_IN_RESET, _BRIEF_RESET = 16, 4096, 0.001
# Seconds. Logic on a divided clock, or behind a debouncer, misses a brief reset.
_LONG_RESET = 0.025
# On I²C it may get no further than an address, since nobody acknowledges it.
_VALUES_OF_A_LIVE_BUS, _CHANGES_OF_LIVE_LINES = 3, 16
_MOST_CHANGES, _STROBES_KEPT = 50_000, 8
# Strobes that are all closer than the first were never meant; the second outlasts any instruction.
_HOPELESS_GAP, _SAFE_GAP = 10 * US, 2500 * US
_BLANKS = 0x00, 0x0F, 0x20, 0x2F  # a space or an unset character, whole or by halves
_NEVER = 1 << 62
_ROUNDS, _ROUNDS_IF_STUCK = 25, 4
STEP = 10 * MS


class Start(NamedTuple):
    """A way to start a driver.

    is_long: its reset is held as long as a finger would hold it.
    first_write: the tick from which it may have written, if it did anything.
    values: the first few that it strobed, each as RS and DB. lets_go: DB floated for one of them.
    read_lines: those that were high in just the strobes in which it floated, as R/W is.
    silent_until: a tick before which it is known to send nothing.
    strobes: the ticks of its first few, and of the last that `values` took in.
    """

    port_map: PortMap
    is_long: bool = False
    first_write: int | None = None
    values: tuple[int, ...] = ()
    lets_go: bool = False
    read_lines: int = -1
    silent_until: int = 0
    strobes: tuple[int, ...] = ()

    @property
    def sets_function(self) -> bool:
        """As any start-up does at once."""
        return any(not v & RS and INSTRUCTIONS[v].op is Op.FUNCTION_SET for v in self.values)

    @property
    def hold(self) -> int:
        """How many ticks it is reset for, before time begins."""
        rate = self.port_map.rate
        brief = 0 if self.port_map.writes_in_reset else min(_MOST_IN_RESET, _BRIEF_RESET * rate)
        return 2 * round(max(_FEWEST_IN_RESET, _LONG_RESET * rate if self.is_long else brief))

    @property
    def can_be_longer(self) -> bool:
        return bool(self.port_map.resets) and self._replace(is_long=True).hold > self.hold


def reset(process: Process, start: Start, outside: int) -> Outputs:
    """Take a new process through its reset, and give its lines then. Its ticks count from there."""
    changes = _in_reset(process, start, outside)
    return changes[-1] if changes else Outputs(0, 0, 0)


def _in_reset(process: Process, start: Start, outside: int) -> list[Outputs]:
    port_map = start.port_map
    changes: list[Outputs] = []
    # A register that is reset by an edge needs to see the other level first.
    for ticks, time in ((0, 0), (start.hold, None)) if port_map.resets else ((0, 0),):
        while True:
            process.send(ticks - process.tick, port_map.switches(time), outside)
            changes += [lines for _, lines in process.receive()]
            if process.tick == ticks or process.has_ended:
                break
    process.tick = 0
    return changes


def _writes_in_reset(launcher: Launcher, port_map: PortMap) -> bool:
    """Whether a whole strobe would go out before time begins, and so be lost."""
    strobes = port_map.pins.mask("e", "e2", "scl")
    with Process(launcher, port_map.pins) as process:
        lines = [each.levels & strobes for each in _in_reset(process, Start(port_map), -1)]
    return any(before & ~after for before, after in pairwise(dropwhile(bool, lines)))


class Trial:
    """needs_text: it counts as alive only once it has written a character."""

    def __init__(self, start: Start, process: Process, *, needs_text: bool = False) -> None:
        self.start, self._process, self._needs_text = start, process, needs_text
        self.is_finished = False
        pins = start.port_map.pins
        self._enables, self._read = pins.mask("e", "e2"), pins.mask("rw")
        self._wires = Wires({pin: line for pin, line in pins.wiring.items() if pin in PINS})
        self._data, self._driven = pins.mask("d7"), -1
        # Never busy, on the module's own pins; elsewhere, lines that are let go rise.
        self._outside = pins.mask("scl") if pins.is_parallel else -1
        self._levels: int | None = None
        self._values: set[int] = set()
        self._changes = 0

    @property
    def is_alive(self) -> bool:
        if self._needs_text:
            return any(value & RS and value & DB not in _BLANKS for value in self._values)
        if self.start.port_map.pins.is_parallel:
            return len(self._values) >= _VALUES_OF_A_LIVE_BUS
        return self._changes >= _CHANGES_OF_LIVE_LINES and len(self._values) > 2

    @property
    def is_stuck(self) -> bool:
        """It strobes, but always the same."""
        return self.start.first_write is not None and self._changes > _CHANGES_OF_LIVE_LINES

    def run_until(self, tick: int) -> None:
        process, port_map = self._process, self.start.port_map
        if self._levels is None:
            if self.start.is_long and tick < self.start.hold:  # not yet worth its reset
                return
            self._levels = reset(process, self.start, self._outside).levels
        while process.tick < tick and self._changes < _MOST_CHANGES:
            if self.is_alive or self.is_finished:
                break
            now = port_map.time_of(process.tick)
            switch = port_map.next_switch(now)
            end = min(tick, port_map.tick_of(min(now + STEP, switch or now + STEP)))
            process.send(end - process.tick, port_map.switches(now), self._outside)
            for at, (levels, driven, _) in process.receive():
                self._take(at, levels | ~driven & ~self._enables)
                self._driven = driven
            self.is_finished = process.has_ended or (process.is_at_rest and switch is None)
        if self.start.first_write is None and self._changes <= _CHANGES_OF_LIVE_LINES:
            self.start = self.start._replace(silent_until=0 if self.is_finished else process.tick)

    def _take(self, tick: int, levels: int) -> None:
        before, self._levels = self._levels or 0, levels
        self._changes += 1
        if not self.start.port_map.pins.is_parallel:
            self._values.add(levels)
        elif before & ~levels & self._enables:
            value = self._wires.pins(before, -1) & (DB | RS)
            if value not in self._values and len(self._values) < _VALUES_OF_A_LIVE_BUS:
                floats = not self._driven & self._data
                self.start = self.start._replace(
                    values=(*self.start.values, value),
                    lets_go=self.start.lets_go or floats,
                    read_lines=self.start.read_lines & (before if floats else ~before),
                )
            if len(self._values) < _VALUES_OF_A_LIVE_BUS:
                strobes = (*self.start.strobes[:_STROBES_KEPT], tick)
                self.start = self.start._replace(strobes=strobes)
            self._values.add(value)
        else:
            return
        if self.start.first_write is None:
            # A driver that begins by polling will wait for the module by itself.
            is_poll = before & self._read and not before & self.start.port_map.pins.mask("rs")
            self.start = self.start._replace(
                first_write=_NEVER if is_poll else tick, silent_until=0
            )


def find_start(
    launcher: Launcher, port_map: PortMap, bound: int, show: Callable[[float], None]
) -> Start:
    """The way that works, or else the likeliest. `bound` is in ticks; `show` hears the progress."""
    if port_map.resets and _writes_in_reset(launcher, port_map):
        port_map = port_map._replace(writes_in_reset=True)
    ways = [(Start(port_map), 1.0), *((Start(other), 1 / 4) for other in _turned_round(port_map))]
    if Start(port_map).can_be_longer:
        ways += [(start._replace(is_long=True), share / 8) for start, share in ways[:2]]
    with ExitStack() as stack:
        trials = [
            Trial(way, stack.enter_context(Process(launcher, port_map.pins))) for way, _ in ways
        ]
        for step in range(1, _ROUNDS + 1):
            for each, (_, share) in zip(trials, ways, strict=True):
                each.run_until(round(bound * share * step / _ROUNDS))
                if each.is_alive:
                    return each.start
            show(step / _ROUNDS)
            if trials[0].is_stuck and step >= _ROUNDS_IF_STUCK:
                break
        return next((e.start for e in trials if e.start.first_write is not None), trials[0].start)


def with_reset_heeded(launcher: Launcher, start: Start, patience: int) -> Start:
    """A start that has brought the driver to life, or the same with a long reset if that tells.

    Logic on a divided clock may miss a brief reset, and run all the same from the wrong state.
    The long one is no better if the driver merely got ahead meanwhile.
    """
    port_map = start.port_map
    if not start.can_be_longer or not start.values:
        return start
    with Process(launcher, port_map.pins) as process:
        other = Trial(Start(port_map, is_long=True), process)
        other.run_until(other.start.hold + patience)
    found, first = other.start, start.first_write or 0
    if not other.is_alive or not found.sets_function:
        return start
    is_later = (found.first_write or 0) > 2 * first + port_map.tick_of(MS)
    return found if is_later or not start.sets_function else start


def slower_clock(start: Start) -> Clock | None:
    """For a driver with no divider, in place of a blind guess at which no write could get through.

    One that counts for long before it writes was meant for a fast clock, and is at fault.
    """
    port_map, strobes = start.port_map, start.strobes
    clock, *others = port_map.clocks
    gaps = [port_map.time_of(b - a) for a, b in pairwise(strobes[:_STROBES_KEPT])]
    polls = start.lets_go or start.first_write == _NEVER
    if others or polls or not clock.is_blind or not gaps or max(gaps) >= _HOPELESS_GAP:
        return None
    waited = strobes[-1 if len(start.values) >= _VALUES_OF_A_LIVE_BUS else 0]
    if port_map.time_of(waited) * _SAFE_GAP > 2 * SECOND * min(gaps):
        return None
    reason = (
        f"its pace: at {format_frequency(clock.rate)} it would write every "
        f"{format_time(min(gaps))}, which no module can follow"
    )
    return Clock(clock.bit, round(clock.rate * min(gaps) / _SAFE_GAP), reason, is_guess=True)


def _turned_round(port_map: PortMap) -> Iterator[PortMap]:
    """With the other level for each reset in turn, and then for all."""
    unsure = [reset for reset in port_map.resets if not reset.is_sure]
    for turned in [*([each] for each in unsure[:3]), *[unsure] * (len(unsure) > 1)]:
        resets = [each._replace(level=each.level ^ (each in turned)) for each in port_map.resets]
        yield port_map._replace(resets=resets)
