"""R/W at the wrong level: writes that the chip takes for reads, and polls taken for writes."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise

from hd44780_sim.checker.words import moment
from hd44780_sim.common.pins import DB, RW, UNKNOWN_SHIFT, E
from hd44780_sim.common.units import NS

from ..odds import DATA
from ..sense import Judge
from .bus import E_LINE, RW_LINE, SENSIBLE, Bus, Suspect
from .stuck import STUCK

RW_HIGH = "rw-high"

_BUSY = 0x80
_FEWEST_POLLS = 4
_MANY_WRITES = 12
_LATE = 700 * NS
_CERTAIN = 200.0


def always_high(bus: Bus) -> Iterator[Suspect]:
    judge = bus.judge()
    column = judge.columns[RW_LINE]
    if not column or 0 in column[1:]:
        return
    score = max(
        judge.sense(choice._replace(rw=None, phase=phase))
        for choice in bus.choices({}, bus.widths)
        for phase in judge.phases(choice.rs, None, len(choice.data))
    )
    suspect = Suspect(
        RW_HIGH,
        "R/W is stuck high, so the chip takes every write for a read",
        "Tie R/W to ground, or have the host hold it low: left open, it floats high.",
        score,
        RW,
        lambda: [(time, pins & ~(RW | RW << UNKNOWN_SHIFT)) for time, pins in bus.changes],
        still=RW,
    )
    # With polls among the writes, holding R/W low mends nothing, but the fault is as plain.
    if score < SENSIBLE and len(set_by_host(bus)) >= _MANY_WRITES:
        suspect = suspect._replace(score=max(bus.score, 0) + 2 * SENSIBLE, mend=None)
    yield suspect


def set_by_host(bus: Bus) -> set[int]:
    """The reads with new levels that no chip gave, since a chip answers just after E rises."""
    changes, lines = bus.changes, bus.wired & DB
    chosen = set()
    for at, (earlier, fall) in enumerate(pairwise(bus.edges.falls(E_LINE)), 1):
        pins = changes[fall - 1][1]
        data = pins & lines
        if pins & RW and data not in (0, lines) and not pins >> UNKNOWN_SHIFT & lines:
            between = range(fall - 1, earlier - 2, -1)
            rise = next((i + 1 for i in between if not changes[i][1] & E), earlier)
            settled = next((i + 1 for i in between if changes[i][1] & lines != data), 0)
            delay = changes[settled][0] - changes[rise][0]
            if settled and (settled < rise or delay >= _LATE + bus.resolution):
                chosen.add(at)
    return chosen


def polls_as_writes(bus: Bus) -> Iterator[Suspect]:
    """Between letters come bytes that only a status read gives: the open bus, or the counter."""
    judge = bus.judge()
    if 1 in judge.columns[RW_LINE][1:]:
        return
    runs = [list(run) for _, run in groupby(judge.writes(bus.choice), lambda write: write >= DATA)]
    gaps = [run for run in runs[1:-1] if run[0] < DATA]
    ready = [next((write for write in run if write < _BUSY), -2) for run in gaps]
    counted = sum(after == before + 1 for before, after in pairwise(ready))
    polls = max(counted + 1, sum(run[0] == DB for run in gaps))
    if polls < max(_FEWEST_POLLS, len(gaps) // 2):
        return
    is_wired = bool(bus.wired & RW)
    yield Suspect(
        STUCK,
        "the host polls the busy flag, but R/W is "
        + ("stuck low" if is_wired else "not in the capture")
        + ", so each poll is taken for an instruction",
        "If R/W is tied to ground, connect it to the host or have the driver wait instead. "
        "If it is connected, record it too.",
        _CERTAIN,
        RW,
        still=RW,
    )


def left_high(bus: Bus) -> Iterator[tuple[Suspect, dict[int, int]]]:
    """Reads for which the host set the data lines, with the levels of each, by its time.

    The scores say nothing: a replay has to confirm this.
    """
    strobes, changes = bus.every_strobe(), bus.changes
    falls = bus.edges.falls(E_LINE)
    reads = [bool(levels & RW) for levels in strobes.levels]
    if all(reads) or not (chosen := set_by_host(bus)):
        return
    seen = {changes[falls[at]][0]: strobes.levels[at] for at in sorted(chosen)}
    options = [chosen]
    if len(bus.choice.data) == 4:  # the other half of such a byte may be 0, or the same again
        framing = Judge(strobes).framing(bus.choice.rs, None, 4, bus.choice.phase)
        pairs = [{first, first + 1} for first in framing.firsts]
        options.append(chosen.union(*(pair for pair in pairs if pair & chosen)))
    for writes in options:
        levels = [RW * (is_read and at not in writes) for at, is_read in enumerate(reads)]
        suspect = Suspect(
            RW_HIGH,
            f"R/W was left high for a write at {moment(min(seen))}: the host set the data lines, "
            "but the chip took the strobe for a read",
            "Lower R/W again after each read, before the next write.",
            0.0,
            RW,
            partial(bus.with_levels, RW, levels),
        )
        yield suspect, seen
