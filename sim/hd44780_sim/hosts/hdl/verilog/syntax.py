"""Looking through slang's syntax trees, and what its elaboration adds to them."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from pyslang import Bag, DiagCode, SourceManager
from pyslang.ast import (
    Compilation,
    CompilationFlags,
    CompilationOptions,
    NamedValueExpression,
    SymbolKind,
)
from pyslang.parsing import Token
from pyslang.syntax import SyntaxKind, SyntaxTree

Node: TypeAlias = Any  # which members a node has depends on its `kind`

NAMES = "IdentifierName", "IdentifierSelectName"
CLOCKED = "AlwaysBlock", "AlwaysFFBlock"
DECLARATIONS = "PortDeclaration", "NetDeclaration", "DataDeclaration"
_BLOCKING = [kind.name for kind in SyntaxKind if kind.name.endswith("AssignmentExpression")]
_STEPS = [kind.name for kind in SyntaxKind if kind.name.endswith("crementExpression")]


class Parsed:
    """An ASCII text, so that a token's offset is its place in the string."""

    def __init__(self, text: str, top: str, parameters: Mapping[str, str]) -> None:
        self.text, self.top, self._parameters = text, top, parameters
        self._manager = SourceManager()
        self._tree = SyntaxTree.fromText(text, self._manager)
        self.modules = find(self._tree.root, "ModuleDeclaration")

    @cached_property
    def compilation(self) -> Compilation:
        options = CompilationOptions()
        options.topModules, options.errorLimit = {self.top}, 0
        options.paramOverrides = [f"{name}={value}" for name, value in self._parameters.items()]
        options.flags = CompilationFlags.AllowUseBeforeDeclare
        self._options = Bag([options])  # slang keeps only views of its strings
        compilation = Compilation(self._options)
        compilation.addSyntaxTree(self._tree)
        return compilation

    @cached_property
    def bench_inputs(self) -> dict[str, set[str]]:
        """For each module, the ports that in every instance are the top module's own."""
        by_path: dict[str, set[str]] = {}
        by_module: dict[str, set[str]] = {}

        def take(instance: Node) -> None:
            names = {port.name for port in instance.body.portList}
            if instance.hierarchicalPath != self.top:
                parent = instance.parentScope.containingInstance.parentInstance
                names = {
                    each.port.name
                    for each in instance.portConnections
                    if type(each.expression) is NamedValueExpression
                    and each.expression.symbol.name in by_path[parent.hierarchicalPath]
                }
            by_path[instance.hierarchicalPath] = names
            by_module[instance.definition.name] = (
                by_module.get(instance.definition.name, names) & names
            )

        self.instance.visit(lookup_table={SymbolKind.Instance: take})
        return by_module

    @property
    def instance(self) -> Node:
        return self.compilation.getRoot().topInstances[0]

    def complaints(self, code: DiagCode) -> list[Node]:
        return [each for each in self.compilation.getAllDiagnostics() if each.code == code]

    def place(self, offset: int) -> str:
        """In the user's files."""
        before, _, after = self.text[:offset].rpartition("\n`line ")
        line, name, *_ = after.split('"')
        return f"{name}:{int(line) + after.count(chr(10)) - 1}" if before or line else ""


def find(node: Node, *kinds: str) -> list[Node]:
    """All of those kinds in it, in the order of the source."""
    found: list[Node] = []
    node.visit(lookup_table={SyntaxKind[kind]: found.append for kind in kinds})
    return found


def tokens(node: Node) -> list[Token]:
    found: list[Token] = []
    node.visit(lambda each: found.append(each) if type(each) is Token and each.rawText else None)
    return found


def span(node: Node) -> tuple[int, int]:
    whole = node.range if type(node) is Token else node.sourceRange
    return whole.start.offset, whole.end.offset


def text_of(node: Node, replaced: Mapping[int, str] = {}) -> str:
    """On one line. `replaced` has other text for tokens, by their offsets."""
    words = (
        " " * bool(token.trivia) + replaced.get(token.location.offset, token.rawText)
        for token in tokens(node)
    )
    text = "".join(words).lstrip()
    return text + " " * ("\\" in text)  # an escaped name ends in a space


def name_of(node: Node) -> str:
    return str(node.identifier.valueText)


def uses(node: Node) -> list[Node]:
    """Each use of a name, but for the `b` of `a.b`."""
    return [
        each
        for each in find(node, *NAMES)
        if each.parent.kind != SyntaxKind.ScopedName or span(each)[0] == span(each.parent)[0]
    ]


def assignments(node: Node) -> Iterator[tuple[Node, Node]]:
    """Each assignment in it, once with each name that it gives a value to."""
    for each in find(node, *_BLOCKING, *_STEPS):
        left = each.operand if hasattr(each, "operand") else each.left
        indices = {span(n) for select in find(left, "ElementSelect") for n in uses(select)}
        yield from ((each, name) for name in uses(left) if span(name) not in indices)


def variables(module: Node) -> dict[str, Node]:
    """The declarator of each port, net and variable whose name means nothing else in the module."""
    own: dict[str, Node] = {}
    others = set()
    for each in find(module, "Declarator"):
        name, declaration = each.name.valueText, each.parent
        is_own = declaration.kind.name in DECLARATIONS
        if declaration.kind != SyntaxKind.ImplicitAnsiPort and (
            not is_own
            or declaration.parent.kind.name not in ("ModuleDeclaration", "GenerateRegion")
        ):
            others.add(name)
        elif name not in own or declaration.kind != SyntaxKind.PortDeclaration:
            own[name] = each
    return {name: each for name, each in own.items() if name not in others}


def events(block: Node) -> list[Node]:
    """What an `always` block waits for at its start."""
    control = getattr(block.statement, "timingControl", None)
    return find(control, "SignalEventExpression") if control else []


def is_clocked(block: Node) -> bool:
    return any(event.edge for event in events(block))
