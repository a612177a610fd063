"""Instances of what the driver has no source for: fitted to our stand-ins, or else taken out."""

import math
from collections.abc import Iterator
from pathlib import Path

from pyslang import Diags
from pyslang.ast import SymbolKind

from ..files import Edit
from .syntax import DECLARATIONS, Node, Parsed, find, span, text_of

STAND_INS = Path(__file__).with_name("cells.v")


def left_out(parsed: Parsed) -> dict[str, str]:
    """What no file defines, and the empty shells of generated cores, with the place of each."""
    shells = {
        module.header.name.valueText
        for module in parsed.modules
        if all(each.kind.name in DECLARATIONS for each in module.members)
        and "output" in text_of(module)
        and "=" not in text_of(module)
    }
    names = shells | _unknown(parsed)
    cells = [each for module in parsed.modules for each in find(module, "HierarchyInstantiation")]
    return {
        each.type.valueText: parsed.place(span(each)[0])
        for each in reversed(cells)
        if each.type.valueText in names
    }


def fitted(parsed: Parsed) -> Iterator[Edit]:
    unknown = _unknown(parsed)
    ours = {
        module.header.name.valueText: _declared(module)
        for module in parsed.modules
        if Path(parsed.place(span(module)[0]).rpartition(":")[0]).parts[-3:] == STAND_INS.parts[-3:]
    }
    for module in parsed.modules:
        known: dict[str, set[str]] = {}  # for each of those instances, the names that it keeps
        nets: set[str] = set()
        for cell in find(module, "HierarchyInstantiation"):
            if (kind := cell.type.valueText) not in unknown and kind not in ours:
                continue
            names = ours.get(kind, set())
            known |= {each.name.valueText: names for each in find(cell, "InstanceName")}
            joins = find(cell, "NamedPortConnection", "OrderedPortConnection")
            nets |= {text_of(each.expr) for each in joins if each.expr}
            if kind in unknown:
                yield *span(cell), ";"
                continue
            for items in (find(cell, "NamedParamAssignment"), find(cell, "NamedPortConnection")):
                kept = [text_of(each) for each in items if each.name.valueText in names]
                if len(kept) < len(items) and len(find(cell, "HierarchicalInstance")) == 1:
                    yield span(items[0])[0], span(items[-1])[1], ", ".join(kept)
        for statement in find(module, "DefParam"):
            items = find(statement, "DefParamAssignment")
            paths = [text_of(item.name).replace(" ", "").rpartition(".") for item in items]
            kept = [
                text_of(item)
                for item, (instance, _, name) in zip(items, paths, strict=True)
                if name in known.get(instance, {name})
            ]
            if len(kept) < len(items):
                yield *span(statement), "".join(f"defparam {each}; " for each in kept)
        # A connection may have been all that declared its net.
        undeclared = filter(str.isidentifier, nets - _declared(module))
        end = span(module.header)[1]
        yield from ((end, end, f" wire {name};") for name in sorted(undeclared))


def speed_up(parsed: Parsed) -> int:
    """The most by which its PLLs may multiply a clock, one feeding another, rounded up."""
    ratios: dict[str, float] = {}

    def take(instance: Node) -> None:
        if instance.definition.name == "hd44780_scaled":
            cell = instance.parentScope.containingInstance.parentInstance
            unused = {f"{each.port.name}_" for each in cell.portConnections if not each.expression}
            ratio = instance.body.find("ratio").value.value * (instance.name not in unused)
            ratios[cell.hierarchicalPath] = max(ratio, ratios.get(cell.hierarchicalPath, 1))

    if "hd44780_scaled" in parsed.text:
        parsed.instance.visit(lookup_table={SymbolKind.Instance: take})
    return math.ceil(round(math.prod(ratios.values()), 6))


def _unknown(parsed: Parsed) -> set[str]:
    return {each.args[0] for each in parsed.complaints(Diags.UnknownModule)}


def _declared(module: Node) -> set[str]:
    return {each.name.valueText for each in find(module, "Declarator")}
