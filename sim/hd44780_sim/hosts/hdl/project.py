"""A project's folder as the vendors' tools leave it: which files are its source, and its top."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError

from .files import CONSTRAINTS, VERILOG, VHDL, Source, files_within, is_generated, read_source

# How the project files of Quartus, ISE and Vivado name the top unit. Gowin's has only the files.
_PROJECTS = ".qsf", ".xise", ".xpr", ".gprj"
_TOP = re.compile(
    r'(?m)(?:^[^#\n]*TOP_LEVEL_ENTITY\s+"?|"Implementation Top" \S+="\w+\||"TopModule" Val=")(\w+)'
)


class Project(NamedTuple):
    """sources: the likeliest first, since the first to define a unit wins. top: its own choice.

    files: all that were read, whether or not they turn out to be needed.
    """

    sources: list[Source]
    top: str | None = None
    files: Sequence[Path] = ()


def read_project(named: Sequence[Path]) -> Project:
    """Of files and folders. One file alone is taken as it is."""
    if len(named) == 1 and not named[0].is_dir():
        return Project([read_source(named[0])])
    root = Path(os.path.commonpath([os.path.abspath(path) for path in named]))
    given = [path for path in named if not path.is_dir()]
    within = [path for folder in named if folder.is_dir() for path in files_within(folder)]
    nearby = within or sorted(root.glob("*.*"))
    settings = next((p for p in nearby if p.suffix.lower() in _PROJECTS and p.is_file()), None)
    listing = read_source(settings).text if settings else ""
    listed = {*re.findall(r"[^\s\"/\\]+", listing.lower())}
    constraints = [path for path in within if path.suffix.lower() in CONSTRAINTS]
    found = [path for path in within if path.suffix.lower() in (*VERILOG, *VHDL)]
    found += [path for path in constraints if len(constraints) == 1 or path.name.lower() in listed]
    paths = [*([path for path in given if not is_generated(path, root)] or given), *found]
    if not paths:
        raise InputError(f"{named[0]}: has no Verilog or VHDL file")
    paths = sorted(paths, key=lambda path: (path.name.lower() not in listed, _is_copy(path, paths)))
    top = _TOP.search(listing)
    sources = []
    for path in dict.fromkeys(paths):
        try:
            sources.append(read_source(path))
        except InputError:  # a vendor's encrypted core, which is then left out like any other
            if path in given or (path == paths[-1] and not sources):
                raise
    return Project(sources, top[1] if top else None, [*paths, *filter(None, [settings])])


def _is_copy(path: Path, paths: Sequence[Path]) -> bool:
    """As `lcd_old.v` and `lcd (2).v` may be, beside `lcd.v`."""
    return any(
        path.stem != other.stem and path.stem.startswith(other.stem) and path.parent == other.parent
        for other in paths
    )
