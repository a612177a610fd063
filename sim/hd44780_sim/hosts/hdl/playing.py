"""A driver running against the module. Python hears only of the changes on its lines."""

from collections.abc import Callable, Iterator

from hd44780_sim.common.units import MS, US

from .joint import Joint
from .process import Lines, Process
from .scouting import Start, reset
from .settling import Settling

_STEP = 10 * MS
# How often a driver that holds E high for a read is told the busy flag anew.
_STEP_OF_A_READ = 4 * US
# A clock that is far too fast may strobe on every tick.
_MOST_CHANGES = 150_000
_CHANGES_KEPT = 10_000


class Player:
    """kept: the first changes, each with its tick. The very first is the lines after the reset."""

    def __init__(self, process: Process, joint: Joint, start: Start) -> None:
        self._process, self._joint, self._hookup = process, joint, start.hookup
        pins = start.hookup.pins
        self._read, self._enables = pins.mask("rw"), pins.mask("e", "e2")
        heard = {*pins.fed.values()}
        heard |= {line for line, bit in enumerate(pins.watched) if bit.port.direction == "inout"}
        # The lines at whose change an answer may fall due.
        if not heard:
            self._prompts = 0
        elif pins.is_parallel:
            self._prompts = self._read
        elif "scl" in pins.wiring and not pins.fed:
            self._prompts = pins.mask("scl")
        else:
            self._prompts = -1
        self._lines = reset(process, start, -1)
        joint.begin(self._lines)
        self.kept = [(0, self._lines)]

    def play(self, until: int, settling: Settling | None, show: Callable[[int], None]) -> int:
        """Run to that time, or until the display settles. Give the time at which it ended."""
        buses, time_of, kept = self._joint.buses, self._joint.time_of, self.kept
        drive, time = buses.drive, 0
        for changes, tick in self._steps(self._joint.tick_of(until)):
            if len(kept) < _CHANGES_KEPT:
                kept += changes
            for at, lines in changes:
                if (time := time_of(at)) > until:
                    return until
                if settling:
                    if time >= settling.due and settling.look(time):
                        return time
                    if time - settling.last_change > settling.longest_pause and settling.changes:
                        settling.longest_pause = time - settling.last_change
                    settling.changes += 1
                    settling.last_change = time
                drive(time, *lines)
            time = min(time_of(tick), until)
            if not settling:
                buses.advance(time)
            elif (time >= settling.due and settling.look(time)) or settling.changes > _MOST_CHANGES:
                return time
            show(time)
        return time if self._process.has_ended else until

    def _steps(self, last: int) -> Iterator[tuple[list[tuple[int, Lines]], int]]:
        """The changes of each step, and the tick at its end."""
        process = self._process
        self._command(last, -1, is_reading=False)
        while True:
            changes = process.receive()
            self._lines = changes[-1][1] if changes else self._lines
            tick, is_over = process.tick, process.has_ended or process.tick >= last
            is_reading = self._prompts & self._lines.levels & self._read > 0
            needs_answer = is_reading or self._prompts not in (0, self._read)
            if not (is_over or needs_answer):
                self._command(last, -1, is_reading=False)  # it can work while we do
            yield changes, tick
            if is_over:
                return
            if needs_answer:
                lines, levels = self._joint.buses.sense(self._joint.time_of(tick))
                self._command(last, levels | ~lines, is_reading=is_reading)

    def _command(self, last: int, answer: int, *, is_reading: bool) -> None:
        joint, hookup, tick = self._joint, self._hookup, self._process.tick
        levels, driven, _ = self._lines
        now = joint.time_of(tick)
        end = now + (_STEP_OF_A_READ if is_reading and levels & self._enables else _STEP)
        end = hookup.next_switch(now, end)
        # What the driver puts out comes back on the input of a split line.
        outside = answer & ~driven | levels if hookup.pins.fed else answer
        stop = self._prompts | (self._enables if is_reading else 0)
        ticks = max(min(joint.tick_of(end), last) - tick, 0)
        self._process.send(ticks, hookup.switches(now), outside, stop)
