"""Clear in a loop, which blanks the glass too often for the text to stand."""

from collections.abc import Iterator

from ...common.events import Cleared
from ...common.findings import Breach
from ...common.units import MS
from ..words import moment, span
from . import Conclusions, Scene

RULE = "flicker"

_LONGEST_PERIOD, _FEWEST_IN_A_ROW = 125 * MS, 8


def watch(scene: Scene) -> Conclusions:
    run: list[int] = []  # the first such run, or the one that may become it

    def hear(clear: Cleared) -> None:
        if len(run) < _FEWEST_IN_A_ROW and not clear.controller:
            if run and clear.time - run[-1] > _LONGEST_PERIOD:
                run.clear()
            run.append(clear.time)

    def conclusions(_: int) -> Iterator[Breach]:
        if len(run) == _FEWEST_IN_A_ROW and not scene.has_errors:
            yield Breach(
                RULE,
                run[0],
                f"From {moment(run[0])} the host sends Clear every "
                f"{span((run[-1] - run[0]) // (len(run) - 1))} and writes the text again, so a "
                "real display would flicker or look faint. Clear once, then write over the old "
                "text and pad it with spaces.",
            )

    scene.events.subscribe(Cleared, hear)
    return conclusions
