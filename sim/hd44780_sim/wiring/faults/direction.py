"""R/W at the wrong level: writes that the chip takes for reads, and polls taken for writes."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from hd44780_sim.checker.words import moment
from hd44780_sim.common.pins import DB, RS, RW, UNKNOWN_SHIFT

from ..framing import INSTRUCTION
from ..protocol import MUCH, SOME
from .bus import E_LINE, RS_LINE, RW_LINE, Bus, Suspect
from .stuck import STUCK

RW_HIGH = "rw-high"

_BUSY = 0x80
_FEWEST_POLLS = 4


def always_high(bus: Bus) -> Iterator[Suspect]:
    """A host that only ever reads could at most be waiting for the busy flag."""
    judge = bus.judge
    if not judge.strobes or 0 in judge.columns[RW_LINE][1:]:
        return
    choices = (each._replace(rw=None) for each in bus.choices(judge, {RW_LINE: RS_LINE}))
    gain, text_gain, holds = bus.gains(judge.protocol(max(choices, key=judge.score)))
    data = [strobe.levels & DB for strobe in judge.strobes if strobe.levels & RS]
    if not data and not judge.reads_set_by_host(bus.choice):
        return
    # With polls among the writes, holding R/W low mends nothing, but the fault is as plain.
    yield Suspect(
        RW_HIGH,
        "R/W is stuck high, so the chip takes every write for a read",
        "Tie R/W to ground, or have the host hold it low: left open, it floats high.",
        max(gain, 0) + min(len(data), 2 * MUCH),
        max(text_gain, 0),
        mend=partial(_held_low, bus) if holds else None,
        still=RW,
    )


def _held_low(bus: Bus) -> list[tuple[int, int]]:
    return [(time, pins & ~(RW | RW << UNKNOWN_SHIFT)) for time, pins in bus.changes]


def polls_as_writes(bus: Bus) -> Iterator[Suspect]:
    """Between letters come bytes that only a status read gives: the open bus, or the counter."""
    judge = bus.judge
    if 1 in judge.columns[RW_LINE][1:] or bus.is_still(7):  # addresses that lack DB7 count too
        return
    codes, runs = judge.codes(bus.choice), judge.framing(bus.choice).runs[1:-1]
    gaps = [codes[start:end] for kind, start, end in runs if kind == INSTRUCTION and start < end]
    ready = [next((code for code in gap if code < _BUSY), -2) for gap in gaps]
    counted = sum(after == before + 1 for before, after in pairwise(ready))
    polls = max(counted + 1, sum(gap[0] == DB for gap in gaps))
    if polls >= max(_FEWEST_POLLS, len(gaps) // 2):
        yield Suspect(
            STUCK,
            "the host polls the busy flag, but R/W is "
            + ("stuck low" if bus.wired & RW else "not in the capture")
            + ", so each poll is taken for an instruction",
            "If R/W is tied to ground, connect it to the host or have the driver wait instead. "
            "If it is connected, record it too.",
            SOME * (DB in codes) - bus.found.against,
            still=RW,
        )


def left_high(bus: Bus) -> Iterator[Suspect]:
    """Reads for which the host set the data lines. A replay has to confirm this."""
    judge, falls = bus.every_strobe, bus.edges.falls(E_LINE)
    reads = judge.columns[RW_LINE]
    chosen = {
        at
        for at in judge.reads_set_by_host(bus.choice)
        if not judge.strobes[at].levels >> UNKNOWN_SHIFT & bus.wired & DB
    }
    if all(reads) or not chosen:
        return
    time = bus.changes[falls[min(chosen)]][0]
    # On four lines, the other half of such a byte may be 0, or the same again.
    pairs = map(set, judge.framing(bus.choice._replace(rw=None)).halves)
    for writes in (chosen, chosen.union(*(pair for pair in pairs if pair & chosen))):
        levels = [RW * (is_read and at not in writes) for at, is_read in enumerate(reads)]
        yield Suspect(
            RW_HIGH,
            f"R/W was left high for a write at {moment(time)}: the host set the data lines, "
            "but the chip took the strobe for a read",
            "Lower R/W again after each read, before the next write.",
            0,
            mend=partial(bus.with_levels, RW, levels),
        )
