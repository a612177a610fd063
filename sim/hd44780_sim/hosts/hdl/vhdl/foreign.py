"""Instances of what no VHDL file defines: left for Verilog to fill in, or else taken out.

The Verilog is the project's own, or our stand-ins for the vendors' memories and PLLs.
"""

import re
from collections.abc import Iterator, Sequence

from ..design import Unit, spelling_of
from ..files import Edit, Source, as_bytes, edited, find_data
from ..values import evaluate
from ..verilog.reading import read_members
from . import text
from .instances import declared_as
from .netlist import CELL, Cell


class Foreign:
    """sources: the VHDL files, rewritten. cells: by the number in each one's new label.

    verilog: where to look for modules. used: those of its files that had one.
    """

    def __init__(
        self, sources: Sequence[Source], units: Sequence[Unit], verilog: Sequence[Source]
    ) -> None:
        self.cells, self.left_out, self.used = list[Cell](), dict[str, str](), list[Source]()
        self._verilog, self._units = verilog, {unit.name.lower(): unit for unit in units}
        self._sources = sources
        self._folders = [*dict.fromkeys(source.path.parent for source in sources)]
        self.sources = [s._replace(text=edited(s.text, [*self._edits(s)])) for s in sources]

    def _edits(self, source: Source) -> Iterator[Edit]:
        code = text.code_of(source.text)
        for piece in text.pieces(code):
            if not (within := self._units.get(piece.name.lower())):
                continue
            is_shell = re.match(
                r"(?i)\s*end\b", code[text.statements_start(code, piece) : piece.end]
            )
            if is_shell and piece.kind == "architecture":  # as of a generated core
                self.left_out[within.name] = source.place(piece.start)
            for match in text.instances(code, piece.start, piece.end):
                if match["unit"].lower() not in self._units:
                    end = code.find(";", match.end()) + 1 or len(code)
                    statement = self._linked(
                        match["unit"], source.text[match.end("unit") : end], within
                    )
                    if not statement:
                        self.left_out.setdefault(match["unit"], source.place(match.start()))
                    yield match.start(), end, statement

    def _linked(self, name: str, maps: str, within: Unit) -> str:
        """The instance as a block, with a component that GHDL leaves unbound; or nothing."""
        defines = re.compile(rf"(?im)^\s*module\s+{name}\b")
        file = next((each for each in self._verilog if defines.search(each.text)), None)
        members = read_members([file])[0] if file else []
        module = next((m.unit for m in members if m.name.lower() == name.lower()), None)
        if not (file and module) or re.search(r"\binout\b", module.text):  # GHDL makes it one-way
            return ""
        own = declared_as(self._sources, "component", name)
        generics = own.get("generic", {})
        values = {key: each.default for key, each in generics.items() if each.default}
        values |= text.associations(maps, "generic", [*(generics or module.parameters)])
        settings = {
            known: self._literal(value, module.parameters[known], within)
            for given, value in values.items()
            if (known := spelling_of(given, [*module.parameters]))
        }
        if None in settings.values():
            return ""
        label = f"{CELL}{len(self.cells)}"
        listed = ", ".join(f".{key}({value})" for key, value in settings.items())
        self.cells.append(Cell(f"{module.name} {listed and f'#({listed})'}", module.ports))
        self.used += [file] * (file not in self.used)
        if own:
            return f"{label} : {name} {text.on_one_line(maps)}"
        joined = text.associations(maps, "port", module.ports)
        kinds = {key: _kind(key.partition("(")[0].strip(), module) for key in joined}
        joined = {
            key: value for key, value in joined.items() if kinds[key] and value.lower() != "open"
        }
        declared = "; ".join(dict.fromkeys(kinds[key] for key in joined))
        return (
            f"{label}_block : block component {label}_unit port ({declared}); end component; "
            f"begin {label} : {label}_unit {text.map_of('port', joined)}; end block;"
        )

    def _literal(self, value: str, default: str, within: Unit) -> str | None:
        """A generic's value in Verilog, if the text alone tells it."""
        if value.lower() in ("true", "false"):
            return f'"{value.upper()}"' if '"' in default else str(int(value.lower() == "true"))
        if re.fullmatch(r'(?i)"[^"]*\.(mif|hex)"', value):
            path = find_data(value[1:-1], self._folders)
            return f'"{as_bytes(str(path))}"' if path else None
        if re.fullmatch(r'"[^"]*"', value) and '"' in default:
            return value
        fixed = {
            key: each for key, each in within.constants.items() if key not in within.parameters
        }
        number = evaluate(value, fixed)
        return (
            None if number is None else str(int(number) if number == int(number) else float(number))
        )


def _kind(port: str, module: Unit) -> str:
    """That port as a component declares it, if the module has it."""
    before = rf"(?i)\b(in|out)put\b((?:(?!\b(?:in|out)put\b)[^;])*?)\b{port}\b"
    if not (spelling_of(port, module.ports) and (match := re.search(before, module.text))):
        return ""
    return f"{port} : {match[1]} ieee.std_logic_1164.std_logic{'_vector' * ('[' in match[2])}"
