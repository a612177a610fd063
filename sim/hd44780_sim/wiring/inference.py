"""Which line is which, worked out from their activity alone.

Each line that may be E is tried in turn. For its strobes, the other lines are given the parts
under which the protocol holds. Among those that it allows, a wiring that the user or the host has
named is believed. Otherwise the order of the lines, the program's strings and the look of the text
may break the tie, by a wide margin; and what they leave open is given as rivals.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from ..adapters.wires import Wiring
from ..common.pins import Change
from .judge import Judge
from .protocol import MARGIN, Evidence
from .readings import Reading, Strobed, allowed
from .strobes import Edges

_ENABLES_TRIED, _MOST_RIVALS = 4, 6
_STROBES_WITHOUT_READS = 400


class Inference(NamedTuple):
    """What the activity says.

    best: None if this does not look like an LCD bus, so far.
    rivals: others that fit about as well, and under which other bytes are written.
    is_sure: more activity is very unlikely to change `best`, R/W and a second E included.
    score: higher is more sensible; comparable between readings of the same traffic.
    holds: the protocol holds under `best`, and there is enough of it to tell.
    found: the protocol's evidence for `best`.
    """

    best: Wiring | None
    rivals: list[Wiring]
    is_sure: bool = False
    score: float = 0.0
    holds: bool = False
    found: Evidence = Evidence(0, 0, False, b"", 0)

    @property
    def is_clear(self) -> bool:
        """Text has been written, and nothing else fits. R/W may be yet to show itself."""
        return self.holds and bool(self.found.text) and not self.rivals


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
    edges = Edges(activity, [*dict.fromkeys([*lines, *known.values()])], driven, resolution)
    readings: list[Reading] = []
    for enable in _enables(edges, known, enables):
        readings += (found := _readings(edges, enable, known, likely, program))
        if found and found[0].holds and found[0].proof > 5 * MARGIN:
            break
    readings = allowed(readings)
    if not readings or not readings[0].is_sensible:
        return Inference(None, [])

    first, best = readings[0], readings[0].wiring
    # Without a start-up, more rests on the text, and not all text is like ours.
    margin = MARGIN if first.found.starts_up else 2 * MARGIN
    near = [
        each
        for each in readings[1:]
        if each.score > first.score - margin or each.proof > first.proof + MARGIN
        if (each.bus is first.bus or enables == 1) and each.wiring != best  # or a 40x4's other E
    ]
    both = _both_enables(edges, first, known) if enables == 2 else {}
    by_writes = {each.writes: each for each in reversed([first, *near])}
    rivals = [each.wiring | both for each in near if by_writes[each.writes] is each][:_MOST_RIVALS]
    best |= both
    low = [line for line in first.bus.free if 1 not in first.bus.judge.columns[line]]
    may_yet_read = "rw" not in best and len(edges.falls(best["e"])) < _STROBES_WITHOUT_READS
    is_whole = (enables == 1 or bool(both)) and not (may_yet_read and {*low} - {*best.values()})
    is_sure = first.holds and bool(first.found.text) and is_whole and not near
    return Inference(best, rivals, is_sure, first.score, first.holds, first.found)


def _enables(edges: Edges, known: Wiring, enables: int) -> list[int]:
    named = [known[pin] for pin in ("e", "e2") if pin in known and edges.falls(known[pin])]
    if named or "e" in known:
        return named
    free = [line for line in edges.places if line not in known.values() and edges.falls(line)]
    likeness = {line: edges.likeness_to_enable(line) for line in free}
    likeness |= {line: 2 * likeness[line] for line in free if edges.reading_line(line) is not None}
    free = [line for line in free if 8 * likeness[line] >= max(likeness.values())]
    free.sort(key=lambda line: -likeness[line])
    # Many a design strobes at a steady beat, beside which every other line looks still.
    tried = {*free[: _ENABLES_TRIED + enables - 1], *[it for it in free if it in edges.clocks][:2]}
    return [line for line in free if line in tried]


def _readings(
    edges: Edges, enable: int, known: Wiring, likely: Sequence[Wiring], program: bytes
) -> list[Reading]:
    if (rw := edges.reading_line(enable)) is not None and rw not in known.values():
        known = {"rw": rw} | known
    bus = Strobed(edges, enable, known, likely, program)
    found = bus.readings()
    if found and "rw" not in known and (rw := found[0].choice.rw) is not None:
        # Polls may have crowded out the writes, which are what tells the data lines apart.
        longer = Strobed(edges, enable, known | {"rw": rw}, likely, program)
        if found[0].is_sensible and len(longer.judge.strobes) > len(bus.judge.strobes):
            return longer.readings(found[0].choice)
    return found


def _both_enables(edges: Edges, first: Reading, known: Wiring) -> Wiring:
    """E and E2, if a spare line strobes the same bus. Hosts talk to the upper half first."""
    best, found = first.wiring, first.bus.enable
    if "e2" in best and best["e"] != best["e2"]:
        return {"e": best["e"], "e2": best["e2"]}
    rs, rw, data, _ = first.choice
    used, scores = [rs, *data, *([] if rw is None else [rw])], {}
    for line in edges.places.keys() - {found, *used}:
        if 8 * edges.likeness_to_enable(line) > edges.likeness_to_enable(found):
            judge = Judge(edges.strobes(line, used, rw), used)
            scores[line] = max(map(judge.score, judge.choices(rs, rw, data)))
    other = max(scores, key=scores.__getitem__, default=None)
    if other is None or scores[other] < 2 * MARGIN:
        return {}
    upper, lower = sorted((found, other), key=lambda line: edges.falls(line)[0])
    if upper == known.get("e2") or lower == known.get("e"):
        upper, lower = lower, upper
    return {"e": upper, "e2": lower}
