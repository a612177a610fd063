"""The verdict names the fault or says that it cannot tell, and never names another."""

import tomllib
from collections import Counter
from pathlib import Path
from re import IGNORECASE, search

import pytest

from tests.recordings.captures.cases import Maker
from tests.recordings.captures.verdicts import grade

_TROUBLES_FILE = Path(__file__).resolve().parents[4] / "shared" / "troubles" / "troubles.toml"
TROUBLES = (
    tomllib.loads(_TROUBLES_FILE.read_text("utf-8"))["trouble"] if _TROUBLES_FILE.exists() else [{}]
)


@pytest.mark.parametrize(
    "seeds",
    [range(120), pytest.param(range(120, 1000), marks=pytest.mark.slow)],
    ids=["few", "the rest of a thousand"],
)
def test_random_captures(tmp_path, seeds):
    grades = Counter()
    for seed in seeds:
        verdict, said = grade(case := Maker(seed).make(tmp_path))
        assert verdict != "wrong", f"seed {seed}: {case}\n{said}"
        grades[verdict] += 1
    assert grades["right"] > 0.8 * len(seeds)


def test_a_slow_signal_may_be_standing_in_for_a_stuck_db0(tmp_path):
    assert grade(Maker(9121).make(tmp_path))[0] == "undecided"


@pytest.mark.parametrize("trouble", TROUBLES, ids=lambda trouble: trouble.get("file"))
def test_troubled_capture(shared, replay, trouble):
    path = shared / "troubles" / trouble["file"]
    outcome = replay(path, "--json", *trouble.get("options", []))
    report = outcome.report if outcome.out else {"findings": []}
    said = " ".join(finding["message"] for finding in report["findings"])
    said += outcome.err.replace(str(path), "")
    for pattern in trouble.get("says", []):
        assert search(pattern, said, IGNORECASE), said
    if "rows" in trouble:
        assert [row.rstrip() for row in report["rows"]] == trouble["rows"]
    if trouble.get("errors") is False:
        assert outcome.status == 0, said
