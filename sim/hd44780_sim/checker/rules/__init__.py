"""Rules that need only the stream of events. Each module here has a function `watch`.

`watch(scene)` subscribes to what it needs and calls `scene.tally.add` for a breach. It may give a
function that is asked for more, whenever the input might end at the time given to it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..catalogue import RULES

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ...common.engine import Engine
    from ...common.events import Events, Settled
    from ...common.findings import Breach
    from ..tally import Tally

Conclusions: TypeAlias = Callable[[int], Iterable["Breach"]]


class Scene(NamedTuple):
    """What a rule may look at."""

    module: Module
    font: Font
    engines: Sequence[Engine]
    events: Events
    tally: Tally
    unsettled: Callable[[int], list[Settled]]  # the last screens, were the input to end then
    is_lit: Callable[[], bool]

    @property
    def has_errors(self) -> bool:
        """After one, what the chip holds says little about what the host meant."""
        return any(RULES[breach.rule] == "error" for breach in self.tally.breaches(()))
