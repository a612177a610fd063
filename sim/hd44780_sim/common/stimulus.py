"""What every input becomes, whether it was a script, a capture or a program."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import TypeAlias

from .findings import Breach, Doubt, Finding
from .pins import DB, RS, RW, Change, Colour, E

Review: TypeAlias = Callable[[list[Finding]], list[Finding]]


class Stage(Enum):
    """Findings are reviewed in this order, from the module outwards. A deeper cause comes later."""

    ADAPTER = auto()  # drops the rules that do not apply behind its chip
    WIRING = auto()  # crossed, stuck or missing lines
    SIGNAL = auto()  # voltages, and faults of a serial bus
    HOST = auto()  # what is known of the program that ran


class Stimulus:
    """Timed pin changes, and what is known about how they were obtained.

    changes: in time order, made as they are asked for, and good for one pass. The first gives the
        starting levels, so it is no edge. The last marks the end, and may repeat the levels.
        Times are the input's own, and may be negative.
    source: what to call the input in a message.
    from_power_on: time zero is power-on. Otherwise the chip was long awake at the first change.
    resolution: ps between samples, or 0 if times are exact. Final only once `changes` is spent.
    wired: the pins that the input really has. The others stand at a fixed level.
    knows_driver: contention can be seen, because the changes say who drives DB.
    prelude: for an input that starts in mid-run, changes from power-on that bring the chip to the
        state assumed. They are not the host's, so they are neither checked nor logged.
    assumed: that state, in words, or None if the input has a start-up of its own.
    repaired_at: when a start-up begins that repairs whatever the traffic before it did wrong.
    notes: what the reader decided and the user should know.
    progress: how much of the input has been read, from 0 to 1.
    breaches: what the source itself has found, which the pins do not show.
    doubt: asked whenever findings are; gives what keeps the source from a verdict, if anything.
    has_failed: the host crashed, or never used the display.
    is_cut: the input was stopped, and may have been in the middle of a screen.
    unchecked: the rules that the source knows it cannot judge.
    locate: the place in the host's source for the change at a time, which is a recent one.
    cites_places: the findings name those places too.
    colour: of the backlight, as the changes played so far have set it; None for the module's own.
    """

    def __init__(
        self,
        changes: Iterable[Change],
        *,
        source: str,
        from_power_on: bool = True,
        resolution: int = 0,
        wired: int = DB | RS | RW | E,
        knows_driver: bool = True,
    ) -> None:
        self.changes = changes
        self.source = source
        self.from_power_on = from_power_on
        self.resolution = resolution
        self.wired = wired
        self.knows_driver = knows_driver
        self.prelude: Sequence[Change] = ()
        self.assumed: str | None = None
        self.repaired_at: int | None = None
        self.notes: list[str] = []
        self.progress: Callable[[], float] = lambda: 0.0
        self.breaches: list[Breach] = []
        self.doubt: Callable[[], Doubt | None] = lambda: None
        self.has_failed = self.is_cut = False
        self.unchecked: set[str] = set()
        self.locate: Callable[[int], str | None] = lambda time: None
        self.cites_places = False
        self.colour: Colour | None = None
        self._reviews: dict[Stage, list[Review]] = {stage: [] for stage in Stage}

    def add_review(self, stage: Stage, review: Review) -> None:
        """Have the findings changed: a cause put first, say, and what follows from it left out."""
        self._reviews[stage].append(review)

    def reviewed(self, findings: list[Finding]) -> list[Finding]:
        for reviews in self._reviews.values():
            for review in reviews:
                findings = review(findings)
        return findings
