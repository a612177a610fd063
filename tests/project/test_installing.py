"""The project as a newcomer gets it: installed from a wheel or a git URL, or freshly cloned.

Each test has its own environment and an empty tool cache, so these need the package registries.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from hd44780_sim.toolchain.cache import cache_root

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
UV = [sys.executable, "-m", "uv"]
HELLO = 'init\ntext "Hello"\n'


def run(*command, status=0, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The working tree's files, committed to a repository with no `shared` beside it."""
    folder = tmp_path_factory.mktemp("clone") / "hd44780 core"
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.stdout.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Snapshot"]):
        run("git", *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*UV, "build", "--out-dir", folder, clone)
    (built,) = folder.glob("*.whl")
    return built


class Installation:
    def __init__(self, folder, requirement):
        self.folder, self.bin, self.cache = folder, folder / "venv" / "bin", folder / "cache"
        run(*UV, "venv", "--python", sys.executable, folder / "venv")
        run(*UV, "pip", "install", "--python", self.bin / "python", requirement)
        (folder / "hello.lcd").write_text(HELLO)

    def hd44780(self, arguments, *, status=0, system_path=()):
        """Run the command with nothing else on PATH, not even a compiler, unless asked."""
        path = os.pathsep.join([str(self.bin), *system_path])
        environment = {**os.environ, "PATH": path, "HD44780_CACHE": str(self.cache)}
        environment.pop("CXX", None)
        return run("hd44780", *arguments.split(), status=status, cwd=self.folder, env=environment)


def test_the_wheel_ships_its_types(wheel):
    typed = {name for name in zipfile.ZipFile(wheel).namelist() if name.endswith("py.typed")}
    assert typed == {f"hd44780_{name}/py.typed" for name in ("hdl", "sim", "fonts", "parts")}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_base_install_needs_no_compiler(route, wheel, clone, tmp_path):
    user = Installation(tmp_path, wheel if route == "wheel" else f"git+{clone.as_uri()}")
    assert "Привет" in user.hd44780("show Привет --font cyrillic").stdout
    report = json.loads(user.hd44780("replay hello.lcd --json --png out.png --vcd out.vcd").stdout)
    assert report["rows"][0] == "Hello".ljust(16)
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    assert "Hello" in user.hd44780("replay out.vcd").stdout
    user.hd44780("replay hello.lcd --html out.html")
    assert "<script" in (tmp_path / "out.html").read_text()
    assert "icebreaker" in user.hd44780("list").stdout
    user.hd44780("verilog -o hd44780.v")
    assert "\nmodule hd44780 (\n  input  wire clk," in (tmp_path / "hd44780.v").read_text()

    assert "C++ compiler" in user.hd44780("show Hi --engine rtl", status=2).stderr
    assert "[bitstream]" in user.hd44780("bitstream --board icestick", status=2).stderr


# For each line of the README's table of tools: its exit status, and something that it prints.
FIRST_STEPS = {
    "verilog -o hd44780.v": (0, ""),
    "bitstream --board icestick": (0, ".bin"),
    "replay examples/crossed-wires.vcd": (1, "DB5 and DB6 are crossed"),
    "replay examples/scroll.lcd --screens": (0, "0.715 s  |       ⓪ Eight g|"),
    "run examples/smbus_uptime.py --at 5s": (0, "|Up for "),
    "run examples/arduino/LostLetter --at 1s": (1, "|ello, world! "),
    "run examples/hdl/hello.v": (0, "|Hello, Verilog! |"),
}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_readmes_first_steps_find_or_fetch_their_tools(route, wheel, clone, missing):
    if not shutil.which("arduino-builder", path=os.defpath):
        missing("the README's sketch needs arduino-builder and arduino-core-avr")
    assert re.findall(r"\| `hd44780 (.*)` \|", (ROOT / "README.md").read_text()) == [*FIRST_STEPS]
    source = wheel.as_uri() if route == "wheel" else f"git+{clone.as_uri()}"
    folder = wheel.parent / route
    shutil.copytree(ROOT / "examples", folder / "examples")
    user = Installation(folder, f"hd44780-core[rtl,bitstream] @ {source}")
    user.cache, system = wheel.parent / "cache", os.defpath.split(":")
    for arguments, (status, expected) in FIRST_STEPS.items():
        if arguments.startswith(("replay", "run")):
            arguments += " --html page.html"
        result = user.hd44780(arguments, status=status, system_path=system)
        assert expected in result.stdout + result.stderr
    assert list(folder.glob("build/**/*.bin")) and (folder / "hd44780.v").exists()
    replay = user.hd44780("replay hello.lcd --engine rtl --json", system_path=system)
    assert json.loads(replay.stdout)["rows"][0] == "Hello".ljust(16)


def test_a_fresh_clone_sets_itself_up_in_a_path_with_a_space(clone, tmp_path):
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith("PYTEST")},
        "HD44780_CACHE": str(tmp_path / "a cache"),
        "PATH": os.pathsep.join(p for p in os.get_exec_path() if str(cache_root()) not in p),
        "HD44780_NO_SKIPS": "",
        "MAKEFLAGS": "",
    }
    printed = run("make", "sim", cwd=clone, env=environment).stdout
    assert "The design and the model agree" in printed
    assert (clone / "build/display.png").exists()
    # The whole regression has just run; this is enough to need every tool.
    tested = run("make", "test", "ARGS=-k 'start-up or test_capture'", cwd=clone, env=environment)
    assert " passed" in tested.stdout
