"""`make bench`: print the table in docs/performance.md, and fail if a target is missed."""

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from hd44780_sim.common.errors import ToolError

from .figures import Figure, Unmeasured

BENCHMARKS = (
    "captures", "outputs", "engine", "lockstep", "hdl_driver", "avr", "python_program", "page",
    "inference", "scaling", "start_up",
)  # fmt: skip


def row(figure: Figure) -> str:
    bound = f"{'≥' if figure.more_is_better else '≤'} {figure.target:g}"
    target = "none" if not figure.target else bound if figure.met else f"{bound} **missed**"
    measured = f"{figure.value:.3g} {figure.unit}"
    return f"| {figure.work} | {measured} | {target} | {figure.megabytes:.0f} MB |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=BENCHMARKS)
    names, missed = parser.parse_args().only, 0
    print("| Work | Measured | Target | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as bytecode:
        # An installed package has its bytecode. Without it, a short run takes twice as long.
        os.environ.update(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=bytecode)
        for name in names:
            with tempfile.TemporaryDirectory() as scratch:
                try:
                    for figure in import_module(f"bench.{name}").figures(Path(scratch)):
                        missed += not figure.met
                        print(row(figure), flush=True)
                except (Unmeasured, ToolError) as cause:
                    print(f"| {name} | not measured: {cause} | | |", flush=True)
    return 1 if missed else 0


sys.exit(main())
