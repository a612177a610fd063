"""A driver running against the module. Python hears only of the changes on its lines."""

from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path

from ..host import Host, Limits
from .process import Outputs, Process
from .start_up import STEP, Start, reset
from .timed_buses import TimedBuses

# Of changes and of commands. A clock that is far too fast may strobe on every tick.
_MOST_WORK = 150_000
_CHANGES_KEPT = 10_000
_WORK_A_CALL = 5000 / _MOST_WORK


class DriverHost(Host):
    """kept: the first changes, each with its tick. The very first is the lines after the reset.

    rests_from: when its lines last changed, once it is certain that they never will again.
    raised: the lines that have ever been high.
    explain: as `Host.explain`, given this host too.
    """

    def __init__(
        self,
        process: Process,
        buses: TimedBuses,
        start: Start,
        limits: Limits,
        explain: Callable[["DriverHost", int, bool], bool] = lambda host, time, is_used: is_used,
        files: Iterable[Path] = (),
    ) -> None:
        self.process, self._buses, self.start, self.limits = process, buses, start, limits
        self._explain, self._files = explain, files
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
        self._is_sent = self._is_last_word = self._is_over = False

    @property
    def buses(self) -> TimedBuses:
        return self._buses

    def run_until(self, time: int) -> int:
        buses, pending, enough = self._buses, self._pending, self.work + _WORK_A_CALL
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

    def files(self) -> Iterable[Path]:
        return self._files

    def _step(self) -> None:
        process = self.process
        if not self._is_sent:
            self._send()
        changes = process.receive()
        self._is_sent = False
        self._is_over = process.has_ended or (
            process.is_at_rest and self._is_last_word and not changes
        )
        self._pending += changes
        self.work += (len(changes) + 1) / _MOST_WORK
        if len(self.kept) < _CHANGES_KEPT:
            self.kept += changes
        self._outputs = changes[-1][1] if changes else self._outputs
        if not (self._is_over or self._needs_answer()):
            self._send()  # it can work while we do

    def _needs_answer(self) -> bool:
        return bool(self._prompts & (self._outputs.levels | ~self._read))

    def _send(self) -> None:
        """The driver is given the bus as it will be at its next tick, for as long as that holds."""
        buses, port_map, tick = self._buses, self.start.port_map, self.process.tick
        now, answer, stop = buses.time_of(tick), -1, self._prompts
        due = [port_map.next_switch(now)]
        if self._needs_answer():
            soon = buses.time_of(tick + 1)
            lines, levels = buses.sense(soon)
            answer = levels | ~lines
            stop |= self._controls * bool(self._outputs.levels & self._read)
            due.append(buses.next_change(soon))
            module = buses.simulation
            if module.read_bus() is not None and any(each.busy() for each in module.engines):
                due.append(module.edge_time(module.clocks + 1))
        changes_at = min((each for each in due if each is not None), default=None)
        self._is_last_word = changes_at is None and (buses.is_settled or not self._prompts)
        last = buses.tick_of(min(now + STEP, changes_at or now + STEP)) - 1
        levels, driven, _ = self._outputs
        # What the driver puts out comes back on the input of a split line.
        outside = answer & ~driven | levels if port_map.pins.fed else answer
        self.process.send(max(last - tick, 1), port_map.switches(now), outside, stop)
        self._is_sent = True
