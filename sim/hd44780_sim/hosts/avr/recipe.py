"""How a C program is usually built, as its Makefile, its IDE's project or its own text shows."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from .source_files import code_of, read_source

_SCRIPTS, _LARGEST = ("*.sh", "*.bat"), 1_000_000
# The likeliest to be true come first. Atmel Studio and Eclipse leave makefiles in Debug.
_FILES = (
    *("[Mm]akefile", "CMakeLists.txt", "[DR]e[bl]*/[Mm]akefile", "[DR]e[bl]*/**/subdir.mk"),
    *("*.cproj", "*.cppproj", "*.aps", ".settings/*avreclipse*", *_SCRIPTS),
)
_MCU = re.compile(r"(?i)(?:MCU|MCUType|DEVICE|<PART)\b.*?\b(at(?:mega|tiny|xmega|90)\w+)")
_HERTZ = r"([1-9][0-9]{4,7}|[1-9][0-9]?(?:\.[0-9]+)?[eE]6)(?:[UuLl]*\b)(?!\s*[*/])"
_DEFINED_CLOCK = re.compile(rf"(?m)^\s*#\s*define\s+F_CPU[\s(]+{_HERTZ}")
_MADE_CLOCK = re.compile(rf"(?:F_CPU|\bCLOCK|\bFREQ|ClockFrequency)[ \t?:=]+{_HERTZ}")
_FLAG = re.compile(r"(?<!\S)(?:-D(?!F_CPU)\w+(?:=\w+)?|-funsigned-char|-fshort-enums)(?!\S)")
_LEVEL = re.compile(r"(?<![\w-])-O[0-3sg]\b")
_EMPTY_LOOP = re.compile(
    r"\bfor\s*\((?!\s*volatile)[^;]*;[\w\s]+[<>][^;]+;[\w\s+-]+\)\s*(;|\{\s*\})"
)


class Recipe(NamedTuple):
    """mcu: empty if it names none."""

    files: list[Path]
    text: str
    mcu: str

    def clock_hz(self, sources: list[Path]) -> int | None:
        stated = _DEFINED_CLOCK.search(code_of(sources)) or _MADE_CLOCK.search(self.text)
        return round(float(stated[1])) if stated else None

    def keeps_loops(self, sources: list[Path]) -> bool:
        """Whether it is left to us to keep the optimiser from removing its delays."""
        return not _LEVEL.search(self.text) and bool(_EMPTY_LOOP.search(code_of(sources)))

    def flags(self, sources: list[Path]) -> list[str]:
        level = _LEVEL.findall(self.text)[:1] or ["-O0"] * self.keeps_loops(sources)
        floats = ["-Wl,-u,vfprintf", "-lprintf_flt"] * ("printf_flt" in self.text)
        return [*dict.fromkeys(_FLAG.findall(self.text)), *level, *floats]


def read_recipe(main: Path, root: Path) -> Recipe:
    """From the folders between the two, the nearest first."""
    folders = [folder for folder in main.parents if folder.is_relative_to(root)]
    files = [file for folder in folders for name in _FILES for file in sorted(folder.glob(name))]
    files = [file for file in files if _is_recipe(file)]
    text = re.sub("#.*", "", b"\n".join(map(read_source, files)).decode("latin-1"))
    return Recipe(files, text, mcu[1].lower() if (mcu := _MCU.search(text)) else "")


def _is_recipe(file: Path) -> bool:
    """A program may lie among scripts that have nothing to do with it, such as an installer."""
    if not (os.path.isfile(file) and os.access(file, os.R_OK)) or file.stat().st_size > _LARGEST:
        return False
    return not any(map(file.match, _SCRIPTS)) or b"avr-g" in file.read_bytes()
