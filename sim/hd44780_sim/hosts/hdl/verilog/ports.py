"""Repairs of ports that are declared more loosely than the standard allows."""

import re
from collections.abc import Iterator

from pyslang.syntax import SyntaxKind

from ..files import Edit
from .syntax import DECLARATIONS, Node, Parsed, assignments, find, name_of, span, text_of, tokens

_PLAIN_TYPE = re.compile(r"(\s*(input|output|inout|wire|reg|signed))+\s*(\[[^][]*\])?")


def repeated_ports(module: Node, parsed: Parsed) -> Iterator[Edit]:
    """Only in the top module, since any other may be joined by place."""
    ports = find(module.header, "ImplicitNonAnsiPort")
    for at, port in enumerate(ports * (module.header.name.valueText == parsed.top)):
        if any(port.isEquivalentTo(earlier) for earlier in ports[:at]):
            yield span(ports[at - 1])[1], span(port)[1], ""


def driven_inputs(module: Node, parsed: Parsed) -> Iterator[Edit]:
    """`input a, wire b` makes an input of both, which an `assign` shows was not meant."""
    driven = {name_of(n) for each in find(module, "ContinuousAssign") for _, n in assignments(each)}
    ports, direction = find(module.header, "ImplicitAnsiPort"), ""
    for port in ports * (module.header.name.valueText != parsed.top):
        own = getattr(port.header, "direction", None)
        direction = own.rawText if own else direction
        is_driven = port.declarator.name.valueText in driven
        if direction == "input" and not own and text_of(port.header) and is_driven:
            yield span(port)[0], span(port)[0], "output "


def unequal_ranges(module: Node, _: Parsed) -> Iterator[Edit]:
    """As in `output q; reg [7:0] q;`. Where both have a range, the signal's own is taken."""
    own = [each for each in module.members if each.kind.name in DECLARATIONS]
    heads = [*map(_head, own)]
    ports: dict[str, str] = {}
    signals: dict[str, str] = {}
    for each, head in zip(own, heads, strict=True):
        for declarator in find(each, "Declarator") * bool(_PLAIN_TYPE.fullmatch(head)):
            ranges = ports if each.kind == SyntaxKind.PortDeclaration else signals
            ranges[declarator.name.valueText] = _range(head)
    agreed = {
        name: signals[name] or ports[name]
        for name in ports.keys() & signals.keys()
        if ports[name] != signals[name]
        and not (
            ports[name] and signals[name] and re.search("[a-zA-Z]", ports[name] + signals[name])
        )
    }
    for each, head in zip(own, heads, strict=True):
        names = [(d.name.valueText, text_of(d)) for d in find(each, "Declarator")]
        if any(name in agreed for name, _ in names):
            kind, bare = head.partition("[")[0], _range(head)
            yield *span(each), " ".join(f"{kind} {agreed.get(n, bare)} {d};" for n, d in names)


def redeclared_ports(module: Node, _: Parsed) -> Iterator[Edit]:
    """`reg q;` after a header that has `output q` in full. Only its first value is kept."""
    ports = {
        port.declarator.name.valueText: port for port in find(module.header, "ImplicitAnsiPort")
    }
    for each in (m for m in module.members if m.kind.name in DECLARATIONS[1:]):
        named, head = find(each, "Declarator"), _head(each)
        if not any(declarator.name.valueText in ports for declarator in named):
            continue
        texts = []
        for declarator in named:
            if (port := ports.get(declarator.name.valueText)) is None:
                texts.append(f"{head} {text_of(declarator)};")
                continue
            if declarator.initializer:
                way = "assign" if each.kind == SyntaxKind.NetDeclaration else "initial"
                texts.append(f"{way} {text_of(declarator)};")
            if "[" not in (own := text_of(port.header)) and own and (size := _range(head)):
                yield span(port.declarator)[0], span(port.declarator)[0], f"{size} "
        yield *span(each), " ".join(texts)


def _head(declaration: Node) -> str:
    """Its text before the first name."""
    first = span(declaration.declarators[0])[0]
    rest = {at: "" for token in tokens(declaration) if (at := token.location.offset) >= first}
    return text_of(declaration, rest).strip()


def _range(head: str) -> str:
    return "".join(head.partition("[")[1:]).replace(" ", "")
