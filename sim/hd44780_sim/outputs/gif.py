"""`--gif`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.events import Scanned
from . import Output
from .stream import Stream

if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable
    from pathlib import Path

    from ..glass.animation import Animation
    from ..simulation import Simulation
    from ..simulation.report import Report


def film(
    simulation: Simulation, write: Callable[[bytes], object], contrast: float | None = None
) -> Animation:
    """An animation that follows the simulation from now on, until it is full."""
    from ..glass.animation import Animation

    animation = Animation(simulation.module, simulation.clock_hz, write, contrast)

    def shoot(scanned: Scanned) -> None:
        animation.feed(scanned.controllers, simulation.light)
        if animation.full:
            simulation.events.unsubscribe(Scanned, shoot)

    simulation.events.subscribe(Scanned, shoot)
    return animation


class Gif(Output):
    help = "write an animation of the run"

    def __init__(self, simulation: Simulation, arguments: argparse.Namespace, draft: Path) -> None:
        super().__init__(simulation, arguments, draft)
        self._file = Stream(draft.open("wb"))
        self._animation = film(simulation, self._file.write, arguments.contrast)

    def write(self, report: Report) -> None:
        self._animation.finish()
        self._file.flush()
        self.notes += filter(None, [self._animation.note])

    def close(self) -> None:
        self._file.close()


OUTPUT = Gif
