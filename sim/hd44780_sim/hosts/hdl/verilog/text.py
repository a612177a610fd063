"""What can be read from preprocessed Verilog without compiling it."""

import re
from collections.abc import Iterator

from ..design import Unit
from ..files import blanked, closing, split_outside_brackets

_NOT_CODE = re.compile(
    r'(?m)"(?:\\.|[^"\\\n])*"|^\s*`line .*|/\*[^\0]*?\*/|\(\*(?!\s*\))[^\0]*?\*\)'
)
_MODULE = re.compile(r"(?s)\b(?:macro)?module\s+(?:automatic\s+)?(\w+).*?\bendmodule\b")


def code_of(text: str) -> str:
    """The same text, place for place, with strings, attributes and directives blanked."""
    return _NOT_CODE.sub(lambda match: blanked(match[0]), text)


def modules(code: str) -> list[re.Match[str]]:
    """Each one's whole text, with its name as the first group."""
    return list(_MODULE.finditer(code))


def procedural(code: str) -> str:
    """With conditions and continuous assignments blanked, where `<=` and `=` mean other things."""
    code = re.sub(r"\bassign\b[^;]*", lambda match: blanked(match[0]), code)
    pieces, done = [], 0
    for match in re.finditer(r"\b(?:if|for|while|case[xz]?)\s*(?=\()", code):
        if match.end() >= done:
            end = closing(code, match.end())
            pieces += [code[done : match.end()], blanked(code[match.end() : end])]
            done = end
    return "".join([*pieces, code[done:]])


def units_of(text: str) -> list[Unit]:
    found = modules(code_of(text))
    names = {module[1] for module in found}
    units = {module[1]: _unit(module[1], module[0], names) for module in reversed(found)}
    return list(reversed(units.values()))


def _unit(name: str, code: str, names: set[str]) -> Unit:
    after_name = code[code.index(name, len("module")) + len(name) :]
    header = re.sub(r"\A\s*import\b[^;]*;", "", after_name).lstrip()
    if header.startswith("#") and "(" in header:
        header = header[closing(header, header.index("(")) :].lstrip()
    listed = header[1 : closing(header, 0) - 1] if header.startswith("(") else ""
    entries = (re.sub(r"(?s)\[.*?\]|=.*", " ", e) for e in split_outside_brackets(listed, ","))
    ports = [words[-1] for entry in entries if (words := re.findall(r"\w+", entry))]
    instances = re.findall(r"(?<![.\w])(\w+)(?=\s*#|\s*\(|\s+\w+\s*[(\[])", after_name)
    uses = [used for used in dict.fromkeys(instances) if used in names]
    parameters = dict(_declared(code, "parameter"))
    return Unit(
        name, ports, code, parameters, parameters | dict(_declared(code, "localparam")), uses
    )


def _declared(code: str, keyword: str) -> Iterator[tuple[str, str]]:
    for match in re.finditer(rf"\b{keyword}\b((?:(?!parameter\b|localparam\b)[^;])*)", code):
        for entry in split_outside_brackets(_until_closed(match[1]), ","):
            if assignment := re.search(r"(?s)(\w+)\s*=(.*)", entry):
                yield assignment[1], assignment[2].strip()


def _until_closed(text: str) -> str:
    """As far as the bracket that ends a list of parameters."""
    return text[: closing(f"({text})", 0) - 2]
