"""From Verilog files to a design."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pyslang.ast import CallExpression, EvalContext

from hd44780_sim.common.errors import InputError

from ..design import Design, Port, Unit, spelling_of
from ..files import VERILOG, Source, as_bytes, edited, find_data, neighbours, places_of, read_source
from ..hierarchy import (
    PROCESSOR,
    beneath,
    choose_top,
    missing_units,
    note_on_additions,
    note_on_twins,
)
from ..values import evaluate, unquoted, whole_number
from . import bench, cells
from .memory_files import for_readmemh
from .reading import Member, escaped, read_members
from .repairs import repaired
from .syntax import Node, Parsed, find, span, text_of

_DIRECTIONS = {"In": "in", "Out": "out", "InOut": "inout"}
_SLIGHT_DELAYS = ("0", "1")  # `q <= #1 d` is only a style
_READERS = ("$readmemh", "$readmemb", "$fopen")


def load_verilog(given: Sequence[Source], top: str | None, settings: Mapping[str, str]) -> Design:
    """A module that is missing is looked for in the files beside those given."""
    sources, notes = list(given), list[str]()
    members, included = read_members(sources)
    if not any(member.unit and member.unit.ports for member in members):
        _refuse_faults(members)
    name = choose_top([m.unit for m in members if m.unit], top, str(given[0].path), notes).name
    while True:
        units = {m.name: m.unit for m in reversed(members) if m.unit}  # the first of a name wins
        hierarchy = beneath(units[name], list(units.values()))
        lacking = {used for unit in hierarchy for used in unit.uses} - {m.name for m in members}
        if not (found := _file_with(lacking, given, sources)):
            break
        sources.append(found)
        members, included = read_members(sources)
    notes += note_on_additions(sources[len(given) :], cells.STAND_INS)
    notes += note_on_twins(
        [n for n, _ in {(m.name, m.unit.text) for m in members if m.unit}], hierarchy
    )
    # What a fault leaves outside a file's modules matters only if one of them does.
    faults = {member.error for member in members if member.unit and member.error}
    needed = [
        m
        for m in members
        if any(m.unit is unit for unit in hierarchy) or not (m.unit or m.error in faults)
    ]
    _refuse_processors(hierarchy, sources)
    _refuse_faults(needed)
    parameters = _parameters(hierarchy[0], settings)
    parsed = repaired("".join(member.text for member in needed), name, parameters, notes)
    left_out = cells.left_out(parsed)
    if edits := [*cells.fitted(parsed)]:
        parsed = Parsed(edited(parsed.text, edits), name, parameters)
    delays = [each for module in parsed.modules for each in find(module, "DelayControl")]
    if any(text_of(each.delayValue) not in _SLIGHT_DELAYS for each in delays):
        notes.append("Its # delays count for nothing here, as in an FPGA.")
    text, data = _with_data_found(parsed, [*dict.fromkeys(s.path.parent for s in given)])
    ports = list(_ports(parsed))
    hierarchy[0] = hierarchy[0]._replace(constants=hierarchy[0].constants | parameters)
    return Design(
        hierarchy,
        ports,
        lambda plan, _: bench.build(text, name, parameters, ports, plan),
        notes,
        sources=[*sources, *included],
        data=data,
        left_out=left_out,
        speed_up=cells.speed_up(parsed),
    )


def _refuse_faults(members: Sequence[Member]) -> None:
    if error := next((member.error for member in members if member.error), None):
        raise InputError(error)


def _refuse_processors(hierarchy: Sequence[Unit], sources: Sequence[Source]) -> None:
    """Its program is loaded later, so minutes of simulation would show nothing."""
    stand_ins = {unit.name for unit in hierarchy if not unit.uses}
    used = (name for unit in hierarchy for name in unit.uses if name not in stand_ins)
    for name in filter(PROCESSOR.search, used):
        places = places_of(re.compile(rf"(?m)^[ \t]*{re.escape(name)}\b"), sources)
        raise missing_units({name: [*places, str(sources[0].path)][0]}, hierarchy)


def _file_with(names: set[str], given: Sequence[Source], read: Sequence[Source]) -> Source | None:
    """One that has not been read and may define one of these; our own stand-ins come last."""
    defines = rf"(?m)^\s*(?:module|package|interface)\s+(?:{'|'.join(map(re.escape, names))})\b"
    others = [*neighbours(given, VERILOG), read_source(cells.STAND_INS)] if names else []
    return next(
        (each for each in others if each not in read and re.search(defines, each.text)), None
    )


def _ports(parsed: Parsed) -> Iterator[Port]:
    for port in parsed.instance.body.portList:
        kind = getattr(port, "type", None)
        if kind is None or not kind.bitstreamWidth or port.direction.name not in _DIRECTIONS:
            raise InputError(
                f"{parsed.place(port.location.offset)}: cannot tell the direction and the width of "
                f"the port {port.name}. Check its declaration, or name another module with --top."
            )
        width, direction, shape = kind.bitstreamWidth, _DIRECTIONS[port.direction.name], []
        while kind.isUnpackedArray:
            shape.append(kind.fixedRange.width)
            kind = kind.arrayElementType
        if not shape and kind.hasFixedRange and kind.fixedRange.width == width:
            ends = kind.fixedRange
            yield Port(port.name, direction, width, ends.lower, (), ends.left < ends.right)
        elif not shape or direction == "in":
            yield Port(port.name, direction, width, 0, tuple(shape))


def _with_data_found(parsed: Parsed, folders: Sequence[Path]) -> tuple[str, list[Path]]:
    """Give each call that reads a file its whole path, wherever in the project it is."""
    instance = parsed.instance
    strings = [s for module in parsed.modules for s in find(module, "StringLiteralExpression")]
    names: dict[tuple[int, int], dict[str, Path]] = {}
    data: list[Path] = []

    def take(call: Node) -> None:
        if type(call) is CallExpression and call.subroutineName in _READERS and call.arguments[1:]:
            value = call.arguments[0].eval(EvalContext(instance))
            tried = (
                [value.convertToStr().value] if value else [s.literal.valueText for s in strings]
            )
            if "w" not in str(call.arguments[1].syntax) or call.subroutineName != "$fopen":
                found = {name: path for name in tried if (path := find_data(name, folders))}
                data.extend(found.values())
                if (memory := call.arguments[1].type).isUnpackedArray:
                    width = memory.arrayElementType.bitstreamWidth
                    found = {name: for_readmemh(path, width) for name, path in found.items()}
                names.setdefault(span(call.arguments[0]), {}).update(found)

    if any(reader in parsed.text for reader in _READERS):
        instance.visit(take)
    edits = []
    for (start, end), paths in names.items():
        chosen = given = f"string'({' '.join(parsed.text[start:end].split())} )"
        for name, path in paths.items():
            chosen = f"{given} == {_string(name)} ? string'({_string(str(path))}) : {chosen}"
        edits.append((start, end, chosen))
    return edited(parsed.text, edits), [*dict.fromkeys(data)]


def _parameters(top: Unit, settings: Mapping[str, str]) -> dict[str, str]:
    parameters = {}
    for given, text in settings.items():
        if given not in top.ports and (name := spelling_of(given, list(top.parameters))):
            value = parameters[name] = _literal(text)
            if value.startswith('"') and evaluate(top.parameters[name], top.constants) is not None:
                raise InputError(f"--set {name}: {value} is not a number such as 42, 0x2A or 50e6")
    return parameters


def _literal(value: str) -> str:
    number = whole_number(value)
    if re.fullmatch(r"\d+'[bodhBODH][\da-fA-F_]+|-?\d+\.\d+(e\d+)?", value):
        return value
    if re.fullmatch(r"\d{1,4}(\.\d+)?[eE]\d", value):
        number = round(float(value))
    if number is not None:
        return str(number) if number < 1 << 31 else f"{number.bit_length()}'h{number:x}"
    return _string(unquoted(value))


def _string(text: str) -> str:
    return '"' + escaped(as_bytes(text), r'"\\') + '"'
