"""What sketches and plain C share: reading their files, and reporting what the compiler said."""

import codecs
import os
import re
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.recordings.files.text import encoding_of

CODE_SUFFIXES = (".c", ".cc", ".cpp", ".s")
_MAX_SIZE = 16 * MIB
_ERRORS_SHOWN = 8
_INCLUDE = re.compile(rb'(?m)^\s*#\s*include\s*"([^"\0]+)"')


def read_source(file: Path) -> bytes:
    """Without what Notepad may add, which the compiler would refuse."""
    check_size(file.name, "the file", file.stat().st_size, _MAX_SIZE)
    content = file.read_bytes()
    if (encoding := encoding_of(content[:256])) != "utf-8":
        content = content.decode(encoding, "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)


def with_included(files: list[Path], folder: Path) -> list[Path]:
    """And the files under `folder` that they include, and the code that goes with each header."""
    files = list(dict.fromkeys(files))
    for file in files:  # which grows
        for name in _INCLUDE.findall(read_source(file)):
            header = Path(os.path.normpath(file.parent / os.fsdecode(name)))
            if header.is_relative_to(folder) and os.path.isfile(header):
                for each in (header, *map(header.with_suffix, CODE_SUFFIXES)):
                    files += [each] * (each.is_file() and each not in files)
    return files


def compile_error(complaint: str, source: str) -> InputError:
    lines = list(dict.fromkeys(complaint.strip().splitlines()))
    telling = r"error: (?!ld returned)|undefined reference|multiple definition|too big|Not enough"
    errors = [line for line in lines if re.search(telling, line)] or lines[-_ERRORS_SHOWN:]
    more = [f"and {len(errors) - _ERRORS_SHOWN} more"] if len(errors) > _ERRORS_SHOWN else []
    return InputError("\n  ".join([f"{source} does not compile:", *errors[:_ERRORS_SHOWN], *more]))
