"""Two repairs that give a register a twin: for Z, and for `=` in a clocked block."""

import re
from collections.abc import Iterator

from pyslang.syntax import SyntaxKind

from ..files import Edit
from .syntax import (
    CLOCKED,
    NAMES,
    Node,
    Parsed,
    assignments,
    find,
    is_clocked,
    name_of,
    span,
    text_of,
    tokens,
    uses,
    variables,
)

_BLOCKS = (*CLOCKED, "AlwaysCombBlock", "AlwaysLatchBlock", "InitialBlock", "TaskDeclaration")
# The parts of an expression whose bits come out as they went in, Z and all.
_CARRIED = {
    "ConditionalExpression": lambda node: [node.left, node.right],
    "ParenthesizedExpression": lambda node: [node.expression],
    "TimingControlExpression": lambda node: [node.expr],
    "ConcatenationExpression": lambda node: list(node.expressions)[::2],
    "MultipleConcatenationExpression": lambda node: [node.concatenation],
}


def racing_registers(module: Node, _: Parsed) -> Iterator[Edit]:
    """In a simulator, what other blocks see of such a variable depends on their order.

    So the block works on a copy, and passes that on with `<=` at its end. A variable that a
    routine uses, or that has any other assignment, is left as it is.
    """
    declared, everywhere = variables(module), uses(module)
    blocks = [block for block in find(module, *CLOCKED) if is_clocked(block)]
    routines = find(module, "TaskDeclaration", "FunctionDeclaration")
    barred = {name_of(each) for routine in routines for each in uses(routine)}
    owners: dict[str, Node] = {}
    for block in blocks:
        for each, target in assignments(block):
            is_shared = owners.setdefault(name_of(target), block) is not block
            if is_shared or each.kind == SyntaxKind.NonblockingAssignmentExpression:
                barred.add(name_of(target))
    seen = {each.name.valueText for each in find(module.header, "Declarator", "PortReference")}
    if find(module, "WildcardPortConnection"):
        seen |= declared.keys()
    seen |= {each.name.valueText for each in find(module, "NamedPortConnection") if not each.expr}
    for block in blocks:
        start, end = span(block.statement.statement)
        outside = seen | {name_of(each) for each in everywhere if not start <= span(each)[0] < end}
        names = [
            name
            for name, owner in owners.items()
            if owner is block and name in outside - barred and name in declared
            if not len(declared[name].dimensions)
        ]
        if names:
            copies = "".join(f"var type(\\{name} ) \\{name}__now ; " for name in names)
            copies += "".join(f"\\{name}__now = \\{name} ; " for name in names)
            yield start, start, f" begin {copies}"
            for each in uses(block.statement.statement):
                if name_of(each) in names:
                    yield *span(each.identifier), f"\\{name_of(each)}__now "
            yield end, end, "".join(f" \\{name} <= \\{name}__now ;" for name in names) + " end "


def floating_registers(module: Node, _: Parsed) -> Iterator[Edit]:
    """Verilator cannot keep Z in a register. So keep two, one with 1 for each Z and one with 0."""
    declared, blocks = variables(module), find(module, *_BLOCKS)
    statements: dict[tuple[int, int], tuple[Node, set[str]]] = {}
    for each, target in (found for block in blocks for found in assignments(block)):
        if each.parent.kind == SyntaxKind.ExpressionStatement and hasattr(each, "right"):
            statements.setdefault(span(each), (each, set()))[1].add(name_of(target))
    floating = {
        name
        for name in set().union(*(names for _, names in statements.values())) & declared.keys()
        if (first := declared[name].initializer) and _z_digits(first.expr, "0")
    }
    for _round in range(3):  # a copy of a copy keeps its Z
        for each, names in statements.values():
            copied = {name_of(part) for part in _carried(each.right) if part.kind.name in NAMES}
            is_plain = all(n in declared and not len(declared[n].dimensions) for n in names)
            if is_plain and (_z_digits(each.right, "0") or floating & (names | copied)):
                floating |= names
    ports = find(module, "ImplicitAnsiPort", "PortDeclaration")
    pads = {
        each.name.valueText
        for port in ports
        if port.getFirstToken().rawText == "inout"
        for each in find(port, "Declarator")
    }

    def twins(node: Node, digit: str) -> dict[int, str]:
        targets = {span(target) for _, target in assignments(node)}
        return {
            span(each)[0]: f"\\{name_of(each)}__{digit} "
            for each in uses(node)
            if name_of(each) in floating and (name_of(each) not in pads or span(each) in targets)
        }

    renamed = {at: name for block in blocks for at, name in twins(block, "0").items()}
    for each, names in statements.values():
        if names & floating:
            copy = text_of(each, twins(each, "1") | _z_digits(each.right, "1"))
            yield span(each)[0], span(each)[0], "begin "
            yield span(each.parent)[1], span(each.parent)[1], f" {copy}; end"
            renamed |= _z_digits(each.right, "0")
    for block in blocks if floating else ():
        yield from ((*span(t), renamed[span(t)[0]]) for t in tokens(block) if span(t)[0] in renamed)
    end = span(module.endmodule)[0]
    for name in sorted(floating):
        if first := declared[name].initializer:
            yield *span(first), ""
        net, low, high, bit = (f"\\{name}{suffix} " for suffix in ("", "__0", "__1", "__bit"))
        values = [text_of(first, _z_digits(first.expr, d)) if first else "" for d in "01"]
        tail = f"var type({net}) {low}{values[0]}, {high}{values[1]}; "
        if find(declared[name].parent, "VariableDimension"):
            tail += f"for (genvar {bit} = $low({low}); {bit} <= $high({low}); {bit}++) "
            net, low, high = (f"{each}[{bit}]" for each in (net, low, high))
        yield end, end, f"{tail}assign {net} = {low} == {high} ? {low} : 1'bz; "


def _carried(value: Node) -> list[Node]:
    if parts := _CARRIED.get(value.kind.name):
        return [leaf for part in parts(value) for leaf in _carried(part)]
    return [value]


def _z_digits(value: Node, digit: str) -> dict[int, str]:
    """By their offsets, what takes the place of its tokens for each Z to become that digit."""
    replaced = {}
    for leaf in _carried(value):
        if leaf.kind == SyntaxKind.UnbasedUnsizedLiteralExpression and "z" in text_of(leaf).lower():
            replaced[span(leaf)[0]] = f"'{digit}"
        elif leaf.kind == SyntaxKind.IntegerVectorExpression and re.search("[zZ?]", text_of(leaf)):
            number = leaf.value.value
            bits = "".join(str(number[at]) for at in reversed(range(number.bitWidth)))
            replaced[span(leaf.base)[0]] = "'b"
            replaced[span(leaf.value)[0]] = bits.replace("z", digit)
    return replaced
