"""`make bench`: print the table in docs/performance.md, and fail if a target is missed."""

import argparse
import sys
import tempfile
from pathlib import Path

from .figures import BENCHMARKS


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    missed = 0
    names = parser.parse_args().only
    print("| Work | Measured | Target | Peak memory |\n|---|---|---|---|")
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            for figure in BENCHMARKS[name](Path(scratch)):
                missed += not figure.met
                bound = "≥" if figure.more_is_better else "≤"
                print(
                    f"| {figure.work} | {figure.value:.3g} {figure.unit} "
                    f"| {bound} {figure.target:g}{'' if figure.met else ' **missed**'} "
                    f"| {figure.megabytes:.0f} MB |",
                    flush=True,
                )
    return 1 if missed else 0


sys.exit(main())
