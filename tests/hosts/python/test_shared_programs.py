"""Small programs in the style of families of public ones, each with its right outcome."""

import tomllib
from pathlib import Path

import pytest

FILE = Path(__file__).parents[4] / "shared" / "programs.toml"
CASES = tomllib.loads(FILE.read_text("utf-8"))["program"] if FILE.exists() else [{"name": ""}]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"][:40])
def test_it_runs_with_no_options(shared, run, case):
    outcome = run(case["source"], options=" ".join(case.get("options", [])))
    findings = outcome.report["findings"]
    assert outcome.text == case.get("rows", outcome.text)
    for words in case.get("says", []):
        assert any(words in finding["message"] for finding in findings), findings
    assert outcome.status == case.get("faulty", False), findings
