"""What writing each kind of file costs, against the same run without it."""

from collections.abc import Iterator
from pathlib import Path

from . import workloads
from .figures import Figure
from .measuring import HD44780, process_cost, side_by_side

_WRITES = 100_000
_TARGETS = {"vcd": 8, "html": 3, "gif": 3}
_MEMORY_GROWTH = 1.25


def figures(scratch: Path) -> Iterator[Figure]:
    def replay(writes: int) -> list[str | Path]:
        return [*HD44780, "replay", workloads.busy_script(scratch / f"{writes}.lcd", writes, 4)]

    usual, longer = replay(_WRITES), replay(10 * _WRITES)
    for name, target in _TARGETS.items():
        option: list[str | Path] = [f"--{name}", scratch / f"out.{name}"]
        without, cost = side_by_side(usual, usual + option)
        work = f"`--{name}` on {_WRITES:,} writes on four lines"
        ratio = cost.seconds / without.seconds
        yield Figure(work, ratio, "× the time without", target, False, cost.megabytes)
        peak = process_cost(longer + option, 1).megabytes
        growth = peak / cost.megabytes
        yield Figure("Ten times as many", growth, "× the memory", _MEMORY_GROWTH, False, peak)
