"""Each block of a design as a Verilog module."""

import inspect
import re
from collections.abc import Iterator

from amaranth.hdl import Signal
from amaranth.hdl._ir import PortDirection
from amaranth.lib import wiring

from . import memories
from .expressions import Expressions
from .hierarchy import Block, members, top_block
from .source_names import SourceNames
from .statements import Clocked, initial_value, settled_value, targets
from .tables import HEADING
from .text import (
    Namespace,
    UnprintableError,
    indent,
    listed,
    literal,
    paragraphs,
    plain,
    sized,
    wrap,
)


def print_design(component: wiring.Component, name: str, *, initial_values: bool) -> str:
    source = SourceNames()
    directions = {wiring.In: PortDirection.Input, wiring.Out: PortDirection.Output}
    ports = {port: (signal, directions[flow]) for port, flow, signal in members(component)}
    design = source.elaborate(component).prepare(ports, hierarchy=(name,))
    inputs = {id(signal) for _, signal, way in design.ports if way == PortDirection.Input}
    top = top_block(design, inputs)
    module = _Module(top, name, Namespace(), source, initial_values)
    if any(module.signals[key] != port for key, port in top.port_names.items()):
        raise UnprintableError("a port whose name is no Verilog identifier")
    return "\n\n".join("\n".join(map(wrap, each.lines())) for each in module.walk()) + "\n"


class _Module:
    """signals: the name of each of the block's signals here."""

    def __init__(
        self, block: Block, name: str, modules: Namespace, source: SourceNames, initial_values: bool
    ) -> None:
        self._has_initial_values = initial_values
        self._block, self.name = block, modules.claim(name)
        self._names = names = Namespace()
        self.ports = self._ordered_ports()
        self.signals = {key: names.claim(self._wish(key)) for key in self.ports}
        self._children = {
            names.claim(child.name): _Module(
                child, f"{name}_{child.name}", modules, source, initial_values
            )
            for child in block.children
        }
        self._memories = {names.claim(name): memory for name, memory in block.memories.items()}
        self._inner = [
            key for key in block.signals if key not in block.ports and not block.only_hands_on(key)
        ]
        for key in sorted(self._inner, key=lambda key: key not in block.driven):
            self.signals[key] = names.claim(self._wish(key))
        self._expressions = Expressions(self.signals, names, source)

    def walk(self) -> Iterator["_Module"]:
        yield self
        for child in self._children.values():
            yield from child.walk()

    def _ordered_ports(self) -> list[int]:
        """Clocks and resets, then the signature's order. Users may connect by position."""
        block = self._block
        signature = [id(signal) for _, _, signal in block.members]
        clocks = [id(s) for domain in block.domains.values() for s in (domain.clk, domain.rst)]
        order = [*(key for key in clocks if key not in signature), *signature, *block.ports]
        return [key for key in dict.fromkeys(order) if key in block.ports]

    def _wish(self, key: int) -> str:
        block = self._block
        if key in block.port_names:
            return block.port_names[key]
        for child in block.children:
            if key in child.port_names:
                return f"{child.name}_{child.port_names[key]}"
        is_enable = block.signals[key].name.endswith("__en")  # an EnableInserter may wrap it
        for name, memory in block.memories.items():
            for role, value in memories.port_signals(memory):
                if key in map(id, value._rhs_signals() if is_enable else [value]):
                    return f"{name}_{role}"
        return str(block.signals[key].name)

    def lines(self) -> list[str]:
        block = self._block
        clocked = Clocked(self.signals, self._expressions)
        assignments = [
            f"assign {self.signals[key]} = {self._settled(block.signals[key], self.signals[key])};"
            for key in self._combinational()
        ]
        logic = [self._instance(name, child) for name, child in self._children.items()]
        for domain, steps in block.steps.items():
            if domain != "comb":
                logic += clocked.registers(block.domains[domain], steps)
        for name, memory in self._memories.items():
            printer = memories.MemoryPrinter(memory, name, self._names, self._expressions)
            storage = printer.storage() if self._has_initial_values else printer.bare_storage()
            logic += [storage, *printer.ports(clocked)]
        ports = [
            f"{'output' if block.drives(key) else 'input '} {self._declaration(key, align=4)}"
            for key in self.ports
        ]
        inner = [f"{self._declaration(key)};" for key in self._inner]
        tables = self._expressions.tables
        body = paragraphs(
            sorted(inner, key=lambda line: (line[0], line.split()[-1])),
            [HEADING, *tables] if tables else [],
            self._expressions.wires,
            self._initial_values() if self._has_initial_values else [],
            assignments,
            *logic,
        )
        heading = [f"module {self.name} (", *indent(listed(ports)), ");"]
        return [*self._comment(), *heading, *indent(body), "endmodule"]

    def _comment(self) -> list[str]:
        text = type(self._block.component).__doc__ if self._block.component else None
        # The top's docstring is about its Python parameters, and the file has a header instead.
        if not text or self.name == self._block.name:
            return []
        parameters = inspect.signature(type(self._block.component)).parameters
        parts = plain(inspect.cleandoc(text)).split("\n\n")
        kept = [part for part in parts if re.split("[:,]", part)[0] not in parameters]
        return [f"// {line}".rstrip() for line in "\n\n".join(kept).splitlines()]

    def _declaration(self, key: int, align: int = 0) -> str:
        kind = "wire" if self._block.driven.get(key, "comb") == "comb" else "reg"
        return f"{kind:{align}} {sized(self.signals[key], len(self._block.signals[key]))}"

    def _combinational(self) -> list[int]:
        block = self._block
        read = {id(data) for each in block.memories.values() for data, _ in memories.outputs(each)}
        named = self.signals.keys() - read
        return [key for key, domain in block.driven.items() if domain == "comb" and key in named]

    def _settled(self, signal: Signal, name: str) -> str:
        value = settled_value(signal, self._block.steps.get("comb", []))
        return self._expressions.print(value, len(signal), name)

    def _initial_values(self) -> list[str]:
        # New Verilators warn of `reg q = 0`, and old ones refuse a waiver that they do not know.
        lines = [
            f"{self.signals[id(signal)]} = {literal(initial_value(signal).value, len(signal))};"
            for domain, steps in self._block.steps.items()
            if domain != "comb"
            for signal in targets(steps)
        ]
        if len(lines) == 1:
            return [f"initial {lines[0]}"]
        return ["initial begin", *indent(lines), "end"] if lines else []

    def _instance(self, name: str, child: "_Module") -> list[str]:
        connections = []
        for key in child.ports:
            port = child.signals[key]
            value = self.signals.get(key) or self._settled(
                self._block.signals[key], f"{name}_{port}"
            )
            connections.append(f".{port}({value})")
        return [f"{child.name} {name} (", *indent(listed(connections)), ");"]
