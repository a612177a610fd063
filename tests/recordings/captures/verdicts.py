"""How often the verdict on a random capture or program is right, undecided or wrong.

python -m tests.recordings.captures.verdicts [COUNT [FIRST_SEED [GRADE...]]]
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.simulation import Simulation
from tests.recordings.captures.cases import Case, Maker
from tests.recordings.files import rig
from tests.wiring import screens, traffic

# Unseen: a fault of the wires that leaves every instruction valid, and so passes.
GRADES = ("right", "undecided", "unseen", "wrong")
_SILENT = ("crossed", "stuck", "reversed")


def grade(case, report):
    """The grade, and what was said."""
    said = "\n".join([str(rig.rows(report)), *map(str, report.findings), *report.notes])
    found = [f for f in report.findings if f.level != "hint" and f.rule not in case.allowed]
    rules = {each.rule for each in found}
    if report.verdict == "undecided":
        return "right" if "undersampled" in rules & {case.fault} else "undecided", said
    if not rules and rig.rows(report) == case.rows:
        return "right", said
    if rules and rules <= set(case.rules):
        is_right = all(word in found[0].message for word in case.words)
        is_right &= case.time is None or abs(found[0].time - case.time) < 3e-6
        return "right" if is_right else "wrong", said
    return "unseen" if not rules and case.fault in _SILENT else "wrong", said


def grade_capture(case):
    try:
        return grade(case, rig.replay(case.path))
    except InputError as error:
        if "is too low" in str(error):
            return "right" if case.fault == "undersampled" else "wrong", str(error)
        return "undecided", str(error)


def grade_program(seed):
    """A correct host, run once on pins that have no names. Gives the case too."""
    rng = random.Random(seed)
    style = traffic.Style.random(rng)
    style.idles_high = False
    host = traffic.Host(style).start()
    about, texts = screens.show(host, rng)
    case = Case("program", rows=[rig.FONT.decode(text).rstrip() for text in texts])
    case.about = f"{about} {style}"
    return case, *grade_host(case, host.end(), host.used, rng)


def grade_host(case, changes, used, rng):
    """Those changes, from a running host on any pins, beside a light that blinks."""
    lines = rng.sample(range(28), len(used) + 1)
    if rng.random() < 0.3:  # the data is on one port
        lines = list(range(len(lines)))
    wiring = dict(zip(used, lines, strict=False))
    case.about += f" {wiring}"
    simulation = Simulation(rig.MODULE, rig.FONT)
    buses = Buses(simulation, "host", KnownWiring())
    light, data = 1 << lines[-1], sum(1 << line for pin, line in wiring.items() if pin[0] == "d")
    for time, pins in changes:
        levels = sum((pins >> traffic.PINS[pin] & 1) << line for pin, line in wiring.items())
        outputs = sum(1 << line for line in lines) & ~(data * bool(pins & traffic.RW))
        buses.drive(time, levels & outputs | light * (time // (90 * traffic.MS) % 2), outputs)
    if not buses.conclude(time):
        return "undecided", str(buses.stimulus.notes)
    return grade(case, simulation.finish())


def graded(seed, folder):
    if seed % 6 == 0:
        return grade_program(seed)
    case = Maker(seed).make(folder)
    return case, *grade_capture(case)


def row_of(case):
    if case.adapter == "program":
        return "Correct programs whose pins have no names"
    if case.fault:
        return f"{'Named' if case.is_named else 'Other'} captures with one fault"
    if case.is_named:
        return "Clean captures with named channels"
    return f"Clean captures, unnamed, {'with a start-up' if case.starts_up else 'in mid-run'}"


def table(tally):
    yield "| Inputs | Count | Right | Undecided | Unseen | Wrong |\n|---|---|---|---|---|---|"
    for row in sorted({row for row, _ in tally}):
        right, *others = counts = [tally[row, each] for each in GRADES]
        cells = [row, sum(counts), f"{right / sum(counts):.1%}", *others]
        yield f"| {' | '.join(map(str, cells))} |"


def main(count=1000, first=0, *shown):
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(first), int(first) + int(count)):
            case, verdict, said = graded(seed, Path(folder))
            tally[row_of(case), verdict] += 1
            if verdict in (shown or ["wrong"]):
                print(f"\nseed {seed} {verdict}: {case}\n{said}", flush=True)
    print(*table(tally), sep="\n")
    return any(verdict == "wrong" for _, verdict in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
