"""One pass through a capture: the recording, the user's options, and the stimulus to fill in."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.adapters.naming import parse_backpack
from hd44780_sim.common.events import Events
from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.common.recording import Recording
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS
from hd44780_sim.wiring.serial.routes import Guess, Search

if TYPE_CHECKING:
    from hd44780_parts import Module

_PAUSE = 20 * MS


class CaptureOptions(NamedTuple):
    """What `open_input` was told."""

    pins: str | None
    from_power_on: bool
    grounded: bool
    backpack: str | None
    address: int | None
    events: Events


class Scene:
    """guess: the adapter that was chosen, if the capture is of the bus in front of one."""

    def __init__(self, recording: Recording, module: Module, options: CaptureOptions) -> None:
        self.recording, self.module, self.options = recording, module, options
        self.events = options.events
        self.stimulus = Stimulus((), source=recording.source, from_power_on=options.from_power_on)
        self.stimulus.notes, self.stimulus.progress = recording.notes, recording.progress
        backpack = parse_backpack(options.backpack) if options.backpack else None
        is_running = not options.from_power_on
        self.search = Search(options.address, backpack, module.controllers, is_running)
        self.guess: Guess | None = None
        self._caught_up = getattr(recording, "caught_up", None)

    def is_paused(self, quiet: int) -> bool:
        """Whether a live input has given all that it has, and its lines were quiet that long."""
        return bool(self._caught_up and quiet >= _PAUSE and self._caught_up())

    def latest_time(self, start: int) -> float:
        """Of a capture that starts then. A pipe's reader has a limit of its own."""
        return inf if self._caught_up else MAX_TIME + start * (not self.options.from_power_on)
