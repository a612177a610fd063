"""The start of a module's traffic, ready to be read under other wirings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, RS, RW, UNKNOWN_SHIFT, Change, E

from ..judge import Choice, Judge
from ..protocol import Evidence
from ..strobes import Edges

# A line is the number of its bit among the pins.
RS_LINE, RW_LINE, E_LINE = (pin.bit_length() - 1 for pin in (RS, RW, E))


class Suspect(NamedTuple):
    """A fault that would explain the traffic.

    claim: the fault, as a clause. cure: sentences on what to do.
    gain, text_gain: the bits that it adds to the protocol's evidence, and to the look of the text.
    holds: given the fault, the protocol holds.
    mend: gives the changes as they would have been, if that can be known.
    still: pins of which the claim says that they never change.
    sources: for lines that are crossed, the line that has each pin's signal.
    """

    rule: str
    claim: str
    cure: str
    gain: float
    text_gain: float = 0
    holds: bool = True
    mend: Callable[[], list[Change]] | None = None
    still: int = 0
    sources: Mapping[int, int] = {}

    @property
    def score(self) -> float:
        return self.gain + self.text_gain

    @property
    def is_exact(self) -> bool:
        """Whether `mend` makes up nothing. The levels of a stuck RS can only be guessed."""
        return self.still != RS

    @property
    def is_lost(self) -> bool:
        """One data line never moves. Its bits cannot be had again, so the traffic may stay odd."""
        return (self.still & DB).bit_count() == 1

    @property
    def is_narrow(self) -> bool:
        """With DB3-0 missing, the chip never leaves its state after power-on."""
        return self.still.bit_count() > 1


class Bus:
    """lines: those of RS, R/W, E and the data that are in the capture.

    judge, choice, found: with the pins as they are named.
    """

    def __init__(self, changes: Sequence[Change], wired: int, resolution: int = 0) -> None:
        self.changes, self.wired = changes, wired
        self.lines = [line for line in range(E_LINE + 1) if wired >> line & 1]
        self.widths = (4, 8) if wired & DB == DB else (4,)
        self.edges = Edges(changes, self.lines, resolution=resolution)
        self._judges: dict[int, Judge] = {}
        self.judge, self.choice, self.found = self.read_as({})

    @cached_property
    def every_strobe(self) -> Judge:
        """With none left out, so that they can be matched with the changes again."""
        falls = self.edges.falls(E_LINE)
        strobes = [self.edges.strobe(E_LINE, falls, number) for number in range(len(falls))]
        return Judge(strobes, range(E_LINE + 1))

    def choices(self, judge: Judge, sources: Mapping[int, int]) -> Iterator[Choice]:
        """Each way to group the strobes, with the pins in `sources` taken from other lines."""
        line = [sources.get(pin, pin) for pin in range(E_LINE + 1)]
        for width in self.widths:
            yield from judge.choices(line[RS_LINE], line[RW_LINE], (*line[8 - width : 8],)[::-1])

    def read_as(self, sources: Mapping[int, int]) -> tuple[Judge, Choice, Evidence]:
        """The best of those. A read for which the host set the data lines counts against it."""
        enable = sources.get(E_LINE, E_LINE)
        if enable not in self._judges:
            lines = range(E_LINE + 1)
            self._judges[enable] = Judge(self.edges.strobes(enable, lines, RW_LINE), lines)
        judge = self._judges[enable]
        choice = max(self.choices(judge, sources), key=judge.score)
        return judge, choice, judge.protocol(choice).plus(judge.against_reads(choice))

    def gains(self, found: Evidence) -> tuple[float, float, bool]:
        """A suspect's `gain`, `text_gain` and `holds`, if that is the evidence given the fault."""
        looks = self.judge.looks
        return found.bits - self.found.bits, looks(found) - looks(self.found), found.holds

    def is_still(self, line: int) -> bool:
        """A line may settle as the host boots, before its first strobe that is not a stray one."""
        falls, places = self.edges.falls(E_LINE), self.edges.places.get(line, [])
        if line == E_LINE or len(falls) < 2:
            return len(places) < 2
        is_stray = self.changes[0][1] >> E_LINE & 1 and falls[0] == self.edges.places[E_LINE][0]
        return not places or (places[-1] < falls[is_stray] and len(places) < 3)

    def rewired(self, sources: Mapping[int, int]) -> list[Change]:
        def move(pins: int) -> int:
            moved = pins
            for pin, line in sources.items():
                is_data = max(pin, line) < RS_LINE
                for shift in (0, UNKNOWN_SHIFT, *[DRIVEN_SHIFT] * is_data):
                    moved = moved & ~(1 << pin + shift) | (pins >> line + shift & 1) << pin + shift
            return moved

        moved = {pins: move(pins) for pins in {pins for _, pins in self.changes}}
        return [(time, moved[pins]) for time, pins in self.changes]

    def with_levels(self, mask: int, levels: Sequence[int]) -> list[Change]:
        """The changes with new levels on those pins, one for each strobe, set in good time."""
        falls = self.edges.falls(E_LINE)
        following = dict(zip(falls, levels[1:], strict=False))
        level, changes = levels[0], []
        for index, (time, pins) in enumerate(self.changes):
            changes.append((time, pins & ~mask | level))
            if index in following:
                level = following[index]
                changes.append(((time + self.changes[index + 1][0]) // 2, pins & ~mask | level))
        return changes
