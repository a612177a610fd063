"""The verdict names the fault or says that it cannot tell, and never names another."""

import tomllib
from collections import Counter
from pathlib import Path
from re import IGNORECASE, search

import pytest

from tests.recordings.captures.verdicts import graded

_TROUBLES_FILE = Path(__file__).resolve().parents[4] / "shared" / "troubles" / "troubles.toml"
TROUBLES = (
    tomllib.loads(_TROUBLES_FILE.read_text("utf-8"))["trouble"] if _TROUBLES_FILE.exists() else [{}]
)


@pytest.mark.parametrize(
    "seeds",
    [range(60), pytest.param(range(60, 400), marks=pytest.mark.slow)],
    ids=["few", "the rest of 400"],
)
def test_random_inputs(tmp_path, seeds):
    grades = Counter()
    for seed in seeds:
        case, verdict, said = graded(seed, tmp_path)
        assert verdict != "wrong", f"seed {seed}: {case}\n{said}"
        grades[verdict] += 1
    assert grades["right"] > 0.8 * len(seeds)


def test_a_board_that_was_guessed_in_mid_run_convicts_nobody(tmp_path):
    assert graded(200728, tmp_path)[1] in ("right", "undecided")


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
        assert outcome.status == (3 if "rows" not in trouble else 0), said
