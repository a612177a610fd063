"""`--gif`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.events import Scanned
from . import Output

if TYPE_CHECKING:
    from collections.abc import Callable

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

    def start(self) -> None:
        self._animation = film(self.simulation, self.file.write, self.arguments.contrast)

    def finish(self, report: Report) -> None:
        self._animation.finish()
        self.notes += filter(None, [self._animation.note])


OUTPUT = Gif
