"""What a running program tells the rules that are only for programs, and cost others nothing."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ...common.events import Events

# More than the router holds back while it works out the wiring.
_MOST_AHEAD = 100_000


class ProgramOutput(NamedTuple):
    """An event: a thread changes a line or sends a byte. It may come well before its effect.

    thread: what tells it from the others, and its name.
    slack: time that it has taken without asking; the count starts again when it reads a clock.
    """

    time: int
    thread: tuple[int, str]
    slack: int


def once_a_program_runs(events: Events, begin: Callable[[], None]) -> None:
    def hear(_: ProgramOutput) -> None:
        events.unsubscribe(ProgramOutput, hear)
        begin()

    events.subscribe(ProgramOutput, hear)


class Outputs:
    """Finds the output behind each change of the pins. The times asked for must not go back."""

    def __init__(self, events: Events) -> None:
        self._ahead: deque[ProgramOutput] = deque(maxlen=_MOST_AHEAD)
        self._latest = ProgramOutput(0, (0, ""), 0)
        events.subscribe(ProgramOutput, self._ahead.append)

    def behind(self, time: int) -> ProgramOutput:
        while self._ahead and self._ahead[0].time <= time:
            self._latest = self._ahead.popleft()
        return self._latest
