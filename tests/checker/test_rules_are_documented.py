"""The manual and the checker must have the same rules, at the same levels."""

import re
from pathlib import Path

from hd44780_sim.checker import RULES

PAGE = Path(__file__).resolve().parents[2] / "docs" / "diagnosing.md"


def test_each_rule_is_in_the_table_of_its_level():
    sections = re.findall(r"^### (\w+)s:(.*?)(?=^#)", PAGE.read_text("utf-8"), re.M | re.S)
    documented = {
        rule: level.lower()
        for level, table in sections
        for rule in re.findall(r"^\| `([a-z0-9-]+)` \|", table, re.M)
    }
    # The rules of one kind of source stand on its own page, each with its level.
    for page in PAGE.parent.glob("*.md"):
        row = r"^\| `([a-z0-9-]+)` \| (error|warning|hint) \|"
        documented |= re.findall(row, page.read_text("utf-8"), re.M)
    assert documented == RULES
