"""Two threads of a program that use the display at once."""

from ...common.events import PinsChanged, Transfer
from ...common.findings import Finding
from ...common.pins import DB, E2, RS, RW, E
from ..words import moment
from . import Scene
from .programs import Outputs, ProgramOutput

RULE = "interleaved-threads"

_BUS = DB | RS | RW | E | E2


def instead_of_its_effects(findings: list[Finding]) -> list[Finding]:
    """What goes wrong afterwards would only send the reader after faults that are not there."""
    since = next((finding.time for finding in findings if finding.rule == RULE), None)
    return [each for each in findings if since is None or each.time < since or each.rule == RULE]


def watch(scene: Scene) -> None:
    events, outputs = scene.events, Outputs(scene.events)
    threads: set[tuple[int, str]] = set()

    def count(output: ProgramOutput) -> None:
        threads.add(output.thread)
        if len(threads) > 1:
            events.unsubscribe(ProgramOutput, count)
            events.subscribe(Transfer, (judge := _Judge(scene, outputs)).hear)
            events.subscribe(PinsChanged, judge.change)

    events.subscribe(ProgramOutput, count)


class _Judge:
    """From the first rise of E to the end of a byte, only one thread may move the bus."""

    def __init__(self, scene: Scene, outputs: Outputs) -> None:
        self._tally, self._outputs = scene.tally, outputs
        self._pins: int | None = None
        self._owner: tuple[int, str] | None = None
        self._has_ended = False

    def hear(self, _: Transfer) -> None:
        self._has_ended = True

    def change(self, change: PinsChanged) -> None:
        time, pins = change
        before, self._pins = self._pins, pins
        if before is not None and (before ^ pins) & _BUS:
            owner, thread = self._owner, self._outputs.behind(time).thread
            if owner is None:
                # A PCF8574 wakes with E high, which is no thread's doing.
                self._owner = thread if pins & ~before & (E | E2) else None
            elif thread != owner:
                self._tally.add(RULE, time, lambda: _story(time, owner[1], thread[1]))
                self._owner = thread
        if self._has_ended:
            self._owner, self._has_ended = None, False


def _story(time: int, owner: str, intruder: str) -> str:
    return (
        f"At {moment(time)} the thread {intruder!r} used the bus while {owner!r} was part-way "
        "through a byte, so the chip got pieces of both. Hold one lock from setting the cursor to "
        "the end of the text, or let one thread do all the writing; a callback or an interrupt "
        "should only set a flag for it."
    )
