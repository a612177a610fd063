"""A Pi's commands, for a program that runs them: small scripts that stand first on the PATH."""

import functools
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hd44780_sim.common.units import MS

from ...host import Host, host_if_any
from ...patches import Patches
from ...timing.tasks import real_time

_real_init, _real_system = subprocess.Popen.__init__, os.system

# No child starts in less, and a driver may rely on that to cover a Clear.
_START_UP = 3 * MS

_REFUSED = (
    *("i2cset", "i2cget", "i2cdump", "i2ctransfer"),
    *("gpio", "gpioset", "gpioget", "raspi-gpio", "pinctrl", "pigs"),
    *("shutdown", "poweroff", "reboot", "halt"),  # meant for the Pi, not for this computer
)
_SCRIPTS = {
    **dict.fromkeys(_REFUSED, 'echo "${0##*/} is not simulated" >&2; exit 1'),
    "pigpiod": "exit 0",
    "vcgencmd": """[ "$1" = measure_temp ] && echo "temp=45.0'C" """,
    "i2cdetect": """case "$*" in
*-l*) printf 'i2c-1\\ti2c       \\tbcm2835 (i2c@7e804000)          \\tI2C adapter\\n';;
*) cat "$0.table";;
esac""",
}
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


class _Scripts:
    """They are written when the program first starts a child."""

    patches: Patches

    @functools.cached_property
    def folder(self) -> Path:
        with real_time():
            made = Path(self.patches.enter_context(tempfile.TemporaryDirectory(prefix="hd44780-")))
        for name, script in _SCRIPTS.items():
            (made / name).write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
            (made / name).chmod(0o700)
        self.patches.set_item(os.environ, "PATH", os.pathsep.join([str(made), *os.get_exec_path()]))
        return made


def _prepared(command: Any, is_shell: bool) -> Any:
    if not (host := host_if_any()):
        return command
    host.clock.spend(0, _START_UP)
    folder = host.state(_Scripts).folder
    # Any child may be a script that scans, but only a plain scan takes the bus's time.
    found = host.i2c.scan() if "i2cdetect" in str(command) else [host.i2c.scan_address]
    (folder / "i2cdetect.table").write_text(_table(found), encoding="utf-8")
    is_one = isinstance(command, str | bytes | os.PathLike)
    words = [os.fsdecode(word) for word in ([command] if is_one else command)]
    if is_shell:
        words[:1] = [_IN_SHELL.sub(r"\1", word) for word in words[:1]]
        return words[0] if is_one else words
    names = [os.path.basename(word) for word in words[:2]]
    for at, name in enumerate(names):
        if name in _SCRIPTS and names[:at] in ([], ["sudo"]):
            return [str(folder / name), *words[at + 1 :]]
    return command if is_one else words


def _init(process: Any, args: Any, *arguments: Any, **keywords: Any) -> None:
    _real_init(process, _prepared(args, keywords.get("shell", False)), *arguments, **keywords)


def simulate_commands(patches: Patches, host: Host) -> None:
    host.state(_Scripts).patches = patches
    patches.set(subprocess.Popen, __init__=_init)
    patches.rebind([(_real_system, lambda command: _real_system(_prepared(command, True)))])
