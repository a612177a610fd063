"""The registers that GHDL leaves as logic, as for a clocked `if` within a `case`.

There a clock's edge selects like any other value. It lasts no time, so the logic takes it as 0, and
registers load from a copy of that logic in which it is 1.
"""

from collections import defaultdict
from collections.abc import Iterator

from .gates import EDGES, FLIP_FLOPS, WIRES, carried
from .netlist import Gate, Net, Untranslatable, reached


def with_registers(gates: list[Gate]) -> list[Gate]:
    clocks: dict[tuple[str, Net], list[Net]] = defaultdict(list)
    for gate in (gate for gate in gates if gate.kind in EDGES):
        clocks[gate.kind, gate.inputs[0]].append(gate.outputs[0])
    for at, edges in enumerate(clocks.values()):
        gates = [*gates, *_loaded_at(edges, gates, f"_at{at}")]
    return gates


def _loaded_at(edges: list[Net], gates: list[Gate], suffix: str) -> Iterator[Gate]:
    """The copy and the new registers. What loads at these edges is joined to them."""
    ends = (*WIRES, *FLIP_FLOPS, "mem_rd", "mem_rd_sync", "mem_wr_sync", "inout", "iinout", "cell")
    logic = {gate.outputs[0]: gate for gate in gates if gate.kind not in ends}
    users = defaultdict(list)
    for result, gate in logic.items():
        for net in gate.inputs:
            users[net].append(result)
    copies = {n: n._replace(name=n.name + suffix) for n in reached(edges, lambda n: users[n])}
    ticks = reached(edges, lambda net: [n for n in users[net] if logic[n].kind == "and"])
    held = reached(
        [g.inputs[1] for g in logic.values() if g.kind == "mux2" and g.inputs[0] in ticks],
        lambda net: [g.inputs[at] for at in carried(g)] if (g := logic.get(net)) else [],
    )
    for net, copy in copies.items():
        gate = logic[net]._replace(inputs=[copies.get(n, n) for n in logic[net].inputs])
        yield Gate("bits", [copy], [], [1]) if net in edges else gate._replace(outputs=[copy])
    for gate in gates:
        if ticks.keys() & {*gate.inputs} and not gate.kind.endswith(
            ("and", "mux2", "dff", "_sync")
        ):
            raise Untranslatable("a clock's edge is used as a value")
        if gate.kind in FLIP_FLOPS and gate.inputs[0] in edges:
            gate.inputs[1] = copies.get(gate.inputs[1], gate.inputs[1])
        elif gate.kind in WIRES and gate.outputs[0] in held and gate.inputs[0] in copies:
            register = gate.outputs[0]._replace(name=gate.outputs[0].name + suffix)
            yield Gate("dff", [register], [edges[0], copies[gate.inputs[0]]], [])
            gate.inputs[0] = register
