"""The same grades, on the pins of real programs: renamed, shuffled, cut and miswired.

python -m tests.recordings.captures.recorded COPIES FILE...

Each file is from `hd44780 run PROGRAM --vcd FILE`, of a run with no errors.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.recordings.captures.starting import Start
from tests.recordings.captures.cases import Maker
from tests.recordings.captures.verdicts import grade_capture, grade_host, row_of, table
from tests.recordings.files import rig
from tests.wiring.traffic import MS, NS, RS, RW, E

_MOST_CHANGES = 6000
_FAULTS = ["crossed", "crossed", "reversed", "stuck", "stuck", "rw high"]


class Remaker(Maker):
    """The right rows, and the program's own findings, are those of a replay with no diagnosis."""

    def __init__(self, seed, changes):
        super().__init__(seed)
        self._changes, self.case.adapter = changes, "wires"
        self.case.fault = self.rng.choice(_FAULTS) if self.rng.random() < 0.35 else None
        self.style.step = 250 * NS

    def graded(self, folder):
        case = self.case
        if case.fault or self.rng.random() < 0.7:
            return case, *grade_capture(self.make(folder))
        case.adapter = "program"
        host = self._host()
        case.allowed += ("power-on", "init-wait")
        later = [(time + 50 * MS * bool(time), pins) for time, pins in host.changes]
        return case, *grade_host(case, later, host.used, self.rng)

    def _host(self):
        case, changes = self.case, self._changes
        falls = rig.strobe_falls(changes)
        writes = [changes[at - 1][1] for at in falls if not changes[at - 1][1] & RW]
        width = 8 if len({pins & 0xF for pins in writes}) > 1 else 4
        texts = [at for at in falls if changes[at - 1][1] & RS]
        case.starts_up = case.adapter == "program" or len(texts) < 40 or self.rng.random() < 0.7
        if not case.starts_up:
            cut = self.rng.choice(texts[: len(texts) // 4])
            changes = [(0, changes[cut][1]), *changes[cut + 1 :]]
        polls = len(writes) < len(falls) - 1
        wired = RS | RW * polls | E | (0xFF00 >> width & 0xFF)
        changes = [(time, pins & wired) for time, pins in changes]
        changes.append((changes[-1][0] + 5 * MS, changes[-1][1]))
        seen = [(time, pins | 0xF & ~wired) for time, pins in changes]
        plain = Stimulus((), source="", from_power_on=False, wired=wired, knows_driver=False)
        plain.changes = Start(seen, plain, rig.MODULE).played(seen)
        report = rig.play(plain)
        case.rows, case.allowed = rig.rows(report), (*rig.rules(report), "address-setup")
        used = ["rs", *["rw"] * polls, "e", *(f"d{bit}" for bit in range(8 - width, 8))]
        return SimpleNamespace(changes=changes, used=used)


def main(copies, *paths):
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for path in map(Path, paths):
            changes = rig.edges(rig.read(path).changes)[:_MOST_CHANGES]
            for copy in range(int(copies)):
                case, verdict, said = Remaker(f"{path.stem} {copy}", changes).graded(Path(folder))
                tally[row_of(case), verdict] += 1
                if verdict == "wrong":
                    print(f"\n{path.stem} {copy}: {case}\n{said}", flush=True)
    print(*table(tally), sep="\n")
    return any(verdict == "wrong" for _, verdict in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
