"""GHDL's dump of a synthesised design, read into one flat list of gates."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

_NET = r"\S*?\{n(\d+)w(\d+)\}"
_STATEMENT = re.compile(r"(?s)(.*?) := (.*)")
_CELL = re.compile(r"(?s)(\S+?)\{i(\d+)\}(?: #\((.*?)\))?(?: \((.*)\))?")
_MOST_GATES = 200_000
# A component of ours that only reads a signal.
KEEPER = "hd44780_keeper"
# Begins the label of an instance of a Verilog module. Its number follows.
CELL = "hd44780_cell"


class Untranslatable(Exception):
    """The driver must be simulated instead. The message says why, in a few words."""


class Net(NamedTuple):
    name: str
    width: int


class Gate(NamedTuple):
    """kind: GHDL's name for it; or `bits` for a number, `extract`, or `port` for a plain wire."""

    kind: str
    outputs: list[Net]
    inputs: list[Net]
    parameters: list[int]
    ports: Sequence[str] = ()  # of a `cell`: the names of its outputs, then of its inputs


class Cell(NamedTuple):
    """head: a Verilog module's name, with any parameters. ports: as it spells them."""

    head: str
    ports: Sequence[str]


class Netlist(NamedTuple):
    """The top unit's ports by their names in lower case. One that goes both ways is an output."""

    inputs: dict[str, Net]
    outputs: dict[str, Net]
    gates: list[Gate]


class _Module(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    statements: list[str]


def reached(starts: Iterable[Net], step: Callable[[Net], Iterable[Net]]) -> dict[Net, None]:
    """Those nets and all that steps lead to, in an order that is the same at every run."""
    found, pending = dict[Net, None](), list(starts)
    for net in pending:
        if net not in found:
            found[net] = None
            pending += step(net)
    return found


def read_netlist(dump: str) -> Netlist:
    modules = dict(_modules(dump))
    if not modules:
        raise Untranslatable("GHDL's netlist is in an unknown form")
    top = next(iter(modules.values()))
    gates: list[Gate] = []
    inputs, outputs = _flatten(top, "n", modules, gates)
    return Netlist(inputs, outputs, [*_tied_low(gates)])


def _tied_low(gates: Sequence[Gate]) -> Iterator[Gate]:
    """What nothing drives is Z to GHDL. In an FPGA it is 0, unless it has a first value."""
    ends = {g.inputs[0] for g in gates if g.kind in ("signal", "isignal", "output")}
    ends |= {net for g in gates if "concat" in g.kind and g.outputs[0] in ends for net in g.inputs}
    for gate in gates:
        is_unset = gate.kind == "const_z" and gate.outputs[0] in ends
        yield gate._replace(kind="const_x") if is_unset else gate


def _modules(dump: str) -> Iterator[tuple[str, _Module]]:
    text = re.sub(r"(?m)^ *#.*\n", "", dump)
    for block in re.split(r"(?m)^  module \{m\d+\} ", text)[1:]:
        name, *lines = re.sub(r"\n {6,}", " ", block).split("\n")
        if name.startswith("\\"):
            module = _Module([], [], [])
            for line in filter(None, map(str.strip, lines)):
                if port := re.fullmatch(r"(input|output|inout) \\(.*);", line):
                    (module.inputs if port[1] == "input" else module.outputs).append(port[2])
                elif not line.startswith(("parameter ", "attribute ", f"\\{KEEPER}")):
                    module.statements.append(line)
            yield name, module


def _flatten(
    module: _Module, prefix: str, modules: dict[str, _Module], gates: list[Gate]
) -> tuple[dict[str, Net], dict[str, Net]]:
    """Add its gates, and give the nets of its inputs and of its outputs."""

    def nets(text: str) -> list[Net]:
        return [Net(f"{prefix}{number}", int(width)) for number, width in re.findall(_NET, text)]

    def ports(listed: list[str], side: str) -> dict[str, Net]:
        found = (re.fullmatch(r"(.*?)(?:\[(-?\d+):0\])?", port) for port in listed)
        return {
            port[1].lower(): Net(f"{prefix}{side}{at}", int(port[2] or 0) + 1)
            for at, port in enumerate(found)
            if port
        }

    inputs, outputs = ports(module.inputs, "i"), ports(module.outputs, "o")
    whole = "\n".join(module.statements)
    for name, number in dict.fromkeys(re.findall(r"(?<!\S)\\([^\s:{]+)\{n(\d+)w\d+\}", whole)):
        if given := inputs.get(name.lower()):
            gates.append(Gate("port", [given._replace(name=f"{prefix}{number}")], [given], []))
    for statement in module.statements:
        if not (parts := _STATEMENT.fullmatch(statement)) or len(gates) > _MOST_GATES:
            raise Untranslatable(f"GHDL's netlist has {statement[:40]!r}, or is too large")
        results, right = nets(parts[1]) or [outputs[parts[1][1:].lower()]], parts[2]
        if number := re.fullmatch(r"\d+'[us]h([\da-f]+)", right):
            gates.append(Gate("bits", results, [], [int(number[1], 16)]))
        elif plain := re.fullmatch(_NET + r"(?:\[(?:\d+:)?(\d+)\])?", right):
            kind = "extract" if nets(parts[1]) or plain[3] else "output"
            gates.append(Gate(kind, results, nets(right), [int(plain[3] or 0)]))
        elif not (cell := _CELL.fullmatch(right)):
            raise Untranslatable(f"GHDL's netlist has {right[:40]!r}")
        elif label := re.search(rf"{CELL}(\d+):", parts[1]):
            box = modules[cell[1]]
            names = [port.partition("[")[0] for port in (*box.outputs, *box.inputs)]
            gates.append(Gate("cell", results, nets(cell[4] or ""), [int(label[1])], names))
        elif inner := modules.get(cell[1]):
            ins, outs = _flatten(inner, f"{prefix}{cell[2]}_", modules, gates)
            pairs = [*zip(ins.values(), nets(cell[4] or ""), strict=True)]
            pairs += zip(results, outs.values(), strict=True)
            gates += [Gate("port", [to], [source], []) for to, source in pairs]
        else:
            parameters = [int(n) for n in re.findall(r"(?<![\w])\d+", cell[3] or "")]
            gates.append(
                Gate(cell[1].lstrip("$").lower(), results, nets(cell[4] or ""), parameters)
            )
    return inputs, outputs
