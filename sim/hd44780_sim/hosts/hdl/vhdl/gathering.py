"""The files that a top entity needs, as GHDL must have them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from hd44780_sim.common.errors import InputError

from ..design import Unit, spelling_of
from ..files import VHDL, Source, as_bytes, blanked, edited, find_data, neighbours, note_on_repair
from ..hierarchy import beneath, note_on_additions, note_on_twins
from ..values import unquoted, whole_number
from . import repairs, text
from .buffers import BUFFERS
from .instances import bare_instances, port_expressions, unlike_vectors

_STANDARD = re.compile(r"(?i)std_logic_\w+|numeric_\w+|math_\w+|textio")
_VENDOR_CLAUSE = re.compile(
    r"(?i)\b(?:library|use)\s+(?:unisim|unimacro|xilinxcorelib|xpm|altera\w*|lpm|cyclone\w*|"
    r"machxo\w*|ecp\w+|lattice|ice\w*|sb_ice\w+|gw\w+)\b[^;,]*;"
)


def gathered(
    given: Sequence[Source],
    top: str,
    settings: Mapping[str, str],
    notes: list[str],
    data: list[Path],
) -> tuple[list[Source], list[Source], list[Unit]]:
    """The files that were read; those that `top` needs, as GHDL must have them; and its units."""
    read = list(given)
    while lacking := _lacking(given, read, top):
        read.append(lacking)
    notes += note_on_additions(read[len(given) :], BUFFERS.path)
    notes += note_on_twins(
        [u.name for each in read for u in units_of([each])], _hierarchy(read, top)
    )
    sources = _needed(read, top)
    packages = {piece.name.lower() for each in sources for piece in text.pieces_of(each, "package")}
    sources = [_prepared(source, top, settings, packages) for source in sources]
    for what, repair in (
        ("an instance of no component is one of an entity", partial(bare_instances, sources)),
        ("a port may be given an expression", partial(port_expressions, sources)),
        ("a component's vector may be of another type", partial(unlike_vectors, sources)),
        ("a choice of a case may depend on a generic", repairs.generic_choices),
        ("choices need cover only 0 and 1", repairs.binary_choices),
        ("a number needs no space after it", repairs.spaced_numbers),
        ("`unsigned` is of one package, though two declare it", repairs.one_arithmetic),
    ):
        places = []
        for at, source in enumerate(sources):
            if edits := list(repair(source)):
                places.append(source.place(edits[0][0]))
                sources[at] = source._replace(text=edited(source.text, edits))
        notes += [note_on_repair(what, places)] if places else []
    sources = [
        _with_data_found(repairs.integers_at_zero(source), given, data) for source in sources
    ]
    return read, sources, _hierarchy(sources, top)


def _needed(sources: Sequence[Source], top: str) -> list[Source]:
    """Without test benches, packages that nothing uses, and second copies of a unit."""
    names = {unit.name.lower() for unit in _hierarchy(sources, top)}
    while True:
        kept, defined = [], set[str]()
        for source in sources:
            code, found = text.code_of(source.text), text.pieces_of(source)
            own = {*re.findall(r"\b(?:entity|package)\s+(\w+)\s+is\b", code.lower())}
            is_used = any(piece.name.lower() in names - (own & defined) for piece in found)
            if is_used or (not found and re.search(r"(?i)\b(configuration|context)\b", code)):
                kept.append(source)
                defined |= own
        selected = {
            name
            for s in kept
            for name in re.findall(r"\w+(?=\.)|(?<=\w\.)\w+", text.code_of(s.text).lower())
        }
        if selected <= names:
            return kept
        names |= selected


def entity_in(sources: Sequence[Source], name: str) -> tuple[Source, text.Piece]:
    found = ((source, piece) for source in sources for piece in text.pieces_of(source, "entity"))
    return next(each for each in found if each[1].name.lower() == name.lower())


def units_of(sources: Sequence[Source]) -> list[Unit]:
    entities: dict[str, tuple[Source, text.Piece]] = {}
    bodies: dict[str, str] = defaultdict(str)
    for source in sources:
        code = text.code_of(source.text)
        for piece in text.pieces(code):
            bodies[piece.name.lower()] += code[piece.start : piece.end]
            if piece.kind == "entity":
                entities.setdefault(piece.name.lower(), (source, piece))
    units = []
    for key, (source, entity) in entities.items():
        ports = [port.name for port in text.interface(source.text, entity, "port")]
        generics = {g.name: g.default for g in text.interface(source.text, entity, "generic")}
        constants = generics | {each.name: each.default for each in text.constants(bodies[key])}
        used = dict.fromkeys(match["unit"].lower() for match in text.instances(bodies[key]))
        uses = [entities[name][1].name for name in used if name in entities]
        units.append(Unit(entity.name, ports, bodies[key], generics, constants, uses))
    return units


def _hierarchy(sources: Sequence[Source], top: str) -> list[Unit]:
    units = units_of(sources)
    return beneath(next(unit for unit in units if unit.name == top), units)


def _lacking(given: Sequence[Source], sources: Sequence[Source], top: str) -> Source | None:
    """A file beside these that has something that they need."""
    needed = {unit.name.lower() for unit in _hierarchy(sources, top)}
    codes = [text.code_of(source.text) for source in sources]
    defined = {piece.name.lower() for code in codes for piece in text.pieces(code)}
    wanted = []
    for code in codes:
        wanted += re.findall(r"(?i)\buse\s+(?:work|xil_defaultlib)\.(\w+)", code)
        for piece in (piece for piece in text.pieces(code) if piece.name.lower() in needed):
            wanted += [match["unit"] for match in text.instances(code, piece.start, piece.end)]
    for name in (name.lower() for name in wanted if name.lower() not in defined):
        for other in (*neighbours(given, VHDL), BUFFERS):
            if any(each.name.lower() == name for each in text.pieces_of(other)):
                return other
    return None


def _with_data_found(source: Source, given: Sequence[Source], data: list[Path]) -> Source:
    """GHDL runs in another folder, so each string that names a file is given its whole path."""
    if not any(
        re.search(r"(?i)\bfile\s+\w+\s*:", text.code_of(each.text)) for each in (source, *given)
    ):
        return source
    edits = []
    for match in re.finditer(r'--.*|"([^"\n]*\.[^"\n]*)"', source.text):
        name = (match[1] or "").encode("latin-1").decode(errors="surrogateescape")
        if path := find_data(name, [each.path.parent for each in given]):
            data.append(path)
            edits.append((*match.span(1), as_bytes(str(path))))
    return source._replace(text=edited(source.text, edits))


def _prepared(source: Source, top: str, settings: Mapping[str, str], packages: set[str]) -> Source:
    """With the top entity's generics set, and with the project's own files all in one library."""
    content = source.text
    for entity in [e for e in text.pieces_of(source, "entity") if e.name.lower() == top.lower()][
        :1
    ]:
        generics = list(text.interface(content, entity, "generic"))
        values = {spelling_of(name, [g.name for g in generics]): v for name, v in settings.items()}
        for generic in reversed(generics):
            if generic.name not in values and not generic.default:
                raise InputError(
                    f"{top} has no value for {generic.name}; give --set {generic.name}="
                )
            if generic.name in values:
                if sum(other.span == generic.span for other in generics) > 1:
                    raise InputError(f"--set {generic.name}: declare it on its own, to set it")
                value = _literal(values[generic.name], generic)
                content = edited(content, [(*generic.span, f" := {value}")])
    content = _VENDOR_CLAUSE.sub(lambda clause: blanked(clause[0]), content)
    code = text.code_of(content)
    edits = [(*m.span(1), "ieee, std") for m in re.finditer(r"(?i)\blibrary\s+([\w\s,]+);", code)]
    edits += [
        (*match.span(1), "work")
        for match in re.finditer(r"(?i)(?:\buse\s|,)\s*(\w+)\.(\w+)\.", code)
        if match[2].lower() in packages and not _STANDARD.fullmatch(match[2])
    ]
    bare = re.finditer(r"(?i)\buse\s+(\w+)\.all\b", code)
    edits += [(*m.span(1), f"work.{m[1]}") for m in bare if m[1].lower() in packages]
    return source._replace(text=edited(content, edits))


def _literal(value: str, generic: text.Declaration) -> str:
    """As VHDL writes it for that type, where the shell's way is another."""
    kind, number = repairs.kind_of(generic.subtype), whole_number(value)
    if kind == "string":
        return '"' + as_bytes(unquoted(value)).replace('"', '""').replace("\n", " ") + '"'
    if kind == "time":
        return re.sub(r"(?<=\d)(?=[a-z]+$)", " ", value)
    if number is None:
        return as_bytes(" ".join(value.split()))
    if kind == "boolean":
        return str(bool(number))
    if kind in ("std_logic", "std_ulogic", "bit"):
        return f"'{number}'"
    if ends := re.search(r"(?i)\(\s*(\d+)\s+(?:down)?to\s+(\d+)\s*\)", generic.subtype):
        return f'"{number:0{abs(int(ends[1]) - int(ends[2])) + 1}b}"'
    return f"{number}.0" if kind == "real" else str(number)
