"""examples/soc: C on a real soft processor, through the Wishbone block, to the glass."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from hd44780_fonts import load_font
from hd44780_sim.toolchain.simulators import find_icarus

SCRIPT = Path(__file__).parents[2] / "examples/soc/run.sh"


def test_picorv32_boots_c_and_shows_its_text(missing):
    if not shutil.which("riscv64-unknown-elf-gcc"):
        missing("riscv64-unknown-elf-gcc is not installed")
    path = [sysconfig.get_path("scripts"), str(find_icarus().parent), *os.get_exec_path()]
    environment = os.environ | {"PATH": os.pathsep.join(path)}
    lines = subprocess.check_output(["sh", SCRIPT], env=environment, text=True, timeout=300)
    lines = lines.splitlines()
    assert lines[:2] == ["|PicoRV32 says   |", "|1+..+100 = 5050 |"]
    image = load_font("japanese").image
    glass = [
        "".join(f"{image[16 * code + row]:05b} " for code in text)
        for text in (b"PicoRV32", b"1+..+100")
        for row in range(8)
    ]
    assert lines[2:18] == [row.replace("0", " ").replace("1", "#") for row in glass]
