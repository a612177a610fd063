"""The ways to read the other lines, given one as E, and which of them the protocol allows."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from ..adapters.wires import Wiring
from .judge import Choice, Judge
from .protocol import MARGIN, MUCH, SOME, WAKE_UPS, Evidence
from .search import climb, first_choices
from .strobes import Edges
from .tie_breaks import TieBreaks

_AMPLE = 20.0  # bits: it is a display's bus, even with no start-up
_MOST_LINES, _MOST_IDLE = 24, 8
_DATA_PINS = tuple(f"d{bit}" for bit in reversed(range(8)))


class Reading(NamedTuple):
    """proof: the protocol's evidence. score: that and the tie-breaks together."""

    bus: "Strobed"
    choice: Choice
    found: Evidence
    proof: float
    score: float
    is_likely: bool

    @property
    def wiring(self) -> Wiring:
        return self.bus.wiring(self.choice)

    @property
    def writes(self) -> tuple[tuple[int, int], ...]:
        return tuple(self.bus.judge.writes(self.choice))

    @property
    def is_sensible(self) -> bool:
        """It may be a display's bus. Some choice of lines makes a little sense of anything."""
        bits, against, starts_up, text, _ = self.found
        if (starts_up and self.proof > 2 * MARGIN + 2) or self._is_ample:
            return True
        opening = [code for _, code in self.writes]
        is_waking = not (text or against) and bits > MARGIN and len(opening) <= 4
        return is_waking and self.proof == bits and bool({*opening[:2]} & {*WAKE_UPS, 0x28})

    @property
    def holds(self) -> bool:
        """There is enough to tell, and little against it."""
        _, against, starts_up, text, _ = self.found
        is_enough = (starts_up and self.is_sensible) or self._is_ample
        # A start-up on four lines settles them all. On eight, a fault may pass for another wiring.
        least = -2 * MARGIN if self.is_likely or len(self.choice.data) == 4 else -MUCH
        return is_enough and self.found.holds and against > (least if text else -SOME)

    @property
    def is_flawless(self) -> bool:
        return self.found.starts_up and bool(self.found.text) and not self.found.against

    @property
    def _is_ample(self) -> bool:
        is_believed = self.is_likely and not self.found.against
        return (
            self.score >= (2 * MARGIN if is_believed else _AMPLE)
            and len({*self.found.text}) > (1 if is_believed else 2)
            and self.found.against > -1.5 * MARGIN
        )


def allowed(readings: Sequence[Reading]) -> list[Reading]:
    """Best first. Nothing outweighs a start-up, nor a wiring that was named and fits as well."""
    ranked = sorted(readings, key=lambda each: -each.score)
    if not ranked:
        return []
    surest = max(ranked, key=lambda each: each.proof)
    fitting = [each for each in ranked if each.proof > surest.proof - MARGIN]
    # On eight lines, text that is misread as instructions can pile up more proof than the truth.
    sound = fitting + ranked[:1] * ranked[0].found.holds
    believed = (it for it in ranked if it.is_likely and (it.is_flawless or it in sound))
    if named := [it for it in believed if it.is_sensible]:
        return named
    if not surest.found.starts_up:
        return ranked
    # A driver's own mistakes may make a wrong wiring seem the better.
    least = fitting[0].score if fitting[0].found.against > -SOME else -inf
    return fitting + [it for it in ranked if it.score > least and it.proof <= surest.proof - MARGIN]


class Strobed:
    """The lines that one E strobes. The arguments are as for `infer_wiring`."""

    def __init__(
        self, edges: Edges, enable: int, known: Wiring, likely: Sequence[Wiring], program: bytes
    ) -> None:
        self.enable, self._known = enable, known
        self._any_rw = -4.0 if edges.may_let_go(enable) else -30.0
        beside = edges.lines_beside(enable, known.values())
        self.judge = judge = Judge(edges.strobes(enable, beside, known.get("rw")), beside)
        free = [line for line in beside if line not in known.values()]
        idle = [line for line in free if not judge.varies(line)]
        kept = {*[line for line in free if line not in idle][:_MOST_LINES], *idle[:_MOST_IDLE]}
        kept.update(line for wiring in likely for line in wiring.values())
        self.free = [line for line in free if line in kept]
        self._likely = {
            choice: wiring
            for wiring in reversed(likely)
            if enable in (wiring.get("e"), wiring.get("e2")) and known.items() <= wiring.items()
            for choice in self._choices_of(wiring)
        }
        self._vectors = [_data_of(wiring) for wiring in likely if "e" not in wiring]
        self._tie_breaks = TieBreaks(judge, edges, known | {"e": enable}, self.free, program)
        self.read = cache(self._read)

    def readings(self, *seeds: Choice) -> list[Reading]:
        def promise(choice: Choice) -> float:
            return (self.read(choice).proof + self.read(choice).score) / 2

        judge, free, known = self.judge, self.free, self._known
        named = [self.read(choice) for choice in self._likely]
        if sure := [it for it in named if it.is_flawless]:
            return allowed(sure)
        found = [*self._likely, *seeds]
        low = sum(pin in known for pin in _DATA_PINS[4:])
        unknown = sum(pin not in known for pin in ("rs", *_DATA_PINS))
        for width in [4] * (low in (0, 4)) + [8] * (len(free) >= unknown):
            # Little traffic can mislead the search, so data on neighbouring lines is always tried.
            runs = [(*free[at : at + width],)[::-1] for at in range(len(free) - width + 1)]
            runs += [data for data in self._vectors if len(data) == width and {*data} <= {*free}]
            runs *= not known.keys() & {*_DATA_PINS}
            found += first_choices(judge, free, known, width, runs, promise)
        return allowed([self.read(each) for each in climb(judge, found, free, promise)])

    def _read(self, choice: Choice) -> Reading:
        found = self.judge.protocol(choice)
        proof = found.bits
        if choice.rw is not None and "rw" not in self._known:  # any odd write may pass for a read
            proof += self._any_rw + self.judge.against_reads(choice)
        is_likely = choice in self._likely or choice.data in self._vectors
        score = proof + self._tie_breaks.bits(choice) + MARGIN * is_likely
        return Reading(self, choice, found, proof, score, is_likely)

    def _choices_of(self, wiring: Wiring) -> Iterator[Choice]:
        columns, data = self.judge.columns, _data_of(wiring)
        rs, rw = wiring.get("rs"), wiring.get("rw")
        if rw not in columns or not (1 in columns[rw] or "rw" in self._known):
            rw = None
        if data and rs in columns and all(line in columns for line in data):
            yield from self.judge.choices(rs, rw, data)

    def wiring(self, choice: Choice) -> Wiring:
        if choice in self._likely:
            return dict(self._likely[choice])
        wiring = {"rs": choice.rs, "e": self.enable}
        if choice.rw is not None:
            wiring["rw"] = choice.rw
        return wiring | dict(zip(_DATA_PINS, choice.data, strict=False)) | self._known


def _data_of(wiring: Wiring) -> tuple[int, ...]:
    return tuple(wiring[pin] for pin in _DATA_PINS if pin in wiring)
