"""Listens to a run, and cuts what it hears into stretches. What can wait is left to `packing`."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from hd44780_sim.checker.reads import driven_byte
from hd44780_sim.checker.words import INSTRUCTION, STATUS_READ
from hd44780_sim.common.events import Clocked, I2cByte, PinsChanged, Transfer
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.instructions import INSTRUCTIONS
from hd44780_sim.common.pins import DARK, DB, DB_OE, DRIVEN_SHIFT, RST, RW, UNKNOWN_SHIFT
from hd44780_sim.common.units import edge_time
from hd44780_sim.glass.blink import BlinkClock

from ..log import REFUSED
from .packing import Packer
from .stretches import ANSWER, STATE_FIELDS, STEP_FIELDS, Stretch, Track
from .wordings import Wordings

if TYPE_CHECKING:
    from hd44780_sim.simulation import Simulation

# A browser unpacks a stretch between two frames, and compression gains little from longer ones.
STRETCH_STEPS = 1000
_STRETCH_CHANGES = 16 * STRETCH_STEPS
_SWITCHES = RST | DARK
_NO_PART_OF_A_WRITE = _SWITCHES | RW


class Recorder:
    """Make it before the run. It only ever looks: no engine is clocked or told anything."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, self._engines = simulation, simulation.engines
        self._wordings = Wordings(simulation.font)
        self._packer = Packer(simulation.module.look, self._wordings)
        self._waiting: deque[Stretch] = deque()  # for a controller to finish
        self._stretch = Stretch(0, [], [], [Track([0], []) for _ in self._engines])
        self._blink_clocks = [BlinkClock() for _ in self._engines]
        self._reset_edge = self._step_time = self._byte_time = self._controller = 0
        self._switches = 0
        self._room = 0  # how long the list of pins may get before it is looked at again
        self._is_reading = False
        events = simulation.events
        events.subscribe(PinsChanged, self._hear_pins)
        events.subscribe(Transfer, self._hear_transfer)
        events.subscribe(I2cByte, self._hear_byte)
        events.subscribe(Breach, self._hear_breach)

    def finish(self) -> Packer:
        """Pack the rest, once the simulation has finished."""
        if not self._stretch.pins:
            self._hear_pins(PinsChanged(0, self._simulation.pins))
        self._note_light(self._byte_time)
        self._cut(max(self._simulation.time, self._byte_time))
        return self._packer

    def close(self) -> None:
        self._packer.spool.close()

    def _hear_pins(self, change: PinsChanged) -> None:
        changes = self._stretch.pins
        changes += change
        if change[1] & _NO_PART_OF_A_WRITE != self._switches or len(changes) > self._room:
            self._look_closer(*change)

    def _look_closer(self, time: int, pins: int) -> None:
        stretch, moved = self._stretch, (pins ^ self._switches) & _SWITCHES
        self._switches = pins & _SWITCHES
        if not stretch.tracks[0].blinks:
            stretch.start = self._step_time = time
            self._byte_time = stretch.traffic[-1].time if stretch.traffic else time
            self._note_light(time)
            for track in stretch.tracks:
                track.times[0] = time
            self._restart_blinks(time)
        if moved & DARK:
            self._note_light(time)
        if moved & RST:
            self._hear_reset(time, bool(pins & RST))
        if pins & RW or self._is_reading:
            self._follow_read(time, pins)
        self._room = 2 * _STRETCH_CHANGES
        if len(stretch.steps) >= STEP_FIELDS * STRETCH_STEPS or len(stretch.pins) > self._room:
            self._cut(max(time, self._byte_time))
        if self._is_reading:
            self._room = 0

    def _follow_read(self, time: int, pins: int) -> None:
        """Put the chip's answer on the lines that the host has let go."""
        simulation = self._simulation
        byte = driven_byte(self._engines) if simulation.stimulus.knows_driver else None
        if self._is_reading:
            simulation.events.unsubscribe(Clocked, self._hear_clocks)
        self._is_reading = byte is not None
        if byte is not None:
            self._stretch.pins[-1] = _with_answer(pins, byte)
            if any(engine.busy() for engine in self._engines):  # an idle chip's answer stands
                simulation.events.subscribe(Clocked, self._hear_clocks)

    def _hear_clocks(self, clocked: Clocked) -> None:
        simulation, changes = self._simulation, self._stretch.pins
        buses = [samples.bus for samples in clocked.controllers if samples.bus[0] & DB_OE]
        for bus in buses[:1]:
            first_edge = simulation.clocks - len(bus) + 1
            for at in sorted(map(bus.index, set(bus))):
                if (pins := _with_answer(simulation.pins, bus[at])) != changes[-1]:
                    time = min(simulation.edge_time(first_edge + at), simulation.time)
                    changes += max(time, changes[-2]), pins
        if not any(engine.busy() for engine in self._engines):
            simulation.events.unsubscribe(Clocked, self._hear_clocks)

    def _hear_byte(self, item: I2cByte) -> None:
        stretch = self._stretch
        stretch.traffic.append(item)
        if stretch.pins:
            # A light's new colour is set after the byte that caused it has been announced.
            self._note_light(self._byte_time)
            self._byte_time = item.time
            if len(stretch.traffic) >= _STRETCH_CHANGES:
                self._cut(max(item.time, stretch.pins[-2]))

    def _note_light(self, time: int) -> None:
        lights, light = self._stretch.lights, self._simulation.light
        if not lights or light != lights[-1][1]:
            lights.append((max(time, lights[-1][0]) if lights else time, light))

    def _hear_transfer(self, transfer: Transfer) -> None:
        time, controller, kind, byte, fate, is_half, place = transfer
        before = self._engines[controller].state()
        wording = self._wordings.of_transfer(
            controller, kind, byte, fate, is_half,
            before.counter, before.in_cgram, before.two_lines, before.eight_bit,
        )  # fmt: skip
        if time < self._step_time:  # a refused half is announced late
            time = self._step_time
        self._step_time, self._controller = time, controller
        steps, repeats, lasts = self._stretch.steps, 1, 0
        if fate in REFUSED:
            lasts = 0 if is_half else self._simulation.time - time
        elif kind == STATUS_READ:
            if steps[-4:-2] == [wording, place]:
                first, _, _, earlier, _ = steps[-STEP_FIELDS:]
                del steps[-STEP_FIELDS:]
                time, repeats, lasts = first, earlier + 1, time - first
        elif not self._switches & RST:
            track = self._stretch.tracks[controller]
            track.states += before
            track.times.append(time)
            if kind == INSTRUCTION and (mode := INSTRUCTIONS[byte]).two_lines is not None:
                tick = self._simulation.clocks - self._reset_edge
                self._blink_clocks[controller].set_mode(tick, mode.two_lines, bool(mode.tall_font))
                track.blinks.append(self._blink(controller, time))
        steps += time, wording, place, repeats, lasts
        if len(steps) >= STEP_FIELDS * STRETCH_STEPS:
            self._room = 0

    def _hear_reset(self, time: int, is_high: bool) -> None:
        self._step_time = time
        if not is_high:
            self._reset_edge = self._simulation.clocks
            self._restart_blinks(time)
            return
        for controller, track in enumerate(self._stretch.tracks):
            track.states += self._engines[controller].state()
            track.times.append(time)
            self._stretch.steps += time, self._wordings.of_reset(controller), None, 1, 0

    def _restart_blinks(self, time: int) -> None:
        for controller, track in enumerate(self._stretch.tracks):
            state = self._engines[controller].state()
            self._blink_clocks[controller] = BlinkClock()
            self._blink_clocks[controller].set_mode(0, state.two_lines, state.tall_font)
            track.blinks.append(self._blink(controller, time))

    def _blink(self, controller: int, time: int) -> tuple[int, int, int]:
        simulation, (start, spell) = self._simulation, self._blink_clocks[controller].spell()
        lit = simulation.edge_time(self._reset_edge + start)
        return time, lit, edge_time(spell, simulation.clock_hz)

    def _hear_breach(self, breach: Breach) -> None:
        self._stretch.breaches += breach.rule, breach.time, self._controller
        self._stretch.breaches += breach.interval or (breach.time, breach.time, -1)

    def _cut(self, time: int) -> None:
        ended = self._stretch
        ended.end = time
        self._waiting.append(ended)
        tracks = []
        for controller, engine in enumerate(self._engines):
            track = ended.tracks[controller]
            tracks.append(Track(track.times[-1:], [self._blink(controller, time)]))
            if not engine.busy() and not self._switches & RST:
                track.states += engine.state()
            # The state that earlier stretches wait for is the first of this one.
            for earlier in self._waiting:
                if earlier is not ended and not earlier.tracks[controller].is_complete:
                    earlier.tracks[controller].states += track.states[:STATE_FIELDS]
        self._stretch = Stretch(time, ended.pins[-2:], ended.lights[-1:], tracks)
        while self._waiting and all(track.is_complete for track in self._waiting[0].tracks):
            self._packer.pack(self._waiting.popleft())


def _with_answer(pins: int, byte: int) -> int:
    released = DB & ~(pins >> DRIVEN_SHIFT)
    known = pins & ~released & ~(released << UNKNOWN_SHIFT)
    return known | byte & released | released << DRIVEN_SHIFT | ANSWER
