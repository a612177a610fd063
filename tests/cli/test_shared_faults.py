"""Small inputs that once got a wrong or useless answer, each through the whole command."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "faults"
FILE = FOLDER / "faults.toml"
GROUPS = tomllib.loads(FILE.read_text("utf-8")) if FILE.exists() else {"": [{"command": "absent"}]}
CASES = [case for group in GROUPS.values() for case in group]
TOOLS = {r"\.(c|ino)\b|Interrupt|platformio": "arduino-builder", r"\.vhd": "ghdl"}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["command"].split()[:2][-1])
def test_case(case, shared, missing, tmp_path):
    for sign, tool in TOOLS.items():
        if re.search(sign, case["command"]) and not shutil.which(tool):
            missing(f"{tool} is not installed")
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    command = [sys.executable, "-m", "hd44780_sim", *shlex.split(case["command"]), "--json"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    report = json.loads(result.stdout or '{"findings": []}')
    findings = report["findings"]
    said = "\n".join([*(finding["message"] for finding in findings), result.stderr])
    assert result.returncode == case.get("status", 0) and "Traceback" not in said, said
    if "rows" in case:
        assert [row.rstrip() for row in report["rows"]] == case["rows"], said
    assert {finding["rule"] for finding in findings} >= set(case.get("rules", ())), said
    assert not case.get("quiet") or all(each["level"] == "hint" for each in findings), said
    assert all(re.search(pattern, said, re.IGNORECASE) for pattern in case.get("says", ())), said
