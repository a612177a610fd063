"""Listens to a run, and cuts what it hears into stretches."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from hd44780_sim.checker.words import DATA_WRITE, INSTRUCTION, STATUS_READ
from hd44780_sim.common.events import Fate, I2cByte, PinsChanged, Transfer
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import DARK, RST

from ..log import in_words
from .follower import Follower
from .stretches import ALL_CELLS, CGRAM_TARGET, NO_TARGET, Spool, Step, Stretch

if TYPE_CHECKING:
    from hd44780_sim.common.engine import ChipState
    from hd44780_sim.common.pins import Light
    from hd44780_sim.simulation import Simulation

# A browser unpacks a stretch between two frames, and compression gains little from longer ones.
STRETCH_STEPS = 1000
_STRETCH_CHANGES = 16 * STRETCH_STEPS
_CLEAR = 0x01


def _target(transfer: Transfer, before: ChipState) -> int:
    if transfer.kind == DATA_WRITE:
        return before.counter + CGRAM_TARGET * before.in_cgram
    return ALL_CELLS if transfer.kind == INSTRUCTION and transfer.byte == _CLEAR else NO_TARGET


class Recorder:
    """Make it before the run."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._followers = [Follower(simulation, engine) for engine in simulation.engines]
        self._spool = Spool()
        self._waiting: deque[Stretch] = deque()  # for a controller to finish
        self._stretch = Stretch(0, [], [], [[each.latest] for each in self._followers])
        self._pins = 0
        self._light: Light | None = None
        self._time: int | None = None  # of the latest change or byte
        self._step_time = 0
        events = simulation.events
        events.subscribe(PinsChanged, self._hear_pins)
        events.subscribe(Transfer, self._hear_transfer)
        events.subscribe(I2cByte, self._hear_byte)
        events.subscribe(Breach, self._hear_breach)

    def finish(self) -> Spool:
        """The whole run, once the simulation has finished."""
        if not self._stretch.pins:
            self._hear_pins(PinsChanged(0, self._simulation.pins))
        self._note_light(self._time or 0)
        self._cut(max(self._simulation.time, self._time or 0))
        return self._spool

    def close(self) -> None:
        self._spool.close()

    def _hear_pins(self, change: PinsChanged) -> None:
        time, pins = change
        stretch, changed = self._stretch, pins ^ self._pins
        if not stretch.pins:
            self._begin(time)
        elif not changed:
            return
        stretch.pins.append((time, pins))
        self._pins = pins
        if changed & RST:
            self._hear_reset(time, bool(pins & RST))
        self._pass(time, is_switch=bool(changed & DARK))

    def _begin(self, time: int) -> None:
        self._stretch.start = self._step_time = time
        for follower in self._followers:
            follower.latest.time = time

    def _hear_byte(self, item: I2cByte) -> None:
        self._stretch.traffic.append(item)
        self._pass(item.time, is_switch=False)

    def _pass(self, time: int, *, is_switch: bool) -> None:
        # A light's new colour is set after the byte that caused it has been announced.
        self._note_light(time if is_switch or self._time is None else self._time)
        self._time = time = time if self._time is None else max(time, self._time)
        stretch = self._stretch
        is_full = len(stretch.steps) >= STRETCH_STEPS or stretch.changes >= _STRETCH_CHANGES
        if is_full and stretch.pins:
            self._cut(time)

    def _note_light(self, time: int) -> None:
        if (light := self._simulation.light) != self._light:
            self._light = light
            self._stretch.lights.append((time, light))

    def _hear_transfer(self, transfer: Transfer) -> None:
        follower = self._followers[transfer.controller]
        before = follower.engine.state()
        is_refused = transfer.fate in (Fate.LOST, Fate.IGNORED)
        strobes = 1 if before.eight_bit or transfer.is_half else -2 if is_refused else 2
        self._step_time = time = max(transfer.time, self._step_time)
        target = NO_TARGET if is_refused else _target(transfer, before)
        words = in_words(transfer, self._simulation)
        step = Step(time, transfer.controller, *words, transfer.place, strobes, target, is_refused)
        if transfer.kind == STATUS_READ:
            self._add_poll(step)
            return
        self._stretch.steps.append(step)
        if not is_refused and not self._pins & RST:
            follower.settle()
            self._stretch.snapshots[transfer.controller].append(follower.expect(time))

    def _add_poll(self, poll: Step) -> None:
        steps = self._stretch.steps
        if steps and poll._replace(time=0) == steps[-1]._replace(time=0, repeats=1, lasts=0):
            first = steps.pop()
            poll = first._replace(repeats=first.repeats + 1, lasts=poll.time - first.time)
        steps.append(poll)

    def _hear_reset(self, time: int, is_high: bool) -> None:
        self._step_time = time
        for controller, follower in enumerate(self._followers):
            if is_high:
                follower.settle()
                self._stretch.snapshots[controller].append(follower.expect(time))
                step = Step(time, controller, "reset", "--", "Reset by rst", target=ALL_CELLS)
                self._stretch.steps.append(step)
            else:
                follower.leave_reset()

    def _hear_breach(self, breach: Breach) -> None:
        self._stretch.breaches.append((breach.rule, breach.time, breach.interval))

    def _cut(self, time: int) -> None:
        ended = self._stretch
        ended.end = time
        self._waiting.append(ended)
        snapshots = [[follower.latest] for follower in self._followers]
        self._stretch = Stretch(time, ended.pins[-1:], ended.lights[-1:], snapshots)
        for follower in self._followers:
            if not follower.engine.busy() and not self._pins & RST:
                follower.settle()
        while self._waiting and self._waiting[0].is_complete:
            self._spool.add(self._waiting.popleft())
