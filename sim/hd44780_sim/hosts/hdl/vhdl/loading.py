"""From VHDL files to a design."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.programs import announce

from ..design import Design, Port, Unit, spelling_of
from ..files import (
    VHDL,
    Edit,
    Source,
    as_bytes,
    blanked,
    edited,
    find_data,
    neighbours,
    note_on_repair,
    read_source,
)
from ..hierarchy import beneath, choose_top, missing_units, note_on_additions, note_on_twins
from ..values import unquoted, whole_number
from ..verilog import bench as verilog_bench
from . import text
from .ghdl import Analysed
from .netlist import Untranslatable
from .repairs import binary_choices, generic_choices, kind_of
from .simulated import Simulated
from .synthesis import netlist_of
from .translation import TOP, to_verilog

_BUFFERS = Path(__file__).with_name("buffers.vhd")
_VENDOR_CLAUSE = re.compile(
    r"(?i)\b(?:library|use)\s+(?:unisim|unimacro|xilinxcorelib|xpm|altera\w*|lpm|cyclone\w*|"
    r"machxo\w*|ecp\w+|lattice|ice\w*|sb_ice\w+|gw\w+)\b[^;,]*;"
)


def load_vhdl(
    given: Sequence[Source], top: str | None, settings: Mapping[str, str], scratch: Path
) -> Design:
    """An entity or a package that is missing is looked for in the files beside those given."""
    notes: list[str] = []
    sources = list(given)
    if not (units := units_of(sources)):
        Analysed(sources, None, scratch / "vhdl")  # GHDL's own words, if it has any
    name = choose_top(units, top, str(sources[0].path), notes).name
    while lacking := _lacking(given, sources, name):
        sources.append(lacking)
    notes += note_on_additions(sources[len(given) :], _BUFFERS)
    read, data = sources, list[Path]()
    sources = [_prepared(source, name, settings) for source in sources]
    for what, repair in (
        ("an instance of no component is one of an entity", partial(_bare_instances, read)),
        ("a choice of a case may depend on a generic", generic_choices),
        ("choices need cover only 0 and 1", binary_choices),
    ):
        for at, source in enumerate(sources):
            if edits := list(repair(source)):
                notes.append(note_on_repair(what, [source.place(edits[0][0])]))
                sources[at] = source._replace(text=edited(source.text, edits))
    sources = [_with_data_found(source, given, data) for source in sources]
    units = _hierarchy(sources, name)
    notes += note_on_twins([unit.name for each in read for unit in units_of([each])], units)
    sources = _needed(sources, {unit.name.lower() for unit in units})
    Analysed(sources, name, scratch / "vhdl")
    source, entity = next(filter(None, (_entity(source, name) for source in sources)))
    declared = list(text.interface(source.text, entity, "port"))

    def simulation(ports: Sequence[Port] | None = None) -> Simulated:
        return Simulated(sources, source, entity, scratch / "simulated", ports)

    try:
        if any(re.search(r"(?i)\bimpure\b", unit.text) for unit in units):
            raise Untranslatable("synthesis may drop what an impure function does")
        verilog, ports = to_verilog(netlist_of(sources, name, scratch / "vhdl"), declared)
    except (Untranslatable, InputError) as reason:
        notes.append(f"GHDL simulated this driver, which is slow. It has no netlist: {reason}")
        announce(f"GHDL has no netlist of {name} and simulates it, which may take minutes")
        slow = simulation()
        defaults = _defaults(declared, slow.ports)
        return Design(units, slow.ports, slow.build, notes, True, None, defaults, read, data)
    return Design(
        units,
        ports,
        lambda plan, _: verilog_bench.build(verilog, TOP, {}, ports, plan, name),
        notes,
        build_slow=lambda plan, rate: simulation(ports).build(plan, rate),
        defaults=_defaults(declared, ports),
        sources=read,
        data=data,
    )


def _needed(sources: Sequence[Source], names: set[str]) -> list[Source]:
    """Without test benches, empty files and second copies of an entity."""
    kept, defined = [], set[str]()
    for source in sources:
        code = text.code_of(source.text)
        found = text.pieces(code)
        entities = {piece.name.lower() for piece in found if piece.kind == "entity"}
        is_used = any(
            p.kind == "package" or p.name.lower() in names - (entities & defined) for p in found
        )
        if is_used or (not found and re.search(r"(?i)\b(configuration|context)\b", code)):
            kept.append(source)
            defined |= entities
    return kept


def _defaults(declared: Sequence[text.Declaration], ports: Sequence[Port]) -> dict[str, int]:
    """Those that are plain literals; or the start of a range that 0 is not in."""
    widths, found = {port.name: port.width for port in ports}, {}
    for name, mode, subtype, default, _ in declared:
        if least := re.search(r"(?i)\brange\s+([1-9]\d*)\s+to\b", subtype):
            default = default or least[1]
        if subtype.lower().startswith(("string", "character")):
            value: int | None = int.from_bytes(default[1:-1].encode("latin-1"))
            value = value if default[:1] in "\"'" else None
        elif fill := re.fullmatch(r"(?i)\(\s*others\s*=>\s*'([01])'\s*\)", default):
            value = -int(fill[1])
        else:
            value = whole_number(re.sub(r'^"([01_]+)"$', r"0b\1", default))
        if default and mode == "in" and name in widths and value is not None:
            found[name] = value % (1 << widths[name])
    return found


def _entity(source: Source, name: str) -> tuple[Source, text.Piece] | None:
    for piece in text.pieces_of(source):
        if piece.kind == "entity" and piece.name.lower() == name.lower():
            return source, piece
    return None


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
    hierarchy = _hierarchy(sources, top)
    needed = {unit.name.lower() for unit in hierarchy}
    codes = [(source, text.code_of(source.text)) for source in sources]
    defined = {piece.name.lower() for _, code in codes for piece in text.pieces(code)}

    def file_with(name: str) -> Source | None:
        for other in (*neighbours(given, VHDL), read_source(_BUFFERS)):
            if any(each.name.lower() == name.lower() for each in text.pieces_of(other)):
                return other
        return None

    missing: dict[str, str] = {}
    for source, code in codes:
        for package in re.findall(r"(?i)\buse\s+(?:work|xil_defaultlib)\.(\w+)", code):
            if package.lower() not in defined and (found := file_with(package)):
                return found
        for piece in (piece for piece in text.pieces(code) if piece.name.lower() in needed):
            for match in text.instances(code[piece.start : piece.end]):
                if match["unit"].lower() not in defined:
                    if found := file_with(match["unit"]):
                        return found
                    missing.setdefault(match["unit"], source.place(piece.start + match.start()))
    if missing:
        raise missing_units(missing, hierarchy)
    return None


def _bare_instances(sources: Sequence[Source], source: Source) -> Iterator[Edit]:
    """An instance of what is declared as no component, as a vendor's cell is, means an entity."""
    everything = " ".join(text.code_of(each.text) for each in sources)
    for match in text.instances(text.code_of(source.text)):
        kind = match["kind"].lower()
        is_component = re.search(rf"(?i)(?<!:)(?<!: )\bcomponent\s+{match['unit']}\b", everything)
        if not re.fullmatch(r"entity\s+(work\.)?", kind) and (not is_component or kind == "work."):
            yield *match.span("kind"), " entity work."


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


def _prepared(source: Source, top: str, settings: Mapping[str, str]) -> Source:
    """With the top entity's generics set, and without the vendors' libraries, seldom needed."""
    content = source.text
    if found := _entity(source, top):
        generics = list(text.interface(content, found[1], "generic"))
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
    return source._replace(text=re.sub(r"(?i)\bxil_defaultlib\b", "work", content))


def _literal(value: str, generic: text.Declaration) -> str:
    """As VHDL writes it for that type, where the shell's way is another."""
    kind, number = kind_of(generic.subtype), whole_number(value)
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
