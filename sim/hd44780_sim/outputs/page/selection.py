"""Which stretches a page keeps when it cannot keep them all, and how it says so."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from hd44780_sim.checker.words import listed, moment

if TYPE_CHECKING:
    from .stretches import Entry

# These keep a page under 10 MB, and quick to make and to open.
MOST_BYTES = 9_500_000
MOST_STEPS = 250_000
MOST_CHANGES = 10_000_000

_GAPS_NAMED = 4


def kept_stretches(entries: Sequence[Entry], moments: Iterable[int]) -> set[int]:
    """The indices of as many as fit, and at least the last."""
    kept: set[int] = set()
    size = steps = changes = 0
    for index in _nearest_first(entries, moments):
        entry = entries[index]
        size, steps, changes = size + entry.size, steps + entry.steps, changes + entry.changes
        if kept and (size > MOST_BYTES or steps > MOST_STEPS or changes > MOST_CHANGES):
            break
        kept.add(index)
    return kept


def _nearest_first(entries: Sequence[Entry], moments: Iterable[int]) -> list[int]:
    """Indices: the end, the stretches with these moments, the start, and outwards from them all."""
    ends, last = [entry.end for entry in entries], len(entries) - 1
    wanted = [min(bisect_left(ends, time), last) for time in moments]
    centres = list(dict.fromkeys([last, *wanted, 0]))
    return sorted(
        range(len(entries)),
        key=lambda index: min((abs(index - at), rank) for rank, at in enumerate(centres)),
    )


def left_out_note(entries: Sequence[Entry], kept: Collection[int]) -> str | None:
    gaps = [
        [entries[index] for index in indices]
        for is_kept, indices in groupby(range(len(entries)), key=lambda index: index in kept)
        if not is_kept
    ]
    if not gaps:
        return None
    spans = [f"{moment(gap[0].start)} to {moment(gap[-1].end)}" for gap in gaps[:_GAPS_NAMED]]
    if len(gaps) > _GAPS_NAMED:
        spans.append(f"{len(gaps) - _GAPS_NAMED} more")
    missing = sum(entry.transfers for gap in gaps for entry in gap)
    return (
        f"A page holds at most {MOST_BYTES / 1e6:g} MB, {MOST_STEPS:,} lines of log and "
        f"{MOST_CHANGES:,} changes of the pins. This one keeps the start, the end and the "
        f"stretches round the findings, and leaves out {missing:,} of "
        f"{sum(entry.transfers for entry in entries):,} transfers: {listed(spans)}. The findings "
        "cover the whole run."
    )
