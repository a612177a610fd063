"""A Pi's commands, for a program that runs them: small scripts that stand first on the PATH."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

from hd44780_sim.common.units import MS

from ...guard.commands import NO_COMMAND
from ...host import PythonHost, current_host
from ...patches import Patches, for_programs

_real_system = os.system

# No child starts in less, and a driver may rely on that to cover a Clear.
_START_UP = 3 * MS

# Even to a trusted program.
_REFUSED = (
    *("i2cset", "i2cget", "i2cdump", "i2ctransfer"),
    *("gpio", "gpioset", "gpioget", "raspi-gpio", "pinctrl", "pigs"),
    *("shutdown", "poweroff", "reboot", "halt"),  # meant for the Pi, not for this computer
)
_SIMULATED = {
    "pigpiod": "exit 0",
    "vcgencmd": """[ "$1" = measure_temp ] && echo "temp=45.0'C" """,
    "i2cdetect": """case "$*" in
*-l*) printf 'i2c-1\\ti2c       \\tbcm2835 (i2c@7e804000)          \\tI2C adapter\\n';;
*) cat "$0.table";;
esac""",
}
_SCRIPTS = _SIMULATED | dict.fromkeys(_REFUSED, 'echo "${0##*/} is not simulated" >&2; exit 1')
_NAMES = "|".join(_SCRIPTS)
# With sudo or a folder before it, the name would not be looked for on our PATH.
_IN_SHELL = re.compile(rf"(?<![\w/.-])(?:sudo +)?(?:/[a-z/]*bin/)?({_NAMES})(?![\w./-])")


def _table(found: list[int]) -> str:
    rows = ["   " + "".join(f"  {column:x}" for column in range(16))]
    for first in range(0, 0x80, 16):
        cells = (
            f"{each:02x}" if each in found else "--" if 0x08 <= each < 0x78 else "  "
            for each in range(first, first + 16)
        )
        rows.append(f"{first:02x}: {' '.join(cells)} ")
    return "\n".join(rows) + "\n"


def _scripts(patches: Patches, host: PythonHost) -> Path:
    """Their folder. They are written when the program first starts a child."""
    folder = host.guard.files.folder
    if not (simulated := host.guard.commands.simulated):
        simulated |= {name: str(folder / name) for name in _SIMULATED}
        for name, script in _SCRIPTS.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
            (folder / name).chmod(0o700)
        patches.set_item(os.environ, "PATH", os.pathsep.join([str(folder), *os.get_exec_path()]))
    return folder


def _prepared(patches: Patches, words: list[str], is_shell: bool, cwd: str) -> list[str]:
    host = current_host()
    host.clock.spend(0, _START_UP)
    folder = _scripts(patches, host)
    # Any child may be a script that scans, but only a plain scan takes the bus's time.
    found = host.i2c.scan() if "i2cdetect" in str(words) else [host.i2c.scan_address]
    (folder / "i2cdetect.table").write_text(_table(found), encoding="utf-8")
    if not host.guard.is_trusted:
        shell = ["sh", "-c"] * is_shell
        return host.guard.commands.harmless(shell + words, cwd)[len(shell) :]
    if is_shell:
        return [_IN_SHELL.sub(r"\1", words[0]), *words[1:]]
    names = [os.path.basename(word) for word in words[:2]]
    for at, name in enumerate(names):
        if name in _SCRIPTS and names[:at] in ([], ["sudo"]):
            return [str(folder / name), *words[at + 1 :]]
    return words


def simulate_commands(patches: Patches) -> None:
    def start(real: Any, process: Any, args: Any, *arguments: Any, **named: Any) -> None:
        is_one = isinstance(args, str | bytes | os.PathLike)
        words = [os.fsdecode(word) for word in ([args] if is_one else args)]
        cwd = os.fsdecode(named.get("cwd") or "")
        if words and os.name == "posix":
            words = _prepared(patches, words, bool(named.get("shell")), cwd)
        elif named.get("shell") and not current_host().guard.is_trusted:
            current_host().guard.commands.refuse(words[0])
            words, is_one = [NO_COMMAND], True
        real(process, words[0] if is_one and len(words) == 1 else words, *arguments, **named)
        process.args = args

    def spawn(real: Any, mode: int, file: str, args: Any, *rest: Any) -> Any:
        words = _prepared(patches, [os.fsdecode(word) for word in (file, *args[1:])], False, "")
        return real(mode, words[0], words, *rest)

    def system(_: object, command: Any) -> int:
        status = subprocess.call(command, shell=True)
        return status if os.name != "posix" else -status if status < 0 else status << 8

    patches.wrap(subprocess.Popen, __init__=start)
    patches.wrap(os, _spawnvef=spawn)
    patches.rebind([(_real_system, for_programs(_real_system, system))])
