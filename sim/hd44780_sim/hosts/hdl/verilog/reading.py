"""Verilog files, preprocessed and parsed by slang, as one plain text for each module."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pyslang import Bag, Diagnostic, DiagnosticEngine, SourceManager
from pyslang.parsing import PreprocessorOptions, TokenKind
from pyslang.syntax import SyntaxKind, SyntaxTree

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import printable

from ..design import Unit
from ..files import Source, as_bytes, read_source
from .syntax import Node, find, text_of, tokens

_KEYWORDS = {kind.name[:-7].lower() for kind in TokenKind if kind.name.endswith("Keyword")}
_OLDER_KEYWORDS = '`begin_keywords "1364-2001-noconfig"\n', "`end_keywords\n"
_UNIT = re.compile(r"(?m)^\s*(module|package|interface|`define)\b|\bendmodule\b")
_ERRORS_SHOWN = 4


class Member(NamedTuple):
    """A module, which has a `unit`, or another declaration outside any.

    text: ASCII, with no comment or macro left. Its `line` directives keep the places.
    error: why the file that it is in does not parse, if it does not.
    """

    name: str
    unit: Unit | None
    text: str
    error: str


def read_members(sources: Sequence[Source]) -> tuple[list[Member], list[Source]]:
    """Also gives the files that those include. Packages come first."""
    parsed = _Parsed(sources, {}, set())
    while unread := parsed.included.keys() - parsed.texts.keys():
        texts = parsed.texts | {path: read_source(path) for path in unread}
        parsed = _Parsed(
            [s for s in sources if s.path.resolve() not in parsed.included], texts, set()
        )
    included = [parsed.texts[path] for path in parsed.included]
    apart, older = [], set()
    for source in parsed.sources if parsed.errors else ():
        alone = _Parsed([source], parsed.texts, set())
        # Verilog may use as names the words that SystemVerilog took.
        if alone.errors and source.path.suffix.lower() != ".sv":
            other = _Parsed([source], parsed.texts, {source.path})
            alone = min(alone, other, key=lambda each: len(each.errors))
            older |= alone.older
        # A module that is never closed would swallow the files after it, and they would be blamed.
        apart += [alone] * alone.is_cut_short
    whole = [each for each in parsed.sources if all(each not in cut.sources for cut in apart)]
    # A scrap with no module in it, such as a template of an instance, is no part of the design.
    whole = [s for s in whole if s.path not in parsed.faulty or _UNIT.search(s.text)] or whole
    if parsed.errors:
        parsed = _Parsed(whole or parsed.sources, parsed.texts, older)
    return [m for each in (parsed, *apart * bool(whole)) for m in each.members()], included


class _Parsed:
    """texts: files as we decode them, for slang to include. older: those in Verilog-2001."""

    def __init__(
        self, sources: Sequence[Source], texts: dict[Path, Source], older: set[Path]
    ) -> None:
        self.sources, self.older = sources, older
        self.texts = texts | {source.path.resolve(): source for source in sources}
        self._manager = manager = SourceManager()
        manager.setDisableProximatePaths(True)
        self._names = {printable(str(path)): each.path for path, each in self.texts.items()}
        buffers = {
            path: manager.assignText(printable(str(path)), each.text)
            for path, each in self.texts.items()
        }
        ordered = []
        for source in sorted(sources, key=lambda each: "endmodule" in each.text):  # macros first
            begin, end = map(manager.assignText, _OLDER_KEYWORDS)
            own = buffers[source.path.resolve()]
            ordered += [begin, own, end] if source.path in older else [own]
        options = PreprocessorOptions()
        options.predefines = ["SYNTHESIS"]
        options.additionalIncludePaths = [*(s.path.parent.resolve() for s in sources), Path.cwd()]
        self._tree = SyntaxTree.fromBuffers(ordered, manager, Bag([options]))
        self.errors = [each for each in self._tree.diagnostics if each.isError()]
        self.faulty = {self._place(each.location)[0] for each in self.errors}
        self.included = dict.fromkeys(
            Path(manager.getFullPath(each.buffer.id))
            for each in self._tree.getIncludeDirectives()
            if each.buffer
        )

    @property
    def is_cut_short(self) -> bool:
        return any(each.endmodule.isMissing for each in find(self._tree.root, "ModuleDeclaration"))

    def members(self) -> Iterator[Member]:
        """A fault in a file with a module in it matters only if that module is needed."""
        root: Node = self._tree.root
        nodes = sorted(root.members, key=lambda n: n.kind != SyntaxKind.PackageDeclaration)
        files = [self._place(node.getFirstToken().location)[0] for node in nodes]
        faults: dict[Path | None, list[Diagnostic]] = {}
        for error in self.errors:
            path = self._place(error.location)[0]
            faults.setdefault(path if path in files else None, []).append(error)
        if None in faults:
            raise InputError(self._explained(faults[None]))
        for node, path in zip(nodes, files, strict=True):
            name = node.header.name.valueText if hasattr(node, "endmodule") else ""
            unit = _unit(name, node) if node.kind == SyntaxKind.ModuleDeclaration else None
            yield Member(name, unit, self._plain(node), self._explained(faults.get(path, [])))

    def _place(self, location: Node) -> tuple[Path, int, int]:
        manager = self._manager
        location = manager.getFullyExpandedLoc(location)
        name = manager.getFileName(location)
        path = self._names.get(name) or Path(name)
        return path, manager.getLineNumber(location), manager.getColumnNumber(location)

    def _explained(self, errors: Iterable[Diagnostic]) -> str:
        engine = DiagnosticEngine(self._manager)
        return "\n".join(
            "{}:{}:{}: {}".format(*self._place(each.location), engine.formatMessage(each))
            for each in list(errors)[:_ERRORS_SHOWN]
        )

    def _plain(self, node: Node) -> str:
        pieces, file, row = [], None, 0
        for token in tokens(node):
            path, line, column = self._place(token.location)
            if path != file or line < row:
                name = re.sub(r'[^ -~]|["\\]', "_", as_bytes(str(path)))
                pieces.append(f'\n`line {line} "{name}" 0\n' + " " * (column - 1))
            elif line > row:
                pieces.append("\n" * (line - row) + " " * (column - 1))
            elif token.trivia:
                pieces.append(" ")
            file, row, word = path, line, token.rawText
            if token.kind == TokenKind.StringLiteral:
                word = escaped(word.replace("\\\n", ""))
            elif token.kind == TokenKind.Identifier and (
                word[0] == "\\" or word.replace("_", "") in _KEYWORDS
            ):
                word = f"\\{token.valueText} "
            pieces.append(word)
        return "".join(pieces) + "\n"


def escaped(text: str, others: str = "") -> str:
    """For within a string: each byte that is not plain ASCII, and those `others`, by its code."""
    return re.sub(rf"[^ -~]{others and f'|[{others}]'}", lambda c: f"\\{ord(c[0]):03o}", text)


def _unit(name: str, module: Node) -> Unit:
    ports = [
        port.declarator.name if hasattr(port, "declarator") else port.getFirstToken()
        for port in find(module.header, "ImplicitAnsiPort", "ImplicitNonAnsiPort")
    ]
    parameters, constants = {}, {}
    for declaration in find(module, "ParameterDeclaration"):
        for each in find(declaration, "Declarator"):
            value = text_of(each.initializer.expr) if each.initializer else ""
            constants[each.name.valueText] = value
            if declaration.keyword.rawText != "localparam":
                parameters[each.name.valueText] = value
    uses = [each.type.valueText for each in find(module, "HierarchyInstantiation")]
    # `counter #8 u(...)` is parsed as a gate with a delay.
    gates = [each.type for each in find(module, "PrimitiveInstantiation")]
    uses += [gate.valueText for gate in gates if gate.kind == TokenKind.Identifier]
    uses += [each.package.valueText for each in find(module, "PackageImportItem")]
    code = re.sub(r'"(?:\\.|[^"\\])*"', '""', text_of(module))
    return Unit(name, [port.valueText for port in ports], code, parameters, constants, uses)
