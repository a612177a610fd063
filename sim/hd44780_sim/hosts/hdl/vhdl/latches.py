"""A latch as logic with a loop in it, since GHDL 2.0's synthesis makes such a signal X."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from ..files import Edit, Source, edited
from . import text
from .repairs import is_clocked

_PROCESS = re.compile(r"(?is)\bprocess\b\s*\(.*?\bbegin\b(.*?)\bend\s+process\b")
_ASSIGNED = r"(?i)(?:[;>]|\b(?:begin|then|else|loop|select))\s*{}\s*(?:\([^;=]*\)\s*)?<="


def lost_latches(dump: str, sources: Sequence[Source]) -> list[str]:
    """The signals that the source gives a value, and that are only X in that netlist."""
    unknown = set(re.findall(r"%(\d+):\S+ := \$const_X", dump))
    signals = re.findall(r"(\w+):\S+ := \$i?signal\S* \(\s*\.\$i\S+ %(\d+):", dump)
    code = "\n".join(text.code_of(source.text) for source in sources)
    names = dict.fromkeys(name for name, given in signals if given in unknown)
    return [name for name in names if re.search(_ASSIGNED.format(name), code)]


def with_loops(source: Source, names: Sequence[str]) -> Source:
    """Each of those signals keeps its value through a twin, in which GHDL sees no latch."""
    code = text.code_of(source.text)
    edits = []
    for piece, name in product(text.pieces(code), names):
        declared = re.compile(rf"(?i)\bsignal\s[\w\s,]*?\b{name}\b[\w\s,]*:([^;:]+)[^;]*;")
        signal = declared.search(code, piece.start, piece.end)
        if signal and (found := list(_through_twin(code, piece, name))):
            twin = f" signal {name}_held : {' '.join(signal[1].split())};"
            edits += [(signal.end(), signal.end(), twin), *found]
    return source._replace(text=edited(source.text, edits))


def _through_twin(code: str, piece: text.Piece, name: str) -> Iterator[Edit]:
    """In the process that gives it its value, or else in its conditional assignment."""
    twin, assigned = f"{name}_held", _ASSIGNED.format(name)
    for process in _PROCESS.finditer(code, piece.start, piece.end):
        if re.search(assigned, f";{process[1]}"):
            if is_clocked(process[1]):
                return
            start, end = process.start(1), code.index(";", process.end()) + 1
            yield start, start, f" {name} <= {twin};"
            break
    else:
        assignment = re.compile(rf"{assigned}([^;]*\bwhen\b[^;]*);")
        if not (match := assignment.search(code, piece.start, piece.end)):
            return
        start, end = match.start(1) - len("<="), match.end()
        if re.findall(r"(?i)\b(when|else)\b", match[1])[-1].lower() == "when":
            yield end - 1, end - 1, f" else {twin}"
    for kept in re.compile(rf"(?i)(?:<=|\belse)\s*{name}(?=\s*(?:;|when\b))").finditer(
        code, start, end
    ):
        yield kept.end(), kept.end(), "_held"
    yield end, end, f" {twin} <= {name};"
