"""Trying a driver with no module, to learn which way of resetting it brings it to life.

Names mislead: `reset` is often active low. Held in reset, a driver may still toggle E, but what it
sends does not vary.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

from hd44780_sim.adapters.wires import Wires
from hd44780_sim.common.pins import DB, RS
from hd44780_sim.common.units import MS

from .design import Launcher
from .hookup import Hookup
from .process import Lines, Process

BRIEF_RESET = 32  # ticks
# Seconds. Logic on a divided clock, or behind a debouncer, misses a brief reset.
_LONG_RESET = 0.025
# On I²C it may get no further than an address, since nobody acknowledges it.
_VALUES_OF_A_LIVE_BUS, _CHANGES_OF_LIVE_LINES = 3, 16
_MOST_CHANGES = 50_000
_NEVER = 1 << 62
_ROUNDS, _ROUNDS_IF_STUCK, _STEP = 25, 4, 10 * MS


class Start(NamedTuple):
    """A way to start a driver.

    hold: how many ticks it is reset for, before time begins.
    first_write: the tick from which it may have written, if it did anything.
    values: the first few that it strobed, each as RS and DB. lets_go: DB floated for one of them.
    """

    hookup: Hookup
    hold: int = BRIEF_RESET
    first_write: int | None = None
    values: tuple[int, ...] = ()
    lets_go: bool = False

    @property
    def sets_function(self) -> bool:
        """As any start-up does at once."""
        return any(value & (RS | 0xE0) == 0x20 for value in self.values)

    @property
    def is_long(self) -> bool:
        return self.hold > BRIEF_RESET


def reset(process: Process, start: Start, outside: int) -> Lines:
    """Take a new process through its reset, and give its lines then. Its ticks count from there."""
    hookup = start.hookup
    changes: list[tuple[int, Lines]] = []
    # A register that is reset by an edge needs to see the other level first.
    for ticks, time in ((0, 0), (start.hold, None)) if hookup.resets else ((0, 0),):
        while True:
            process.send(ticks - process.tick, hookup.switches(time), outside)
            changes = process.receive() or changes
            if process.tick == ticks or process.has_ended:
                break
    process.tick = 0
    return changes[-1][1] if changes else Lines(0, 0, 0)


class _Scout:
    """share: of the time that the likeliest way is given."""

    def __init__(self, start: Start, share: float, process: Process) -> None:
        self.start, self.share, self._process = start, share, process
        pins = start.hookup.pins
        self._enables, self._read = pins.mask("e", "e2"), pins.mask("rw")
        self._wires = Wires(pins.wiring if pins.is_parallel else {})
        self._data, self._driven = pins.mask("d7"), -1
        # Never busy, on the module's own pins; elsewhere, lines that are let go rise.
        self._outside = 0 if pins.is_parallel else -1
        self._levels: int | None = None
        self._values: set[int] = set()
        self._changes = 0

    @property
    def is_alive(self) -> bool:
        if self.start.hookup.pins.is_parallel:
            return len(self._values) >= _VALUES_OF_A_LIVE_BUS
        return self._changes >= _CHANGES_OF_LIVE_LINES and len(self._values) > 2

    @property
    def is_stuck(self) -> bool:
        """It strobes, but always the same."""
        return self.start.first_write is not None and self._changes > _CHANGES_OF_LIVE_LINES

    def run_until(self, tick: int) -> None:
        process, hookup = self._process, self.start.hookup
        if self._levels is None:
            if tick < self.start.hold:  # not yet worth its reset
                return
            self._levels = reset(process, self.start, self._outside).levels
        while process.tick < tick and self._changes < _MOST_CHANGES:
            if self.is_alive or process.has_ended:
                return
            now = hookup.time_of(process.tick)
            end = min(tick, hookup.tick_of(hookup.next_switch(now, now + _STEP)))
            process.send(end - process.tick, hookup.switches(now), self._outside)
            for at, (levels, driven, _) in process.receive():
                self._take(at, levels | ~driven & ~self._enables)
                self._driven = driven

    def _take(self, tick: int, levels: int) -> None:
        before, self._levels = self._levels or 0, levels
        self._changes += 1
        if not self.start.hookup.pins.is_parallel:
            self._values.add(levels)
        elif before & ~levels & self._enables:
            value = self._wires.pins(before, -1) & (DB | RS)
            if value not in self._values and len(self._values) < _VALUES_OF_A_LIVE_BUS:
                lets_go = self.start.lets_go or not self._driven & self._data
                self.start = self.start._replace(
                    values=(*self.start.values, value), lets_go=lets_go
                )
            self._values.add(value)
        else:
            return
        if self.start.first_write is None:
            # A driver that begins by polling will wait for the module by itself.
            is_poll = before & self._read and not before & self.start.hookup.pins.mask("rs")
            self.start = self.start._replace(first_write=_NEVER if is_poll else tick)


def scout(launcher: Launcher, hookup: Hookup, bound: int, show: Callable[[float], None]) -> Start:
    """The way that works, or else the likeliest. `bound` is in ticks; `show` hears the progress."""
    ways = [(Start(hookup), 1.0), *((Start(other), 1 / 4) for other in _turned_round(hookup))]
    hold = 2 * round(_LONG_RESET * hookup.rate)
    if hookup.resets and hold > BRIEF_RESET:
        ways += [(start._replace(hold=hold), share / 8) for start, share in ways[:2]]
    with ExitStack() as stack:
        scouts = [_Scout(*way, stack.enter_context(Process(launcher, hookup.pins))) for way in ways]
        for step in range(1, _ROUNDS + 1):
            for each in scouts:
                each.run_until(round(bound * each.share * step / _ROUNDS))
                if each.is_alive:
                    return each.start
            show(step / _ROUNDS)
            if scouts[0].is_stuck and step >= _ROUNDS_IF_STUCK:
                break
        return next((e.start for e in scouts if e.start.first_write is not None), scouts[0].start)


def with_reset_heeded(launcher: Launcher, start: Start, patience: int) -> Start:
    """A start that has brought the driver to life, or the same with a long reset if that tells.

    Logic on a divided clock may miss a brief reset, and run all the same from the wrong state.
    The long one is no better if the driver merely got ahead meanwhile.
    """
    hookup = start.hookup
    hold = 2 * round(_LONG_RESET * hookup.rate)
    if not hookup.resets or start.is_long or hold <= BRIEF_RESET or not start.values:
        return start
    with Process(launcher, hookup.pins) as process:
        other = _Scout(Start(hookup, hold), 1, process)
        other.run_until(hold + patience)
    found, first = other.start, start.first_write or 0
    if not other.is_alive or not found.sets_function:
        return start
    is_later = (found.first_write or 0) > 2 * first + hookup.tick_of(MS)
    return found if is_later or not start.sets_function else start


def _turned_round(hookup: Hookup) -> Iterator[Hookup]:
    """With the other level for each reset in turn, and then for all."""
    unsure = [reset for reset in hookup.resets if not reset.is_sure]
    for turned in [*([each] for each in unsure[:3]), *[unsure] * (len(unsure) > 1)]:
        resets = [each._replace(level=each.level ^ (each in turned)) for each in hookup.resets]
        yield hookup._replace(resets=resets)
