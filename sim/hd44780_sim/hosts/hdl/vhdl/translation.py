"""A synthesised VHDL design as one Verilog module, which Verilator runs many times faster.

Verilator cannot keep Z in a register. So a net that may be Z has a twin, `NAME_z`, that says where.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from ..design import Port, spelling_of
from ..verilog.bench import AWAKE
from .edges import with_registers
from .gates import CONCATS, EDGES, FLIP_FLOPS, WIRES, carried, constant, expression, number
from .netlist import Cell, Gate, Net, Netlist, Untranslatable, reached, read_netlist
from .text import Declaration

_INOUTS = ("inout", "iinout")


def to_verilog(
    dump: str, title: str, declared: Sequence[Declaration], cells: Sequence[Cell]
) -> tuple[str, list[Port]]:
    try:
        netlist = read_netlist(dump)
        nets = netlist.inputs | netlist.outputs
        ports = [port_of(each, nets[each.name.lower()].width) for each in declared]
        return "\n".join(_Writer(netlist, ports, cells).module(title)), ports
    except (LookupError, ValueError):
        raise Untranslatable("GHDL's netlist is in an unknown form") from None


def port_of(declared: Declaration, width: int) -> Port:
    name, mode, subtype, *_ = declared
    ends = re.search(r"(?i)\((?:.*\bdownto\s+(\d+)\s*\)|\s*(\d+)\s+to\b)", subtype)
    lowest, ascends = (int(ends[1] or ends[2]), not ends[1]) if ends else (0, False)
    if subtype.lower().startswith("string"):
        lowest, ascends = 0, False
    return Port(name, "out" if mode == "buffer" else mode, width, lowest, (), ascends)


class _Writer:
    def __init__(self, netlist: Netlist, ports: Sequence[Port], cells: Sequence[Cell]) -> None:
        self._netlist, self._ports, self._cells = netlist, ports, cells
        self._gates = with_registers([gate for gate in netlist.gates if gate.outputs[0].width])
        self._source = {net: gate for gate in self._gates for net in gate.outputs}
        for gate in self._gates:
            if gate.kind in _INOUTS:
                self._hold_what_was_driven(gate)
        self._users: dict[Net, list[Gate]] = defaultdict(list)
        for gate in self._gates:
            for net in gate.inputs:
                self._users[net].append(gate)
        self._pads = {
            netlist.outputs[port.name.lower()]: f"pad{at}"
            for at, port in enumerate(ports)
            if port.direction == "inout"
        }
        self._floating = self._find_floating()
        self._first: dict[Net, tuple[int, int]] = {}
        for gate in self._gates:
            if gate.kind in ("isignal", "ioutput") and (first := self._value(gate.inputs[1])):
                self._pass_back(gate.inputs[0], *first)

    def module(self, title: str) -> Iterator[str]:
        inputs, outputs, _ = self._netlist
        declarations, body = [], []
        for port in self._ports:
            key, numbers, name = port.name.lower(), port.numbers, f"\\{port.name} "
            net = inputs[key] if port.direction == "in" else outputs[key]
            mode = {"in": "input", "inout": "inout"}.get(port.direction, "output")
            declarations.append(f"{mode} [{numbers[-1]}:{numbers[0]}] {name}")
            if port.direction == "in":
                body.append(f"wire [{net.width - 1}:0] {net.name} = {name};")
                continue
            if net in self._pads:
                body.append(f"wire [{net.width - 1}:0] {self._pads[net]} = {name};")
            if net not in self._floating:
                body.append(f"assign {name} = {net.name};")
            for at in range(net.width * (net in self._floating)):
                body.append(
                    f"assign {name}[{numbers[at]}] = {net.name}_z[{at}] ? 1'bz : {net.name}[{at}];"
                )
        yield f"module \\{title} ({', '.join(declarations)});"
        for net in self._source:
            if not self._is_memory(net):
                twin = f", {net.name}_z" if net in self._floating else ""
                yield f"logic [{max(net.width - 1, 0)}:0] {net.name}{twin};"
        yield from body
        for gate in self._gates:
            yield from self._statements(gate)
        yield "endmodule\n"

    def _hold_what_was_driven(self, inout: Gate) -> None:
        """GHDL has a register on an inout port keep what it reads, which would lose its Z."""
        read, driven = inout.outputs[0], inout.inputs[0]
        for net in reached([driven], lambda net: self._carried_to(net, WIRES)):
            if (gate := self._source.get(net)) and gate.kind not in WIRES:
                for at in (at for at in carried(gate) if gate.inputs[at] == read):
                    gate.inputs[at] = driven

    def _carried_to(self, net: Net, stops: Sequence[str]) -> list[Net]:
        gate = self._source.get(net)
        return [gate.inputs[at] for at in carried(gate)] if gate and gate.kind not in stops else []

    def _pass_back(self, net: Net, value: int, z: int) -> None:
        """GHDL may give a signal's first value to none of the registers that it is made of."""
        self._first[net] = value % (1 << net.width), z % (1 << net.width)
        if (gate := self._source.get(net)) and gate.kind in CONCATS:
            for part in reversed(gate.inputs):
                self._pass_back(part, value, z)
                value, z = value >> part.width, z >> part.width

    def _find_floating(self) -> set[Net]:
        found = [
            gate.outputs[0]
            for gate in self._gates
            if gate.kind == "tri" or (constant(gate) or (0, 0))[1]
        ]
        found += [g.outputs[1] for g in self._gates if g.kind in _INOUTS and self._is_unset(g)]
        return {*reached(found, self._floated_by)}

    def _floated_by(self, net: Net) -> Iterator[Net]:
        for gate in self._users[net]:
            if gate.kind in (*_INOUTS, "resolver") or net in (
                gate.inputs[n] for n in carried(gate)
            ):
                yield gate.outputs[gate.kind in _INOUTS]

    def _is_unset(self, inout: Gate) -> bool:
        source = self._source.get(inout.inputs[0])
        return source is not None and source.kind == "const_x"

    def _z(self, net: Net) -> str:
        return f"{net.name}_z" if net in self._floating else number(0, net.width)

    def _statements(self, gate: Gate) -> Iterator[str]:
        kind, (result, *_), inputs = gate.kind, gate.outputs, gate.inputs
        is_floating = result in self._floating
        if fixed := (kind == "const_x" and self._first.get(result)) or constant(gate):
            for suffix, value in zip(("", "_z")[: 1 + is_floating], fixed, strict=False):
                yield f"assign {result.name}{suffix} = {number(value, result.width)};"
        elif kind in FLIP_FLOPS:
            yield from self._flip_flop(gate, twin=False)
            if is_floating:
                yield from self._flip_flop(gate, twin=True)
        elif kind.startswith(("mem_", "memory")):
            yield from self._memory(gate)
        elif kind in _INOUTS:
            driven = gate.outputs[1]
            yield f"assign {driven.name} = {inputs[0].name}, {result.name} = {self._pad(driven)};"
            if driven in self._floating:
                released = "'1" if self._is_unset(gate) else self._z(inputs[0])
                yield f"assign {driven.name}_z = {released};"
        elif kind == "cell":
            head, known = self._cells[gate.parameters[0]]
            pairs = zip(gate.ports, (*gate.outputs, *inputs), strict=True)
            joins = (
                f".{own}({net.name})" for port, net in pairs if (own := spelling_of(port, known))
            )
            yield f"{head} {result.name}_cell ({', '.join(joins)});"
        elif kind == "dyn_insert":
            whole, part, index = inputs
            bits = f"{result.name}[{index.name} + {gate.parameters[0]} +: {part.width}]"
            yield f"always @* begin {result.name} = {whole.name}; {bits} = {part.name}; end"
        elif kind == "tri":
            enable, data = inputs
            yield f"assign {result.name} = {enable.name} ? {data.name} : '0;"
            yield f"assign {result.name}_z = {enable.name} ? {self._z(data)} : '1;"
        elif kind == "resolver":
            yield f"assign {result.name} = {inputs[0].name} | {inputs[1].name};"
            if is_floating:
                yield f"assign {result.name}_z = {self._z(inputs[0])} & {self._z(inputs[1])};"
        elif kind in EDGES:
            yield f"assign {result.name} = 0;"
        else:
            logic = expression(gate, _plain)
            if "mux" in kind and (first := self._first.get(result)) and self._is_latch(result):
                logic = f"{AWAKE} ? ({logic}) : {number(first[0], result.width)}"
            yield f"assign {result.name} = {logic};"
            if is_floating:
                twin = expression(
                    gate, lambda at, net: self._z(net) if at in carried(gate) else net.name
                )
                yield f"assign {result.name}_z = {twin};"

    def _is_latch(self, latch: Net) -> bool:
        """Whether its own value comes back to it, with no register on the way."""
        before = partial(self._carried_to, stops=FLIP_FLOPS)
        return latch in reached(before(latch), before)

    def _pad(self, net: Net) -> str:
        """What is read where `net` is driven: the pin that it leads to, if it leads to one."""
        if net in self._pads:
            return self._pads[net]
        for gate in self._users[net]:
            if gate.kind in _INOUTS:
                return gate.outputs[0].name
            if (
                gate.kind in (*WIRES, *CONCATS, "resolver")
                or gate.outputs[0] in self._pads
                or (gate.kind == "extract" and gate.outputs[0].width == net.width)
            ):
                later = gate.inputs[gate.inputs.index(net) + 1 :] if gate.kind in CONCATS else []
                return f"({self._pad(gate.outputs[0])} >> {sum(each.width for each in later)})"
            if gate.kind == "extract" and net in self._floating:
                raise Untranslatable("an inout port is joined to its pins bit by bit")
        return net.name

    def _edge(self, net: Net) -> str:
        gate = self._source[net]
        if gate.kind not in EDGES:
            raise Untranslatable("a register's clock is not a plain edge")
        return f"{gate.kind} {gate.inputs[0].name}"

    def _value(self, net: Net) -> tuple[int, int] | None:
        """As `constant`, through any wires."""
        gate = self._source.get(net)
        if gate and gate.kind in WIRES and gate.inputs[0] != net:
            return self._value(gate.inputs[0])
        return constant(gate) if gate else None

    def _flip_flop(self, gate: Gate, *, twin: bool) -> Iterator[str]:
        clock, data, *rest = gate.inputs
        name = gate.outputs[0].name + "_z" * twin
        named = self._z if twin else lambda net: net.name
        # With no first value of its own, it wakes as if reset, as the vendors' tools arrange.
        if first := self._first.get(gate.outputs[0]) or (rest and self._value(rest[-1])):
            yield f"initial {name} = {number(first[twin], data.width)};"
        elif gate.kind[0] == "i":
            yield f"initial {name} = {named(rest[-1])};"
        if "adff" in gate.kind:
            reset, value = rest[0].name, named(rest[1])
            events = f"{self._edge(clock)} or posedge {reset}"
            yield f"always @({events}) {name} <= {reset} ? {value} : {named(data)};"
        else:
            yield f"always @({self._edge(clock)}) {name} <= {named(data)};"
        while gate.kind[0] == "m":  # its third input is a register that stands for another edge
            gate = self._source[gate.inputs[2]]
            if gate.kind not in ("dff", "idff", "mdff", "midff"):
                raise Untranslatable("a register has a reset and two clocks")
            yield f"always @({self._edge(gate.inputs[0])}) {name} <= {named(gate.inputs[1])};"

    def _is_memory(self, net: Net) -> bool:
        gate = self._source[net]
        return gate.kind.startswith(("mem_", "memory")) and net == gate.outputs[0]

    def _memory(self, gate: Gate) -> Iterator[str]:
        """A memory and its ports are a ring, joined by their first inputs and outputs."""
        ring = [gate]
        while (before := self._source[ring[-1].inputs[0]]) is not gate:
            ring.append(before)
        memory = next(each for each in ring if each.kind.startswith("memory"))
        name, size = memory.outputs[0]
        ports = [each for each in ring if each.kind.startswith(("mem_rd", "mem_wr"))]
        widths = {(p.outputs if "rd" in p.kind else p.inputs)[-1].width for p in ports}
        if len(widths) != 1 or len(ports) != len(ring) - 1:
            raise Untranslatable("a memory has ports of different kinds")
        width = widths.pop()
        if gate is memory:
            yield f"logic [{width - 1}:0] {name} [0:{size // width - 1}];"
            first = self._value(gate.inputs[1]) if gate.kind == "memory_init" else (0, 0)
            if first is None:
                raise Untranslatable("a memory's contents are not constant")
            for at in range(size // width):
                if word := first[0] >> at * width & (1 << width) - 1:
                    yield f"initial {name}[{at}] = {number(word, width)};"
            return
        _, address, *clocked = gate.inputs
        cell = f"{name}[{address.name}]"
        if not clocked:
            yield f"assign {gate.outputs[1].name} = {cell};"
            return
        step = (
            f"{gate.outputs[1].name} <= {cell}"
            if "rd" in gate.kind
            else f"{cell} <= {clocked[2].name}"
        )
        yield f"always @({self._edge(clocked[0])}) if ({clocked[1].name}) {step};"


def _plain(_: int, net: Net) -> str:
    return net.name if net.width else "1'b0"
