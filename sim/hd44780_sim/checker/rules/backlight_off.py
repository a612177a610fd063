"""Text that nobody can see, because the host never lights it."""

from collections.abc import Iterator

from ...common.events import LightSwitchedOn, Settled
from ...common.findings import Breach
from . import Conclusions, Scene

RULE = "backlight-off"


def watch(scene: Scene) -> Conclusions:
    first_text: list[int] = []
    was_on = False

    def hear(event: Settled | LightSwitchedOn) -> None:
        nonlocal was_on
        if isinstance(event, LightSwitchedOn) or scene.is_lit():
            was_on = True
        elif not first_text:
            first_text.append(event.time)

    def conclusions(time: int) -> Iterator[Breach]:
        times = first_text or [screen.time for screen in scene.unsettled(time)]
        if times and not (was_on or scene.is_lit() or scene.has_errors):
            yield Breach(
                RULE,
                times[0],
                "The host writes text but keeps the backlight off, and a blue or black module "
                "shows nothing without it. Switch it on: most libraries have a backlight() call, "
                "and on the usual I²C backpack it is bit 3 of every byte.",
            )

    scene.events.subscribe(Settled, hear)
    scene.events.subscribe(LightSwitchedOn, hear)
    return conclusions
