"""A netlist from GHDL 2.0, got round the faults of its synthesis. Only copies of files change."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from hd44780_sim.common.errors import InputError

from ..design import Port
from ..files import Source, edited, read_source
from . import text
from .ghdl import Analysed
from .instances import two_way_components
from .netlist import KEEPER, Untranslatable

_ASSIGNED = r"(?i)(?:[;>]|\b(?:begin|then|else|loop|select))\s*{}\s*(?:\([^;=]*\)\s*)?<="
_SYNOPSYS = re.compile(r"(?i)\bieee\.(std_logic_(?:un)?signed)\b")
# GHDL crashes on a literal for a slice at a changing place, and on a test for U or X.
_CRASHES = (
    (r'(?i)(\b(?:down)?to\b[^;="]*[a-z][^;="]*\)\s*[<:]=\s*)(?=[xob]?"\w+"\s*;)', r'\1"" & '),
    (r'\b\w+ *(/?=) *"[01]*[UX][01UX]*"', r"(0 \1 1)"),
)
# GHDL's passes that find memories and expand indexes may crash, or lose a clock. But a vector is
# copied whole at each write, so for a wide one they are worth a try.
_ARRAYS_AS_VECTORS, _WIDEST = ("-dm", "-de"), 2048
# Those in operators.vhd, by GHDL's words for each.
_LACKED = {
    "ARRAY_LESS_EQUAL": "<=",
    "ARRAY_GREATER_EQUAL": ">=",
    "INTEGER_ABSOLUTE": "abs",
    "exponentiation": "**",
}
_VECTOR = "std_logic_vector"


def synthesised(
    sources: Sequence[Source],
    top: str,
    folder: Path,
    translate: Callable[[str], tuple[str, list[Port]]],
) -> tuple[str, list[Port]]:
    """What `translate` makes of GHDL's dump."""

    def dumped(*switches: str, failure: Untranslatable | None = None) -> str:
        try:
            return Analysed(sources, top, folder).synthesise(*switches)
        except InputError as error:
            raise failure or error from None

    sources = [s._replace(text=edited(s.text, two_way_components(sources, s))) for s in sources]
    dump, failure = "", None
    while not dump:
        try:
            dump = dumped(*_ARRAYS_AS_VECTORS, failure=failure)
        except Untranslatable as error:
            if (changed := _got_round(sources, str(error))) == sources:
                raise
            sources, failure = changed, error
    if lost := _lost_latches(dump, sources):
        sources = [_with_keepers(source, lost) for source in sources]
        unkept = [name for name in lost if not any(f"{KEEPER}_{name} " in s.text for s in sources)]
        latch = Untranslatable(f"GHDL's synthesis loses the latch {(unkept or lost)[0]}")
        if unkept:
            raise latch
        dump = dumped(*_ARRAYS_AS_VECTORS, failure=latch)
    if any(int(width) > _WIDEST for width in re.findall(r"w(\d+)\} := \$dyn_insert", dump)):
        with suppress(Untranslatable):
            return translate(dumped())
    return translate(dump)


def _got_round(sources: Sequence[Source], error: str) -> list[Source]:
    """Without what GHDL may have crashed on, or with our own operator for one that it lacks."""
    changed = list(sources)
    for pattern, instead in _CRASHES * error.startswith("GHDL's synthesis fails"):
        changed = [s._replace(text=re.sub(pattern, instead, s.text)) for s in changed]
    if changed != sources:
        return changed
    if re.search(r"STD_LOGIC_(UN)?SIGNED", error):
        changed = [s._replace(text=_SYNOPSYS.sub(r"work.plain_\1", s.text)) for s in sources]
        added = [*map(_plain_arithmetic, ("signed", "unsigned"))]
    else:
        added = [read_source(Path(__file__).with_name("operators.vhd"))]
        clause = "".join(
            f'use work.hd44780_operators."{sign}"; '
            for key, sign in _LACKED.items()
            if key in error
        )
        for at, source in enumerate(sources):
            if error.startswith(f"{source.path}:") and clause not in source.text:
                edits = [(piece.start, piece.start, clause) for piece in text.pieces_of(source)]
                changed[at] = source._replace(text=edited(source.text, edits))
    return changed + [each for each in added if each not in changed and changed != sources]


def _lost_latches(dump: str, sources: Sequence[Source]) -> list[str]:
    """The signals that the source gives a value, and that are X, or partly so, in that netlist."""
    unknown = set(re.findall(r"%(\d+):\S+ := \$const_X", dump))
    for net, parts in re.findall(r"%(\d+):\S+ := \$concat\S* \(([^)]*)\)", dump):
        if unknown & {*re.findall(r"%(\d+):", parts)}:
            unknown.add(net)
    signals = re.findall(r"(\w+):\S+ := \$i?signal\S* \(\s*\.\$i\S+ %(\d+):", dump)
    code = "\n".join(text.code_of(source.text) for source in sources)
    names = dict.fromkeys(name for name, given in signals if given in unknown)
    return [name for name in names if re.search(_ASSIGNED.format(name), code)]


def _with_keepers(source: Source, names: Sequence[str]) -> Source:
    """GHDL makes a latch X unless an instance has already read it. So each gets such a reader."""
    code, edits = text.code_of(source.text), []
    for piece, name in product(text.pieces_of(source, "architecture"), names):
        start = text.statements_start(code, piece)
        declared = re.compile(rf"(?i)\bsignal\s[\w\s,]*?\b{name}\b[\w\s,]*:([^;:]+)")
        if signal := declared.search(code, piece.start, start):
            component = f"component {KEEPER} port (i : {' '.join(signal[1].split())});"
            block = f"block {component} end component; begin u : {KEEPER} port map ({name});"
            edits.append((start, start, f" {KEEPER}_{name} : {block} end block;"))
    return source._replace(text=edited(source.text, edits))


def _plain_arithmetic(kind: str) -> Source:
    """Synopsys's package by way of numeric_std, as GHDL cannot work out its own on constants."""
    functions, name = list(_functions(kind)), f"plain_std_logic_{kind}"
    return Source(
        Path(f"{name}.vhd"),
        f"library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all; package {name} is\n"
        + "".join(f"function {head};\n" for head, _ in functions)
        + f"end; package body {name} is\n"
        + "".join(f"function {head} is begin return {value}; end;\n" for head, value in functions)
        + "end;",
    )


def _functions(kind: str) -> Iterator[tuple[str, str]]:
    """Each one's heading and its value. Operands are compared as signed, and a bit wider."""
    operands = {
        _VECTOR: f"signed(resize({kind}({{}}), {{}}))",
        "integer": "to_signed({}, {})",
        "std_logic": "resize(signed'('0', {}), {})",
    }
    for left, right in product(operands, repeat=2):
        if not (vectors := [s for s, each in (("l", left), ("r", right)) if each == _VECTOR]):
            continue
        first, last = (f"{side}'length" for side in (vectors[0], vectors[-1]))
        width = f"({first} + {last} + abs ({first} - {last})) / 2"
        a, b = (
            operands[left].format("l", f"{width} + 1"),
            operands[right].format("r", f"{width} + 1"),
        )
        head = f"(l : {left}; r : {right}) return"
        for sign in "+-":
            yield (
                f'"{sign}" {head} {_VECTOR}',
                f"{_VECTOR}(resize(unsigned({a} {sign} {b}), {width}))",
            )
        for sign in ("=", "/=", "<", "<=", ">", ">=") * ("std_logic" not in (left, right)):
            yield f'"{sign}" {head} boolean', f"{a} {sign} {b}"
    yield f'"*" (l, r : {_VECTOR}) return {_VECTOR}', f"{_VECTOR}({kind}(l) * {kind}(r))"
    yield f"conv_integer (arg : {_VECTOR}) return integer", f"to_integer({kind}(arg))"
