"""A bounded look at what a capture's channels do, before any of them is known to be a pin."""

from collections.abc import Callable, Iterator, Sequence

from hd44780_sim.common.events import Progress
from hd44780_sim.common.pins import UNKNOWN_SHIFT, Change
from hd44780_sim.common.recording import Recording, Tap
from hd44780_sim.wiring.pinout import Line
from hd44780_sim.wiring.serial.lines import edge_counts

from .scene import Scene

_LINES_A_PASS = UNKNOWN_SHIFT
_LEVELS = (1 << _LINES_A_PASS) - 1
_MOST_PASSES = 3
_MOST_CHANGES = 20_000
_BUSY_EDGES = 400
# A sparse capture is offered before it ends: after so many of its blocks, if more has happened.
_BLOCKS_BETWEEN_LOOKS = 24
_FIRST_LOOK, _GROWTH, _MOST_EARLY_LOOKS = 24, 1.3, 4


class Survey:
    """Reads some lines at a time. A pass that is of no use makes room for the lines not yet seen.

    lines: those of this pass; the first is bit 0 of `activity`.
    kept: lines that every pass has. resolution: the recording's.
    is_paused: a live input has paused, and should not be waited for if this look will do.
    """

    def __init__(
        self, open_recording: Callable[[], Recording], lines: Sequence[Line], scene: Scene
    ) -> None:
        self._open, self._scene = open_recording, scene
        self._order = {line: at for at, line in enumerate(lines)}
        self._early_looks = 0
        self.kept: set[Line] = set()
        self.lines: list[Line] = []
        self.activity: list[Change] = []
        self.resolution = 0
        self.is_paused = False

    def looks(self) -> Iterator[bool]:
        """Pauses whenever `activity` is worth judging, and says whether that ends a pass."""
        pool = list(self._order)
        for _ in range(_MOST_PASSES):
            pool.sort(key=lambda line: line not in self.kept)
            unseen = pool[_LINES_A_PASS:]
            self.lines = sorted(pool[:_LINES_A_PASS], key=self._order.__getitem__)
            yield from self._read()
            yield True
            edges = edge_counts(self.activity, range(len(self.lines)))
            counts = {line: edges[at] for at, line in enumerate(self.lines)}
            busy = [line for line in counts if counts[line] > _BUSY_EDGES and line not in self.kept]
            if busy and len(self.activity) == _MOST_CHANGES:  # a clock has used up the pass
                pool = [line for line in pool if line not in busy]
                if len(pool) < 2:
                    return
            elif unseen:
                active = [line for line in counts if counts[line] > 1]
                pool = [*active[:16], *unseen, *(line for line in counts if line not in active)]
            else:
                return

    def _read(self) -> Iterator[bool]:
        recording = self._open()
        self.activity = activity = []
        before, blocks, enough = -1, 0, _FIRST_LOOK
        taps = [Tap(*line.wire, 1 << at) for at, line in enumerate(self.lines)]
        for time, word in recording.read(taps):
            if word != before:
                before = word
                activity.append((time, word & _LEVELS))
                if len(activity) == _MOST_CHANGES:
                    break
                continue
            self._scene.events.publish(Progress(None, recording.progress()))
            is_more = len(activity) >= enough
            blocks += is_more
            self.is_paused = is_more and self._scene.is_paused(time - activity[-1][0])
            is_due = blocks == _BLOCKS_BETWEEN_LOOKS and self._early_looks < _MOST_EARLY_LOOKS
            if self.is_paused or is_due:
                self._early_looks += 1
                blocks, enough = 0, int((1.05 if self.is_paused else _GROWTH) * len(activity))
                self.resolution = recording.resolution()
                yield False
        self.resolution = recording.resolution()
