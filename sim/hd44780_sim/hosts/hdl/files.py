"""A driver's source files, as people save them."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError

VERILOG = (".v", ".sv", ".vh", ".svh")
VHDL = (".vhd", ".vhdl")
CONSTRAINTS = (".xdc", ".sdc", ".ucf", ".pcf", ".lpf")

_MOST_BYTES = 16 << 20
_MOST_NEIGHBOURS = 200
_PRAGMA = (r"(?:(?:--|//)[ \t]*{0}\b[^\n]*|/\*\s*{0}\s*\*/)").format(
    r"(?:synthesis|synopsys|pragma)[ \t]+(?:translate|synthesis)_STATE"
)
_FOR_SIMULATORS = re.compile(
    rf"(?is){_PRAGMA.replace('STATE', 'off')}.*?(?:{_PRAGMA.replace('STATE', 'on')}|\Z)"
)


# The span of some text, and what takes its place.
Edit = tuple[int, int, str]


class Source(NamedTuple):
    """text: a character for each byte, which is how the tools read it whatever its encoding."""

    path: Path
    text: str

    def save(self, path: Path) -> None:
        path.write_bytes(self.text.encode("latin-1"))


def read_source(path: Path) -> Source:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path}: is past the limit of {_MOST_BYTES >> 20} MiB for a source file")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    if b"\0" in content.rstrip(b"\0"):
        raise InputError(f"{path}: is not a text file")
    text = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a").decode("latin-1")
    text = re.sub(r"\r+\n|\r", "\n", text) + "\n"
    # What synthesis is told to skip often shortens the waits, to make a simulation quick.
    return Source(path, _FOR_SIMULATORS.sub(lambda match: blanked(match[0]), text))


def as_bytes(text: str) -> str:
    """Text of our own, such as a path, in the form of `Source.text`."""
    return text.encode(errors="surrogateescape").decode("latin-1")


def neighbours(sources: Sequence[Source], suffixes: Sequence[str]) -> Iterator[Source]:
    """The other files of those kinds that lie in the same folders."""
    given = {source.path.resolve() for source in sources}
    for folder in dict.fromkeys(source.path.parent for source in sources):
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in suffixes)
        for path in paths[:_MOST_NEIGHBOURS]:
            try:
                if path.is_file() and path.resolve() not in given:
                    yield read_source(path)
            except (OSError, InputError):
                continue


def with_data_found(text: str, folders: Sequence[Path]) -> str:
    """Give a whole path to each file that a string names, as those of a memory's contents."""

    def found(match: re.Match[str]) -> str:
        name = match[1].encode("latin-1").decode(errors="surrogateescape")
        bare = re.split(r"[/\\]", name)[-1]
        places = [Path(), *folders, *(folder.absolute().parent for folder in folders)]
        for path in (*(place / name for place in places), *(place / bare for place in places)):
            if path.is_file():
                return f'"{as_bytes(str(path.absolute()))}"'
        return match[0]

    return re.sub(r'(?i)"([^"\n]{1,200}\.(?:mem|hex|txt|dat|data|bin|list|mif|rom))"', found, text)


def edited(text: str, edits: Iterable[Edit]) -> str:
    for start, end, replacement in sorted(edits, reverse=True):
        text = text[:start] + replacement + text[end:]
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
