"""A driver's source files, as people save them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.recordings.files.text import for_compiler

VERILOG = (".v", ".sv", ".vh", ".svh")
VHDL = (".vhd", ".vhdl")
CONSTRAINTS = (".xdc", ".sdc", ".ucf", ".pcf", ".lpf")

_MOST_BYTES = 16 << 20
_MOST_NEIGHBOURS = 200
_DEEPEST, _MOST_FOLDERS = 7, 2000
# Netlists, copies and templates, which define the source's own units again.
_GENERATED = re.compile(
    r"(?i)/((incremental_)?db|greybox_tmp|simulation/(modelsim|qsim|questa)|isim|netgen|xst|"
    r"example_design|impl/(gwsynthesis|pnr|temp)|[^/]*\.(runs|sim|cache|ip_user_files))/|"
    r"_(bb|inst|stub|sim_netlist|synthesis|timesim|primary|tmp)\.v(hdl?)?$"
)
_PRAGMA = (r"(?:(?:--|//)[ \t]*{0}\b[^\n]*|/\*\s*{0}\s*\*/)").format(
    r"(?:synthesis|synopsys|pragma)[ \t]+(?:translate|synthesis)_STATE"
)
FOR_SIMULATORS = re.compile(
    rf"(?is)({_PRAGMA.replace('STATE', 'off')})(.*?)(?={_PRAGMA.replace('STATE', 'on')}|\Z)"
)


# The span of some text, and what takes its place.
Edit = tuple[int, int, str]


class Source(NamedTuple):
    """text: a character for each byte, which is how the tools read it whatever its encoding."""

    path: Path
    text: str

    def place(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1
        return f"{self.path}:{line}"

    def save(self, path: Path) -> None:
        path.write_bytes(self.text.encode("latin-1"))


def read_source(path: Path) -> Source:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path}: is past the limit of {_MOST_BYTES >> 20} MiB for a source file")
    content = for_compiler(content)
    if b"\0" in content.rstrip(b"\0"):
        raise InputError(f"{path}: is not a text file")
    text = content.rstrip(b"\0\x1a").decode("latin-1")
    text = re.sub(r"\r+\n|\r", "\n", text) + "\n"
    # What synthesis is told to skip often shortens the waits, to make a simulation quick.
    return Source(path, FOR_SIMULATORS.sub(lambda match: match[1] + blanked(match[2]), text))


def as_bytes(text: str) -> str:
    """Text of our own, such as a path, in the form of `Source.text`."""
    return text.encode(errors="surrogateescape").decode("latin-1")


def files_beside(sources: Sequence[Source]) -> list[Path]:
    """Those files, and every other in their folders in which a unit or a clock may be sought."""
    paths = [source.path for source in sources]
    for folder in dict.fromkeys(path.parent for path in paths.copy()):
        found = (p for p in folder.iterdir() if p.suffix.lower() in (*VERILOG, *VHDL, *CONSTRAINTS))
        paths += sorted(path for path in found if path.is_file())[:_MOST_NEIGHBOURS]
    return paths


def neighbours(sources: Sequence[Source], suffixes: Sequence[str]) -> Iterator[Source]:
    """The other files of those kinds that lie in the same folders."""
    given = {source.path.resolve() for source in sources}
    for path in files_beside(sources):
        if path.suffix.lower() in suffixes and path.resolve() not in given:
            with suppress(OSError, InputError):
                yield read_source(path)


def files_within(folder: Path) -> list[Path]:
    """The shallowest first, and none that is hidden or that a tool made."""
    found: list[Path] = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        is_last = len(Path(parent).relative_to(folder).parts) >= _DEEPEST or count > _MOST_FOLDERS
        folders[:] = [] if is_last else sorted(name for name in folders if name[0] != ".")
        found += [Path(parent, name) for name in sorted(names) if name[0] != "."]
    own = [path for path in found if not is_generated(path, folder) and os.path.isfile(path)]
    return sorted(own, key=lambda path: len(path.parts))


def is_generated(path: Path, root: Path) -> bool:
    return bool(_GENERATED.search("/" + Path(os.path.relpath(path, root)).as_posix()))


def find_data(name: str, folders: Sequence[Path]) -> Path | None:
    """A file that the source names, perhaps by its path on the author's machine."""
    bare = re.split(r"[/\\]", name)[-1]
    places = [Path(), *folders, *(folder.absolute().parent for folder in folders)]
    paths = (place / each for each in (name, bare) for place in places)
    if found := next((path for path in paths if os.path.isfile(path)), None):
        return found.absolute()
    # The vendors' tools find it anywhere in the project, and on Windows in either case.
    root = Path(os.path.commonpath([*map(os.path.abspath, folders)]))
    others = files_within(root) if "." in bare else []
    return next((path for path in others if path.name.lower() == bare.lower()), None)


def places_of(pattern: re.Pattern[str], sources: Sequence[Source]) -> list[str]:
    return [each.place(match.start()) for each in sources for match in pattern.finditer(each.text)]


def note_on_repair(what: str, places: Sequence[str]) -> str:
    return f"Read as synthesis would: {what} ({places[0]})."


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The lines that an edit removes are made up for, so that none changes its number."""
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2])[::-1]:
        lines = "".join(re.findall(r"\n(?:`line .*)?", text[start:end]))
        text = text[:start] + replacement + lines + text[end:]
    return text


def blanked(text: str) -> str:
    """As much white space, with the same lines."""
    return re.sub(r"[^\n]", " ", text)


def closing(text: str, opening: int) -> int:
    """Just past the bracket that closes the one at `opening`, or the end of the text."""
    depth = 0
    for bracket in re.compile(r"[][(){}]").finditer(text, opening):
        depth += 1 if bracket[0] in "([{" else -1
        if not depth:
            return bracket.end()
    return len(text)


def split_outside_brackets(text: str, separator: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for mark in re.finditer(rf"[][(){{}}{separator}]", text):
        if mark[0] != separator:
            depth += 1 if mark[0] in "([{" else -1
        elif not depth:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [*parts, text[start:]]
