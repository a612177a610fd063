"""What can be read from VHDL without compiling it."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..files import Source, blanked, closing, split_outside_brackets

_NOT_CODE = re.compile(r"""'[^\n]'(?!\w*')|"[^"\n]*"|--.*|/\*[^\0]*?\*/""")
_UNIT = re.compile(
    r"(?i)\b(?:(entity|package)\s+(?:body\s+)?(\w+)|architecture\s+\w+\s+of\s+(\w+))\s+is\b"
)
_INSTANCE = re.compile(
    r"(?i)\b\w+\s*:\s*(?P<kind>(?:(?:component|entity)\s+)?(?:\w+\.)*)(?P<unit>\w+)\s*(?:\(\s*\w+\s*\)\s*)?"
    r"(?:generic|port)\s+map\b"
)
_DECLARATION = re.compile(
    r"(?is)\s*(?:signal\s+|constant\s+)?([\w\s,]+):\s*(?:(in|out|inout|buffer)\b)?(.*?)(?::=(.*))?"
)


class Declaration(NamedTuple):
    """A port, a generic or a constant. span: of its default, or where one would go."""

    name: str
    mode: str
    subtype: str
    default: str
    span: tuple[int, int]


class Piece(NamedTuple):
    """An entity, an architecture or a package, under the entity's or the package's name."""

    kind: str
    name: str
    start: int
    end: int


@lru_cache(maxsize=512)
def code_of(text: str) -> str:
    """The same text, place for place, with comments blanked, and brackets within literals."""

    def plain(match: re.Match[str]) -> str:
        return blanked(match[0]) if match[0][0] in "-/" else re.sub(r"[][(){};:]", " ", match[0])

    return _NOT_CODE.sub(plain, text)


def pieces(code: str) -> list[Piece]:
    starts = list(_UNIT.finditer(code))
    ends = [*(match.start() for match in starts[1:]), len(code)]
    return [
        Piece((match[1] or "architecture").lower(), match[2] or match[3], match.start(), end)
        for match, end in zip(starts, ends, strict=False)
    ]


def pieces_of(source: Source, kind: str | None = None) -> list[Piece]:
    return [piece for piece in pieces(code_of(source.text)) if kind in (None, piece.kind)]


def statements_start(code: str, architecture: Piece) -> int:
    """Just past its `begin`, which comes after those of its functions and procedures."""
    marks = re.compile(r"(?i)\bbegin\b|\breturn\s+[\w.]+\s+is\b|\bprocedure\s+\w+\s*")
    depth = 0
    for mark in marks.finditer(code, architecture.start, architecture.end):
        word, end = mark[0].lower(), mark.end()
        if word == "begin" and not depth:
            return end
        if word.startswith("procedure"):
            end = closing(code, end) if code[end : end + 1] == "(" else end
            depth += code[end:].lstrip()[:2].lower() == "is"
        else:
            depth += -1 if word == "begin" else 1
    return architecture.end


def instances(code: str, start: int = 0, end: int = sys.maxsize) -> Iterator[re.Match[str]]:
    """Each has the `unit` that it instantiates, and before that its `kind` and library."""
    return _INSTANCE.finditer(code, start, end)


@lru_cache(maxsize=4096)
def declaration(text: str, kind: str, name: str) -> Piece | None:
    """The first `component` or `entity` of that name, which `interface` can read."""
    declared = rf"(?is)(?<!:)(?<!: )\b{kind}\s+{name}\s+(?:is|generic|port)\b(?!\s+map).*?\bend\b"
    match = re.search(declared, code_of(text))
    return match and Piece(kind, name, *match.span())


def associations(maps: str, keyword: str, names: Sequence[str]) -> dict[str, str]:
    """What a generic map or a port map gives to each name, which is in lower case."""
    maps = on_one_line(maps)
    code, found = code_of(maps), {}
    if opening := re.search(rf"(?i)\b{keyword}\s+map\s*\(", code):
        listed = maps[opening.end() : closing(code, opening.end() - 1) - 1]
        for at, entry in enumerate(split_outside_brackets(listed, ",")):
            if named := re.fullmatch(r"\s*(\w+\s*(?:\([^=]*\))?)\s*=>(.*)", entry):
                found[named[1].strip().lower()] = named[2].strip()
            elif at < len(names):
                found[names[at].lower()] = entry.strip()
    return found


def map_of(keyword: str, joined: Mapping[str, str]) -> str:
    return f"{keyword} map ({', '.join(f'{name} => {value}' for name, value in joined.items())})"


def on_one_line(text: str) -> str:
    kept = _NOT_CODE.sub(lambda match: match[0] * (match[0][0] not in "-/"), text)
    return kept.replace("\n", " ")


def interface(text: str, entity: Piece, keyword: str) -> Iterator[Declaration]:
    """An entity's ports or its generics."""
    code = code_of(text)
    if opening := re.compile(rf"(?i)\b{keyword}\s*\(").search(code, entity.start, entity.end):
        at = opening.end()
        for entry in split_outside_brackets(code[at : closing(code, at - 1) - 1], ";"):
            yield from _declared(text, code, at, at + len(entry))
            at += len(entry) + 1


def constants(code: str) -> Iterator[Declaration]:
    for match in re.finditer(r"(?i)\bconstant\s[^;]{1,300};", code):
        yield from _declared(code, code, match.start(), match.end() - 1)


def _declared(text: str, code: str, start: int, end: int) -> Iterator[Declaration]:
    end = start + len(code[start:end].rstrip())
    if match := _DECLARATION.fullmatch(code, start, end):
        span = (match.end(3), end)
        default = text[slice(*match.span(4))].strip() if match[4] else ""
        for name in re.findall(r"\w+", match[1]):
            yield Declaration(name, (match[2] or "in").lower(), match[3].strip(), default, span)
