"""One controller's state after each transfer, read from its engine when the work is done."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hd44780_sim.common.units import edge_time
from hd44780_sim.glass.preview import BlinkClock

from .stretches import Snapshot

if TYPE_CHECKING:
    from hd44780_sim.common.engine import Engine
    from hd44780_sim.simulation import Simulation


class Follower:
    """It only ever looks: the engine is neither clocked nor told anything."""

    def __init__(self, simulation: Simulation, engine: Engine) -> None:
        self._simulation, self.engine = simulation, engine
        self._blink_clock = BlinkClock()
        self._reset_edge = 0
        self.expect(0)

    def expect(self, time: int) -> Snapshot:
        """The controller has been given work, whose outcome is to be shown from `time`."""
        self.latest = Snapshot(time)
        self._edge = self._simulation.clocks
        return self.latest

    def leave_reset(self) -> None:
        self._blink_clock = BlinkClock()
        self._edge = self._reset_edge = self._simulation.clocks

    def settle(self) -> None:
        """Take the engine's state as the outcome, unless that is known already."""
        snapshot, simulation = self.latest, self._simulation
        if snapshot.state:
            return
        snapshot.state = self.engine.state()
        if blink := self._blink_clock.follow(self._edge - self._reset_edge, snapshot.state):
            start = simulation.edge_time(self._reset_edge + blink.start)
            snapshot.blink = start, edge_time(blink.spell, simulation.clock_hz)
