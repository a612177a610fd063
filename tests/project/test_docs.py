"""The manual's commands and code run as written, and its links lead somewhere.

In a page, ```sh is commands that must succeed, ```console is commands after `$ ` with their exact
output, and ```python is a program, or tests. `make` and `pip` lines are for test_installing.py.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(sh|console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
OPTIONAL_TOOLS = {r"hd44780 (run \S*(arduino|\.ino)|probe)": "arduino-builder", r"\.vhd": "ghdl"}
ENVIRONMENT = {
    **os.environ,
    "PATH": os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()]),
    "PYTHONUTF8": "1",
}


def run(command, folder):
    return subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def check_commands(block, folder):
    for line in block.replace("\\\n", "").splitlines():
        if line.strip() and not line.startswith(("make ", "pip ")):
            result = run(line, folder)
            assert result.returncode == 0, f"{line}\n{result.stdout}"


def check_console(block, folder):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        printed = run(command, folder).stdout
        assert printed.split() == expected.split(), f"{command}\n{printed}"


def check_program(block, folder):
    (folder / "test_page.py").write_text(block, encoding="utf-8")
    runner = "-m pytest" if re.search(r"^def test_", block, re.MULTILINE) else ""
    result = run(f'"{sys.executable}" {runner} test_page.py', folder)
    assert result.returncode == 0, f"{block}\n{result.stdout}"


CHECKS = {"sh": check_commands, "console": check_console, "python": check_program}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_what_a_page_shows_runs(page, tmp_path, missing):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        for sign, tool in OPTIONAL_TOOLS.items():
            if re.search(sign, block) and not shutil.which(tool):
                missing(f"the rest of {page.name} needs {tool}")
        CHECKS[kind](block, tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:^|`)make ([a-z-]+)(?:`| +[A-Z#]|$)", text, re.MULTILINE)) <= set(
        targets
    )


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
