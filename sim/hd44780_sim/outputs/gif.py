"""`--gif`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.events import Scanned
from . import Output

if TYPE_CHECKING:
    import argparse
    from pathlib import Path

    from ..glass.animation import Animation
    from ..simulation import Simulation
    from ..simulation.report import Report


def film(simulation: Simulation, contrast: float | None = None) -> Animation:
    """An animation that follows the simulation from now on, until it is full."""
    from ..glass.animation import Animation

    animation = Animation(simulation.module, simulation.clock_hz, contrast)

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
        self._animation = film(simulation, arguments.contrast)

    def write(self, report: Report) -> None:
        self.draft.write_bytes(self._animation.gif_bytes())
        self.notes += filter(None, [self._animation.note])


OUTPUT = Gif
