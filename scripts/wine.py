"""Run tests/windows/ on Windows' own Python and Node, under Wine. Arguments go to pytest."""

import asyncio
import os
import shutil
import subprocess
import sys
from pathlib import Path

import rattler
from bootstrap import follow_pip_settings, give_up, succeeds

from hd44780_sim.toolchain.cache import cached
from hd44780_sim.toolchain.node import AVR8JS_VERSION, find_node

PYTHON = "3.11"
PROGRAMS = [f"python {PYTHON}.*", "nodejs 22.*"]
# numpy 2 crashes Wine 8. In 1.26 a default integer on Windows has 32 bits, which is worth trying.
PACKAGES = [".", "numpy==1.26.*", "pytest", "hypothesis"]
READERS = ["sigrok.py", "sessions.py", "live.py::test_each_screen_comes_before_the_input_goes_on"]
TESTS = ["tests/windows", *(f"tests/recordings/files/test_{name}" for name in READERS)]


def fetch_programs(prefix: Path) -> None:
    async def fetch() -> None:
        records = await rattler.solve(["conda-forge"], PROGRAMS, platforms=["win-64", "noarch"])
        windows = rattler.Platform("win-64")
        await rattler.install(records, prefix, platform=windows, show_progress=False)

    asyncio.run(fetch())


def in_wine(path: Path) -> str:
    return f"Z:{path.absolute()}"


def main() -> int:
    if not (wine := shutil.which("wine")):
        give_up("wine is not on PATH. On Debian: apt install wine wine64")
    programs, work = cached("tools/windows", fetch_programs), Path("build/wine")
    shutil.rmtree(packages := work / "packages", ignore_errors=True)
    follow_pip_settings()
    install = ["uv", "pip", "install", "--quiet", "--target", str(packages)]
    install += ["--python-platform", "windows", "--python-version", PYTHON]
    install += ["--only-binary", ":all:", "--no-binary", "hd44780-core"]
    if not succeeds(sys.executable, "-m", *install, "--refresh-package", "hd44780-core", *PACKAGES):
        give_up("the base install for Windows failed; the cause is above.")
    # Node cannot connect to anything under Wine 8, so our npm fills a cache for Windows' npm.
    find_node()
    if not succeeds("npm", "cache", "add", f"avr8js@{AVR8JS_VERSION}", "--cache", f"{work}/npm"):
        give_up("avr8js could not be fetched; the cause is above.")
    environment = os.environ | {
        "WINEPREFIX": str((work / "prefix").absolute()),
        "WINEDEBUG": "-all",
        "WINEPATH": in_wine(programs),
        "PYTHONPATH": in_wine(packages),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": in_wine(work / "bytecode"),
        "HD44780_CACHE": in_wine(work / "cache"),
        "NPM_CONFIG_CACHE": in_wine(work / "npm"),
        "NPM_CONFIG_OFFLINE": "true",
        "NPM_CONFIG_USERCONFIG": in_wine(Path.home() / ".npmrc"),
    }
    # Wine 8 calls itself Windows 7, on which Node will not start.
    subprocess.run([wine, "winecfg", "-v", "win10"], env=environment, check=True)
    command = [wine, str(programs / "python.exe"), "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    # Python under Wine cannot start on a file or a terminal of ours, but it can on pipes.
    with subprocess.Popen(
        [*command, *(sys.argv[1:] or TESTS)],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as tests:
        assert tests.stdout
        for line in tests.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    return tests.returncode


if __name__ == "__main__":
    sys.exit(main())
