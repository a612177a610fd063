"""How often the verdict on a random capture is right, undecided or wrong.

python -m tests.recordings.captures.verdicts [COUNT [FIRST_SEED]]
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from hd44780_sim.common.errors import InputError
from tests.recordings.captures.cases import Maker
from tests.recordings.files import rig

GRADES = ("right", "undecided", "wrong")
_DOUBTS = (
    "cannot tell what",
    "fits this about as well",
    "may have missed one",
    "speaks for no wiring",
)


def grade(case):
    """The grade, and what was said. To say nothing of a fault that shows is wrong too."""
    try:
        report = rig.replay(case.path)
    except InputError as error:
        if "is too low" in str(error):
            return "right" if case.fault == "undersampled" else "wrong", str(error)
        return "undecided", str(error)
    said = "\n".join([str(rig.rows(report)), *map(str, report.findings), *report.notes])
    found = [f for f in report.findings if f.level != "hint" and f.rule not in case.allowed]
    rules = {each.rule for each in found}
    if not rules and rig.rows(report) == case.rows:
        return "right", said
    if rules == {"unclear-wiring"} or "cannot tell which" in said:
        suggests = "more sense if" in said
        return "wrong" if suggests and not case.fault else "undecided", said
    if len(found) == 1 and rules <= set(case.rules):
        is_right = all(word in found[0].message for word in case.words)
        is_right &= case.time is None or abs(found[0].time - case.time) < 3e-6
        if "Once that is mended" in said or "Without it" in said:
            is_right &= " / ".join(f"'{row}'" for row in case.rows) in said
        return "right" if is_right else "wrong", said
    is_doubted = any(doubt in said for doubt in _DOUBTS)
    is_its_effect = case.fault == "undersampled" and "may have missed one" in said
    return "undecided" if is_doubted and (not rules or is_its_effect) else "wrong", said


def main(count=1000, first=0, shown=("wrong",)):
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            case = Maker(seed).make(Path(folder))
            verdict, said = grade(case)
            tally[case.fault or "none", verdict] += 1
            if verdict in shown:
                print(f"\nseed {seed}: {case}\n{said}", flush=True)
    print("| Fault | Right | Undecided | Wrong |\n|---|---|---|---|")
    for fault in sorted({fault for fault, _ in tally}):
        print(f"| {fault} |", *(f"{tally[fault, each]} |" for each in GRADES))
    totals = [sum(n for (_, verdict), n in tally.items() if verdict == each) for each in GRADES]
    print("| all |", *(f"{100 * total / count:.1f}% |" for total in totals))
    return bool(totals[-1])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
