"""From Verilog files to a design."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import prod
from pathlib import Path

from hd44780_sim.common.errors import InputError

from ..design import Design, Port, Unit, spelling_of
from ..files import VERILOG, Source, as_bytes, neighbours, with_data_found
from ..hierarchy import beneath, choose_top, missing_unit
from ..values import evaluate, unquoted, whole_number
from . import bench
from .races import without_races
from .repairs import repaired, with_flag_declared
from .text import code_of, modules, units_of

_MISSING = re.compile(rf"%Error\S*: (.*?:\d+):\d+: .*{bench.MISSING}: '([^']+)'")
_UNDECLARED = re.compile(r"Can't find definition of variable: '(\w+)'")
_PORT = re.compile(r"VL_(IN|OUT|INOUT)(?:8|16|64|W)?\(&?(?:__SYM__)?(\w+),(-?\d+),(-?\d+)")
_ARRAY = re.compile(r"VlUnpacked<.*?/\*(\d+):(\d+)\*/((?:, \d+>)+) &(\w+);")
_OLDER_ARRAY = re.compile(r"VL_IN(?:8|16|64|W)?\(\(&(\w+)\)((?:\[\d+\])+),(\d+),(\d+)")
_DELAY, _SLIGHT_DELAY = re.compile(r"#\s*(\d+)"), 1  # `q <= #1 d` is only a style
# Words that SystemVerilog took, and that older drivers use as names.
_LATER_KEYWORDS = (
    "bit|byte|int|shortint|longint|logic|string|final|do|type|ref|new|this|class|return|break|"
    "continue|null|static|const|var|void|enum|struct|union|packed|priority|unique|sequence|"
    "property|program|package|interface|context|before|within|wildcard|local|extern|matches|"
    "tagged|dist|inside|rand|cover|expect|assert|assume|bind|cross|super|virtual|solve|let|"
    "global|strong|weak|until|checker|soft|alias|bins|process|config|design|cell|library|use"
)


def load_verilog(
    sources: Sequence[Source], top: str | None, settings: Mapping[str, str], scratch: Path
) -> Design:
    """A module that is missing is looked for in the files beside those given."""
    sources, added = list(sources), list[str]()
    while True:
        notes = [f"Also read {', '.join(added)}, for what the given files lack."] if added else []
        text = _preprocessed(sources, scratch)
        units = units_of(text)
        if not units and "module" in text:
            bench.verilate(text, scratch)  # its own words for a module that is cut short
        hierarchy = beneath(choose_top(units, top, str(sources[0].path), notes), units)
        try:
            return _design(_without_others(text, hierarchy), hierarchy, settings, scratch, notes)
        except InputError as error:
            if not (missing := _MISSING.search(str(error))):
                raise
        place, name = missing.groups()
        defined = re.compile(rf"(?m)^\s*module\s+{re.escape(name)}\b")
        found = next((s for s in neighbours(sources, VERILOG) if defined.search(s.text)), None)
        if found is None:
            raise missing_unit(name, place, hierarchy)
        sources.append(found)
        added.append(str(found.path))
        top = top or hierarchy[0].name


def read_ports(text: str, top: str, parameters: Mapping[str, str], scratch: Path) -> list[Port]:
    """By compiling it, since a width may be any expression."""
    values = (f"-G{name}={value}" for name, value in parameters.items())
    bench.verilate(text, scratch, "--top-module", top, *values)
    ports = []
    header = (scratch / "obj_dir/Vbench.h").read_text()
    for kind, name, high, low in _PORT.findall(header):
        name = re.sub(r"__0([\dA-Fa-f]{2})", lambda code: chr(int(code[1], 16)), name)
        ports.append(Port(name, kind.lower(), int(high) - int(low) + 1, int(low)))
    module = next(each[0] for each in modules(code_of(text)) if each[1] == top)
    for name, width, shape in _arrays(header):
        declared = re.search(rf"\binput\b(?:(?!\b(?:output|inout)\b)[^;])*\b{name}\s*\[", module)
        if declared:
            ports.append(Port(name, "in", width * prod(shape), 0, shape))
    return ports


def _arrays(header: str) -> Iterator[tuple[str, int, tuple[int, ...]]]:
    """Each unpacked port's name, width and shape, which Verilator's versions write differently."""
    for high, low, sizes, name in _ARRAY.findall(header):
        yield name, int(high) - int(low) + 1, tuple(map(int, reversed(re.findall(r"\d+", sizes))))
    for name, sizes, high, low in _OLDER_ARRAY.findall(header):
        yield name, int(high) - int(low) + 1, tuple(map(int, re.findall(r"\d+", sizes)))


def _preprocessed(sources: Sequence[Source], scratch: Path) -> str:
    """All in one text, whose `line` directives keep the places that errors name."""

    def is_needed_first(source: Source) -> bool:
        is_shared = re.search(r"(?m)^\s*(package\s|`define)", source.text)
        return bool(is_shared and not re.search(r"(?m)^\s*module\s", source.text))

    folders = list(dict.fromkeys(source.path.parent for source in sources))
    whole = "".join(
        f'`line 1 "{as_bytes(str(path)).replace(chr(34), "_")}" 0\n{text}'
        for path, text in sorted(sources, key=lambda source: not is_needed_first(source))
    )
    Source(Path(), whole).save(scratch / "whole.sv")
    includes = (f"-I{folder.absolute()}" for folder in [*folders, Path()])
    printed = bench.run_verilator(
        ["-E", "-Wno-fatal", "-DSYNTHESIS", *includes, "whole.sv"], scratch
    )
    return with_data_found(printed, folders)


def _without_others(text: str, hierarchy: Sequence[Unit]) -> str:
    """A test bench among the files may hold what Verilator does not take."""
    needed = {unit.name for unit in hierarchy}
    for module in reversed(modules(code_of(text))):
        if module[1] not in needed:
            kept = re.sub(r"(?m)^(?!`line).*", "", text[module.start() : module.end()])
            label = re.match(r"\s*:\s*\w+", text[module.end() :])
            text = (
                text[: module.start()] + kept + text[module.end() + (label.end() if label else 0) :]
            )
    return text


def _design(
    text: str, units: list[Unit], settings: Mapping[str, str], scratch: Path, notes: list[str]
) -> Design:
    top = units[0]
    parameters = {
        name: _literal(value)
        for given, value in settings.items()
        if given not in top.ports and (name := spelling_of(given, list(top.parameters)))
    }
    for name, value in parameters.items():
        if value.startswith('"') and evaluate(top.parameters[name], top.constants) is not None:
            raise InputError(f"--set {name}: {value} is not a number such as 42, 0x2A or 50e6")
    text, ports = _compiled(repaired(text), top.name, parameters, scratch, notes)
    if (ordered := without_races(text)) != text:
        with suppress(InputError):  # an older Verilator may not take it
            text, ports = ordered, read_ports(ordered, top.name, parameters, scratch)
    if any(float(delay) > _SLIGHT_DELAY for delay in _DELAY.findall(code_of(text))):
        notes.append("Its # delays count for nothing here, as in an FPGA.")
    order = {name: at for at, name in enumerate(top.ports)}
    ports.sort(key=lambda port: order.get(port.name, 0))
    units[0] = top._replace(constants=top.constants | parameters)
    return Design(
        units, ports, lambda plan, _: bench.build(text, top.name, parameters, ports, plan), notes
    )


def _compiled(
    text: str, top: str, parameters: Mapping[str, str], scratch: Path, notes: list[str]
) -> tuple[str, list[Port]]:
    """The text, with any repair that Verilator's errors call for, and the top module's ports."""
    try:
        return text, read_ports(text, top, parameters, scratch)
    except InputError as error:
        for name in _UNDECLARED.findall(str(error)):
            if declared := with_flag_declared(text, name):
                notes.append(f"{name} is not declared; it is taken for one bit, as Yosys would.")
                return _compiled(declared, top, parameters, scratch, notes)
        older = _with_keywords_as_names(text)
        if older == text or "syntax error" not in str(error):
            raise
        try:
            return older, read_ports(older, top, parameters, scratch)
        except InputError as other:
            raise (other if _first_line(other) > _first_line(error) else error) from None


def _first_line(error: InputError) -> float:
    """How far the parser came."""
    match = re.search(r":(\d+):\d+: syntax error", str(error))
    return int(match[1]) if match else float("inf")


def _with_keywords_as_names(text: str) -> str:
    """As Verilog-2001 would read it. Verilator's own switch would refuse our repairs."""
    for match in reversed(list(re.finditer(rf"(?<![$`'])\b({_LATER_KEYWORDS})\b", code_of(text)))):
        text = f"{text[: match.start()]}\\{match[0]} {text[match.end() :]}"
    return text


def _literal(value: str) -> str:
    number = whole_number(value)
    if re.fullmatch(r"\d+'[bodhBODH][\da-fA-F_]+|-?\d+\.\d+(e\d+)?", value):
        return value
    if re.fullmatch(r"\d{1,4}(\.\d+)?[eE]\d", value):
        number = round(float(value))
    if number is not None:
        return str(number) if number < 1 << 31 else f"{number.bit_length()}'h{number:x}"
    return '"' + re.sub(r'["\\\n]', lambda c: f"\\{ord(c[0]):03o}", unquoted(value)) + '"'
