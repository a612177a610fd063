"""Which line is which, worked out from their activity alone.

Each line that may be E is tried in turn. For its strobes, the other lines are given the parts
under which the protocol holds. Among those that it allows, a wiring that the user or the host has
named is believed. Otherwise the order of the lines, the program's strings and the look of the text
may break the tie, by a wide margin; and what they leave open is given as rivals.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from math import factorial, inf, log2
from typing import NamedTuple

from ..adapters.wires import Wiring
from ..common.pins import Change
from .judge import Choice, Judge
from .protocol import SOME, WAKE_UPS, Evidence
from .search import choices_in_order, climb, first_choices
from .strobes import Edges
from .text import runs_in

# In bits of evidence.
MARGIN = 7.0  # a lead that settles something
SENSIBLE = 20.0  # it is a display's bus, even with no start-up
_ANY_RW, _DRIVEN_READS = -4.0, -30.0  # a host that never lets the data lines go hardly reads

_ENABLES_TRIED = 4
_MOST_LINES, _MOST_IDLE = 24, 8
_MOST_RIVALS = 6
_STROBES_WITHOUT_READS = 400
_DATA_PINS = tuple(f"d{bit}" for bit in reversed(range(8)))


class Inference(NamedTuple):
    """What the activity says.

    best: None if this does not look like an LCD bus, so far.
    rivals: others that fit about as well, and under which other bytes are written.
    is_sure: more activity is very unlikely to change `best`, R/W and a second E included.
    score: higher is more sensible; comparable between readings of the same traffic.
    holds: the protocol holds under `best`, and there is enough of it to tell.
    protocol: the part of the score that is its evidence. is_flawless: none of that is negative.
    """

    best: Wiring | None
    rivals: list[Wiring]
    is_sure: bool = False
    score: float = 0.0
    holds: bool = False
    protocol: float = 0.0
    is_flawless: bool = False
    has_text: bool = False
    starts_up: bool = False

    @property
    def is_clear(self) -> bool:
        """Text has been written, and nothing else fits. R/W may be yet to show itself."""
        return self.holds and self.has_text and not self.rivals


def infer_wiring(
    activity: Sequence[Change],
    lines: Sequence[int],
    *,
    known: Wiring | None = None,
    likely: Sequence[Wiring] = (),
    driven: Sequence[int] | None = None,
    enables: int = 1,
    program: bytes = b"",
    resolution: float = inf,
) -> Inference:
    """The wiring under which `activity`, times in ps with masks of levels, keeps to the protocol.

    lines: the candidates, in a natural order, with a port's lowest bit first.
    known: pins that are fixed. `likely`: wirings, whole or of the data alone, that are believed
        unless the protocol fails under them.
    driven: for each item, the lines that the host drives. `enables`: 2 for a 40x4.
    program: the host's own code, in which its strings may be found. `resolution`: of a recording.

    An R/W that never rises cannot be found, and is left out unless it is known or likely.
    """
    if not activity:
        return Inference(None, [])
    known = known or {}
    lines = list(dict.fromkeys([*lines, *known.values()]))
    edges = Edges(activity, lines, driven, resolution)
    readings: list[_Reading] = []
    for enable in _enables(edges, lines, known, enables):
        rw = edges.reading_line(enable)
        any_rw = _ANY_RW if driven is None or edges.lets_go(enable) else _DRIVEN_READS
        fixed = known if rw is None or rw in known.values() else {"rw": rw} | known
        bus = _Bus(edges, enable, lines, fixed, likely, any_rw, program)
        found = bus.readings()
        if found and "rw" not in fixed and (rw := found[0].choice.rw) is not None:
            # Polls may have crowded out the writes, which are what tells the data lines apart.
            longer = _Bus(edges, enable, lines, fixed | {"rw": rw}, likely, any_rw, program)
            if found[0].is_sensible and len(longer.judge.strobes) > len(bus.judge.strobes):
                found = longer.readings(found[0].choice)
        readings += found
        if found and found[0].holds and found[0].protocol.starts_up:
            break
    readings = _allowed(readings)
    if not readings or not readings[0].is_sensible:
        return Inference(None, [])

    first = readings[0]
    bus, best = first.bus, first.wiring
    # Without a start-up, more rests on the text, and not all text is like ours.
    margin = MARGIN if first.protocol.starts_up else 2 * MARGIN
    near = [
        each
        for each in readings[1:]
        if each.score > first.score - margin or each.proof > first.proof + MARGIN
        if each.bus is bus or enables == 1  # a 40x4's other E is no rival
        if each.wiring != best
    ]
    both = _both_enables(edges, first, known) if enables == 2 else {}
    by_writes = {each.writes: each for each in reversed([first, *near])}
    rivals = [each.wiring | both for each in near if by_writes[each.writes] is each][:_MOST_RIVALS]
    is_whole = (enables == 1 or bool(both)) and not bus.may_yet_read(best | both)
    bits, against, starts_up, text, _ = first.protocol
    is_sure = first.holds and bool(text) and is_whole and not near
    return Inference(
        best | both,
        rivals,
        is_sure,
        first.score,
        first.holds,
        bits,
        not against,
        bool(text),
        starts_up,
    )


def _enables(edges: Edges, lines: Sequence[int], known: Wiring, enables: int) -> list[int]:
    named = [known[pin] for pin in ("e", "e2") if pin in known and edges.falls(known[pin])]
    if named or "e" in known:
        return named
    free = [line for line in lines if line not in known.values() and edges.falls(line)]
    likeness = {line: edges.likeness_to_enable(line) for line in free}
    free = [line for line in free if 8 * likeness[line] >= max(likeness.values())]
    return sorted(free, key=lambda line: -likeness[line])[: _ENABLES_TRIED + enables - 1]


class _Reading(NamedTuple):
    bus: "_Bus"
    choice: Choice

    @property
    def proof(self) -> float:
        return self.bus.proof(self.choice)

    @property
    def score(self) -> float:
        return self.proof + self.bus.tie_break(self.choice)

    @property
    def protocol(self) -> Evidence:
        return self.bus.judge.protocol(self.choice)

    @property
    def wiring(self) -> Wiring:
        return self.bus.wiring(self.choice)

    @property
    def writes(self) -> tuple[tuple[int, int], ...]:
        return tuple(self.bus.judge.writes(self.choice))

    @property
    def _is_ample(self) -> bool:
        is_believed = self.bus.is_likely(self.choice) and not self.protocol.against
        least = 2 * MARGIN if is_believed else SENSIBLE
        return self.score >= least and self.protocol.against > -1.5 * MARGIN

    @property
    def is_sensible(self) -> bool:
        """Some choice of lines makes a little sense of anything."""
        bits, against, starts_up, text, _ = self.protocol
        opening = [code for _, code in self.writes]
        is_waking = not (text or against) and bits > MARGIN and len(opening) <= 8
        is_waking &= bool({*opening[:2]} & {*WAKE_UPS, 0x28}) and self.bus.is_known(self.choice.rw)
        return is_waking or (starts_up and bits > 2 * MARGIN) or self._is_ample

    @property
    def holds(self) -> bool:
        found = self.protocol
        is_enough = (found.starts_up or self._is_ample) and found.against > -2 * MARGIN
        return (
            is_enough and self.is_sensible and found.holds and bool(found.text or not found.against)
        )


def _allowed(readings: list[_Reading]) -> list[_Reading]:
    """Best first. Nothing outweighs a flawless start-up, nor a named wiring that fits as well."""
    ranked = sorted(readings, key=lambda each: -each.score)
    if not ranked:
        return []
    surest = max(ranked, key=lambda each: each.proof)
    fitting = [each for each in ranked if each.proof > surest.proof - MARGIN]
    if named := [each for each in fitting if each.bus.is_likely(each.choice) and each.is_sensible]:
        return named
    if not surest.protocol.starts_up:
        return ranked
    # A driver's own mistakes may make a wrong wiring seem the better.
    least = fitting[0].score if fitting[0].protocol.against > -SOME else -inf
    return fitting + [
        each for each in ranked if each.score > least and each.proof <= surest.proof - MARGIN
    ]


class _Bus:
    """The choices of the other lines for one E."""

    def __init__(
        self,
        edges: Edges,
        enable: int,
        lines: Sequence[int],
        known: Wiring,
        likely: Sequence[Wiring],
        any_rw: float,
        program: bytes,
    ) -> None:
        self.enable, self._known, self._any_rw, self._program = enable, known, any_rw, program
        beside = edges.lines_beside(enable, known.values())
        self.judge = judge = Judge(edges.strobes(enable, beside, known.get("rw")), beside)
        self._falls, self._order = len(edges.falls(enable)), edges.write_order(enable)
        self._places = {line: at for at, line in enumerate(lines)}
        free = [line for line in lines if line in beside and line not in known.values()]
        idle = [line for line in free if not judge.varies(line)]
        kept = {*[line for line in free if line not in idle][:_MOST_LINES], *idle[:_MOST_IDLE]}
        kept.update(line for wiring in likely for line in wiring.values())
        self._free = [line for line in free if line in kept]
        self._likely = {
            choice: wiring
            for wiring in reversed(likely)
            if enable in (wiring.get("e"), wiring.get("e2")) and known.items() <= wiring.items()
            for choice in self._choices_of(wiring)
        }
        self._vectors = {_data_of(wiring) for wiring in likely if "e" not in wiring}
        self.proof, self.tie_break = cache(self._proof), cache(self._tie_break)
        pulses = {line: (b"\0" + column).count(b"\0\1") for line, column in judge.columns.items()}
        lengths = {line: sum(judge.columns[line]) / n for line, n in pulses.items() if n}
        self._lively = {line for line in lengths if pulses[line] > 2 and lengths[line] < 6}
        self._lively -= edges.clocks
        self._moving = {*lengths} - {*idle}
        self._slow = {line for line in lengths if lengths[line] > 12}
        self._highs = {line: int.from_bytes(column) for line, column in judge.columns.items()}
        self._in_program = cache(lambda text: runs_in(text, program))

    def readings(self, *seeds: Choice) -> list[_Reading]:
        """Best first."""
        judge, free, known = self.judge, self._free, self._known
        found = [*self._likely, *seeds]
        low = sum(pin in known for pin in _DATA_PINS[4:])
        unknown = sum(pin not in known for pin in ("rs", *_DATA_PINS))
        for width in [4] * (low in (0, 4)) + [8] * (len(free) >= unknown):
            found += first_choices(judge, free, known, width, self._promise)
            found += choices_in_order(judge, free, known, width)
        for data in self._vectors:
            if {*data} <= {*free}:
                fixed = known | dict(zip(_DATA_PINS, data, strict=False))
                rest = [line for line in free if line not in data]
                found += first_choices(judge, rest, fixed, len(data), self._promise)
        return _allowed([_Reading(self, each) for each in climb(judge, found, free, self._promise)])

    def _promise(self, choice: Choice) -> float:
        return self.proof(choice) + self.tie_break(choice) / 2

    def _choices_of(self, wiring: Wiring) -> Iterator[Choice]:
        columns, data = self.judge.columns, _data_of(wiring)
        rs, rw = wiring.get("rs"), wiring.get("rw")
        if rw not in columns or not (1 in columns[rw] or "rw" in self._known):
            rw = None
        if data and rs in columns and all(line in columns for line in data):
            yield from self.judge.choices(rs, rw, data)

    def is_known(self, rw: int | None) -> bool:
        return rw is None or "rw" in self._known

    def is_likely(self, choice: Choice) -> bool:
        return choice in self._likely or choice.data in self._vectors

    def _proof(self, choice: Choice) -> float:
        """The protocol's evidence, less that of any line left out which keeps step with the bus."""
        selected = self._highs[choice.rs]
        polls = choice.rw is not None and self._highs[choice.rw].bit_count() > 3
        judge, used = self.judge, (choice.rs, choice.rw if polls else None, *choice.data)
        bits = judge.protocol(choice).bits - (MARGIN + 1) * sum(
            line in self._lively or (selected > 0 == self._highs[line] & selected)
            for line in self._free
            if line in self._moving and line not in used
        )
        if not self.is_known(choice.rw):  # any odd write may pass for a read
            bits += self._any_rw + judge.against_reads(choice)
        return bits

    def _tie_break(self, choice: Choice) -> float:
        found = self.judge.protocol(choice)
        strings = self._in_program(found.text) if self._program else 0
        places = [self._places[line] for line in choice.data]
        neighbours = sum(abs(a - b) == 1 for a, b in pairwise(places))
        return (
            self.judge.looks(found)
            - MARGIN * len(self._slow.intersection(choice.data))  # more like a light's line
            + min(4 * strings, SENSIBLE)
            + max(self._orderliness(choice.data, places), MARGIN * self.is_likely(choice))
            + (neighbours - self._places[choice.rs] / len(self._places)) / 8  # only among equals
        )

    def _orderliness(self, data: tuple[int, ...], places: Sequence[int]) -> float:
        """Data lines are mostly wired, set up or written in order, and hardly so by chance."""
        pairs = [(a, b) for a, b in permutations(data, 2) if (a, b) in self._order]
        ways = {data.index(a) < data.index(b) for a, b in pairs}
        is_written_so = len(ways) == 1 and len(pairs) >= len(data)
        is_in_order = is_written_so or any(
            [*order] in (sorted(order), sorted(order, reverse=True)) for order in (data, places)
        )
        return is_in_order * log2(factorial(len(data)) / 4)

    def wiring(self, choice: Choice) -> Wiring:
        if choice in self._likely:
            return dict(self._likely[choice])
        wiring = {"rs": choice.rs, "e": self.enable}
        if choice.rw is not None:
            wiring["rw"] = choice.rw
        return wiring | dict(zip(_DATA_PINS, choice.data, strict=False)) | self._known

    def may_yet_read(self, best: Wiring) -> bool:
        """Whether a line is left that may yet turn out to be R/W."""
        spare = (line for line in self._free if line not in best.values())
        return (
            "rw" not in best
            and self._falls < _STROBES_WITHOUT_READS
            and any(1 not in self.judge.columns[line] for line in spare)
        )


def _data_of(wiring: Wiring) -> tuple[int, ...]:
    return tuple(wiring[pin] for pin in _DATA_PINS if pin in wiring)


def _both_enables(edges: Edges, first: _Reading, known: Wiring) -> Wiring:
    """E and E2, if a spare line strobes the same bus. Hosts talk to the upper half first."""
    best, found = first.wiring, first.bus.enable
    if "e2" in best and best["e"] != best["e2"]:
        return {"e": best["e"], "e2": best["e2"]}
    rs, rw, data, _ = first.choice
    used = [rs, *data, *([] if rw is None else [rw])]
    scores = {}
    for line in edges.places.keys() - {found, *used}:
        if edges.falls(line) and 8 * edges.likeness_to_enable(line) > edges.likeness_to_enable(
            found
        ):
            judge = Judge(edges.strobes(line, used, rw), used)
            scores[line] = max(map(judge.score, judge.choices(rs, rw, data)))
    other = max(scores, key=scores.__getitem__, default=None)
    if other is None or scores[other] < 2 * MARGIN:
        return {}
    upper, lower = sorted((found, other), key=lambda line: edges.falls(line)[0])
    if upper == known.get("e2") or lower == known.get("e"):
        upper, lower = lower, upper
    return {"e": upper, "e2": lower}
