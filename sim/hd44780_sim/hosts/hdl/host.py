"""A driver running against the module. Python hears only of the changes on its lines."""

from collections import deque
from collections.abc import Callable

from hd44780_sim.common.pins import RS

from ..host import Host, Limits
from .process import Command, Outputs, Process
from .sampling import unheeded_ticks
from .start_up import STEP, Start, reset
from .timed_buses import TimedBuses

# Of changes and of commands. A clock that is far too fast may strobe on every tick.
_MOST_WORK = 150_000
# Once it has written more than a screenful, as a counter or a marquee does for ever.
_MOST_TICKS_OF_REWRITING = 250_000_000
_CHANGES_KEPT = _COMMANDS_KEPT = 10_000
_WORK_A_CALL = 5000 / _MOST_WORK


class DriverHost(Host):
    """kept: the first changes, each with its tick. The very first is the lines after the reset.

    rests_from: when its lines last changed, once it is certain that they never will again.
    raised: the lines that have ever been high.
    explain: as `Host.explain`, given this host too.
    is_slow: it cannot afford to run the driver again, to learn when that samples a read.
    """

    buses: TimedBuses

    def __init__(
        self,
        process: Process,
        buses: TimedBuses,
        start: Start,
        limits: Limits,
        explain: Callable[["DriverHost", int, bool], bool] = lambda host, time, is_used: is_used,
        *,
        is_slow: bool = True,
    ) -> None:
        self.process, self.buses, self.start, self.limits = process, buses, start, limits
        self._explain = explain
        pins = start.port_map.pins
        heard = {*pins.fed.values()}
        heard |= {line for line, bit in enumerate(pins.watched) if bit.port.direction == "inout"}
        self._read, self._controls = pins.mask("rw"), pins.mask("e", "e2", "rs")
        # The lines at whose change an answer may fall due.
        if not heard:
            self._prompts = 0
        elif pins.is_parallel or ("scl" in pins.wiring and not pins.fed):
            self._prompts = pins.mask("rw", "scl") | buses.device_lines
        else:
            self._prompts = -1
        self._outputs = reset(process, start, -1)
        buses.begin(self._outputs)
        self.kept = [(0, self._outputs)]
        self.raised = self._outputs.levels
        self.rests_from: int | None = None
        self._pending: deque[tuple[int, Outputs]] = deque()
        self._time = self._changed_at = 0
        self._answer, self._enables = -1, 0
        self._read_from: int | None = None  # the tick at which E rose, while the module answers
        self._unheeded = range(0)
        self._commands: list[Command] | None = [] if self._prompts and not is_slow else None
        self._is_sent = self._is_last_word = self._is_over = False

    def run_until(self, time: int) -> int:
        buses, pending, enough = self.buses, self._pending, self.work + _WORK_A_CALL
        last, now = buses.tick_of(time + 1) - 1, self._time
        while last > self.start.silent_until or not self.start.silent_until:
            while pending and pending[0][0] <= last:
                tick, outputs = pending.popleft()
                self._changed_at = now = max(buses.time_of(tick), now)
                self.raised |= outputs.levels
                buses.drive(now, *outputs)
            if pending or self.process.tick >= last:
                break
            if self._is_over or self.work > enough:
                self.has_ended, time = self._is_over, max(buses.time_of(self.process.tick), now)
                if self._is_over and not self.process.has_ended:
                    self.rests_from = self._changed_at
                break
            self._step()
        self._time = time
        buses.advance(time)
        return time

    def stop(self) -> None:
        """It moves only when it is run."""
        return

    def explain(self, time: int, is_used: bool) -> bool:
        return self._explain(self, time, is_used)

    def _step(self) -> None:
        process = self.process
        if not self._is_sent:
            self._send()
        began, changes = process.tick, process.receive()
        module = self.buses.simulation.module
        if self.buses.characters > module.columns * module.rows and not process.is_at_rest:
            self.work += (process.tick - began) / _MOST_TICKS_OF_REWRITING
        self._is_sent = False
        self._is_over = process.has_ended or (
            process.is_at_rest and self._is_last_word and not changes
        )
        self._pending += changes
        self.work += (len(changes) + 1) / _MOST_WORK
        if len(self.kept) < _CHANGES_KEPT:
            self.kept += changes
        self._outputs = changes[-1][1] if changes else self._outputs
        if not self._outputs.levels & self._enables:
            self._read_from = None
        if not (self._is_over or self._needs_answer()):
            self._send()  # it can work while we do

    def _needs_answer(self) -> bool:
        return bool(self._prompts & (self._outputs.levels | ~self._read))

    def _send(self) -> None:
        """The driver is given the bus as it will be at its next tick, for as long as that holds."""
        buses, port_map, tick = self.buses, self.start.port_map, self.process.tick
        now, stop = buses.time_of(tick), self._prompts
        due = [port_map.next_switch(now)]
        is_answered = self._needs_answer()
        if is_answered:
            stop |= self._controls * bool(self._outputs.levels & self._read)
            due += self._sense(tick)
        changes_at = min((each for each in due if each is not None), default=None)
        self._is_last_word = changes_at is None and (buses.is_settled or not self._prompts)
        last = buses.tick_of(min(now + STEP, changes_at or now + STEP)) - 1
        levels, driven, _ = self._outputs
        # What the driver puts out comes back on the input of a split line.
        answer = self._answer if is_answered else -1
        outside = answer & ~driven | levels if port_map.pins.fed else answer
        command = max(last - tick, 1), port_map.switches(now), outside, stop
        self.process.send(*command)
        self._is_sent = True
        if self._commands is not None and len(self._commands) < _COMMANDS_KEPT:
            self._commands.append(command)
            if (
                self._read_from == tick
                and not buses.simulation.pins & RS
                and (route := buses.route)
            ):
                flag, launcher = 1 << route.wiring["d7"], self.process.launcher
                found = unheeded_ticks(launcher, self.start, self._commands, self._enables, flag)
                self._unheeded, self._commands = found, None

    def _sense(self, tick: int) -> list[int | None]:
        """Bring the answer up to date, and give the times at which it may change by itself."""
        buses, soon = self.buses, self.buses.time_of(tick + 1)
        if self._read_from is not None and tick - self._read_from in self._unheeded:
            # It has what it came for, and that is what the log will say.
            return [buses.time_of(self._read_from + self._unheeded.stop + 1)]
        lines, levels = buses.sense(soon)
        self._answer, module = levels | ~lines, buses.simulation
        due = [buses.next_change(soon)]
        if module.read_bus() is not None and (route := buses.route) and not route.adapter:
            if self._read_from is None:
                enables = (route.wiring[pin] for pin in ("e", "e2") if pin in route.wiring)
                self._read_from, self._enables = tick, sum(1 << line for line in enables)
            if any(engine.busy() for engine in module.engines):
                due.append(module.edge_time(module.clocks + 1))
        return due
