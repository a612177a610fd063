"""Verilator's line and toggle coverage of the exported Verilog, under the regression's traffic."""

import re
from collections import Counter
from typing import NamedTuple

from cocotb_tests.bench import LockstepBench
from cocotb_tests.traffic.setups import SETUPS


class Point(NamedTuple):
    kind: str  # line, branch or toggle
    module: str
    line: int
    what: str


def hits_of(runs, seed, folder):
    """How often each point was reached. The runs must all be on one setup."""
    (setup,) = {run.setup for run in runs}
    options = ("--coverage-line", "--coverage-toggle")
    bench = LockstepBench([SETUPS[setup]], simulator="verilator", verilator_args=options)
    hits = Counter()
    for run in runs:
        bench.play(run.traffic(seed), folder / run.suite)
        for point, count in _points(folder / run.suite / "coverage.dat"):
            hits[point] += count
    return hits


def _points(path):
    for key, count in re.findall(r"(?m)^C '(.*)' (\d+)$", path.read_text()):
        fields = dict(field.split("\x02") for field in key.split("\x01")[1:])
        kind, module = fields["page"].removeprefix("v_").split("/")
        if module != "bench":
            yield Point(kind, module, int(fields["l"]), fields["o"]), int(count)


def summary(hits):
    parts = []
    for name, kinds in (("lines and branches", ("line", "branch")), ("toggles", ("toggle",))):
        counts = [count for point, count in hits.items() if point.kind in kinds]
        reached = sum(map(bool, counts))
        parts.append(f"{reached} of {len(counts)} {name} ({reached / len(counts):.1%})")
    return ", ".join(parts)
