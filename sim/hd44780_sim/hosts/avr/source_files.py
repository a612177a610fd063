"""What sketches and plain C share: reading their files, and reporting what the compiler said."""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.recordings.files.text import for_compiler

from .boards import Board

CODE_SUFFIXES = (".c", ".cc", ".cpp", ".cxx", ".s")
HEADER_SUFFIXES = (".h", ".hh", ".hpp", ".tpp", ".ipp")
MISSING_HEADER = re.compile(r"fatal error: (.+): No such file")
_MAX_SIZE = 16 * MIB
_ERRORS_SHOWN = 8
_DEEPEST, _MOST_FILES = 5, 5000
_NOT_CODE = re.compile(r'(?s)"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/')
_INCLUDE = re.compile(rb'(?m)^\s*#\s*include\s*"([^"\0]+)"')


class Project(NamedTuple):
    """files: the main one first. source: what to call it. flags: for the compiler.

    board, clock_hz: None if nothing says. libraries: each is one, or a folder of them.
    """

    files: list[Path]
    source: str
    board: Board | None = None
    clock_hz: int | None = None
    libraries: Sequence[Path] = ()
    flags: Sequence[str] = ()


def read_source(file: Path) -> bytes:
    """Without what Notepad may add, which the compiler would refuse, and with one line end."""
    check_size(file.name, "the file", file.stat().st_size, _MAX_SIZE)
    return b"\n".join([*for_compiler(file.read_bytes()).splitlines(), b""])


def code_of(files: Iterable[Path]) -> str:
    """Their text without comments and strings."""
    return _NOT_CODE.sub(" ", "\n".join(read_source(file).decode("latin-1") for file in files))


def with_suffix(paths: Iterable[Path], suffixes: tuple[str, ...]) -> list[Path]:
    return sorted(
        path
        for path in paths
        if path.suffix.lower() in suffixes
        and not path.name.startswith(".")
        and os.path.isfile(path)
    )


def files_under(root: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """The nearest first. The search is bounded, since a program may lie in the home folder."""
    levels = chain.from_iterable(root.glob("[!.]*/" * depth + "*") for depth in range(_DEEPEST))
    return sorted(with_suffix(islice(levels, _MOST_FILES), suffixes), key=lambda f: len(f.parts))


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


def write_stub(stub: Path, file: Path) -> None:
    """The compiler will take the one for the other, which can then stay among its neighbours."""
    stub.parent.mkdir(parents=True, exist_ok=True)
    stub.write_bytes(b'#include "%s"\n' % os.fsencode(file.as_posix()))


def compile_error(complaint: str, source: str, advice: str) -> InputError:
    lines = list(dict.fromkeys(complaint.strip().splitlines()))
    telling = r"error: (?!ld returned)|undefined reference|multiple definition"
    errors = [line for line in lines if re.search(telling, line)] or lines[-_ERRORS_SHOWN:]
    more = [f"and {len(errors) - _ERRORS_SHOWN} more"] if len(errors) > _ERRORS_SHOWN else []
    shown = [*errors[:_ERRORS_SHOWN], *more, *filter(None, [advice])]
    return InputError("\n  ".join([f"{source} does not compile:", *shown]))
