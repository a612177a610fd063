"""Each kind of gate in GHDL's netlists, as Verilog."""

from collections.abc import Callable

from .netlist import Gate, Net, Untranslatable

WIRES = ("port", "signal", "isignal", "output", "ioutput", "nop")
FLIP_FLOPS = ("dff", "idff", "adff", "iadff", "mdff", "midff")
EDGES = ("posedge", "negedge")
CONCATS = ("concat2", "concat3", "concat4", "concatn")

_SIGNS = {"and": "&", "or": "|", "xor": "^", "add": "+", "sub": "-", "eq": "==", "ne": "!="}
_SIGNS |= {"lsl": "<<", "lsr": ">>", "umod": "%"}
_EITHER_WAY = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "mul": "*", "div": "/"}
_A, _B = "$signed({0})", "$signed({1})"
_FORMS = {
    **{kind: f"{{0}} {sign} {{1}}" for kind, sign in _SIGNS.items()},
    **{f"u{kind}": f"{{0}} {sign} {{1}}" for kind, sign in _EITHER_WAY.items()},
    **{f"s{kind}": f"{_A} {sign} {_B}" for kind, sign in _EITHER_WAY.items()},
    **dict.fromkeys((*WIRES, "utrunc", "strunc", "uextend"), "{0}"),
    "nand": "~({0} & {1})",
    "nor": "~({0} | {1})",
    "xnor": "~({0} ^ {1})",
    "not": "~{0}",
    "neg": "-{0}",
    "abs": f"{_A} < 0 ? -{{0}} : {{0}}",
    "sextend": _A,
    "asr": f"{_A} >>> {{1}}",
    "srem": f"{_A} % {_B}",
    "smod": f"{_A} % {_B} != 0 && ({_A} < 0) != ({_B} < 0) ? {_A} % {_B} + {_B} : {_A} % {_B}",
    "rol": "{0} << {1} % {width} | {0} >> {width} - {1} % {width}",
    "ror": "{0} >> {1} % {width} | {0} << {width} - {1} % {width}",
    "umin": "{0} < {1} ? {0} : {1}",
    "umax": "{0} > {1} ? {0} : {1}",
    "smin": f"{_A} < {_B} ? {{0}} : {{1}}",
    "smax": f"{_A} > {_B} ? {{0}} : {{1}}",
    "red_and": "&{0}",
    "red_or": "|{0}",
    "red_xor": "^{0}",
    "mux2": "{0} ? {2} : {1}",
    "mux4": "{0}[1] ? ({0}[0] ? {4} : {3}) : ({0}[0] ? {2} : {1})",
    "extract": "{0}[{parameter} +: {width}]",
    "memidx": "{0} * {parameter}",
    "addidx": "{0} + {1}",
    "dyn_extract": "{0}[{1} + {parameter} +: {width}]",
}


def constant(gate: Gate) -> tuple[int, int] | None:
    """A constant's value, with X as 0, and its bits that are Z."""
    words, everything = gate.parameters, (1 << gate.outputs[0].width) - 1

    def joined(parts: list[int]) -> int:
        return sum(part << 32 * at for at, part in enumerate(parts)) & everything

    if gate.kind in ("bits", "const_bit", "const_ub32", "const_0", "const_x"):
        return joined(words), 0
    if gate.kind == "const_sb32":
        return (words[0] ^ 1 << 31) - (1 << 31) & everything, 0
    if gate.kind in ("const_ul32", "const_log"):
        value, special = joined(words[::2]), joined(words[1::2])
        return value & ~special, special & ~value
    return (0, everything) if gate.kind == "const_z" else None


def number(value: int, width: int) -> str:
    """In pieces, as Verilator limits the width of one number."""
    pieces = [(at, min(width - at, 1024)) for at in reversed(range(0, width, 1024))]
    return (
        "{" + ", ".join(f"{size}'h{value >> at & (1 << size) - 1:x}" for at, size in pieces) + "}"
    )


def carried(gate: Gate) -> range:
    """The inputs whose bits come out as they went in, Z and all."""
    count = len(gate.inputs)
    if gate.kind in ("mux2", "mux4", "pmux"):
        return range(1, count)
    if gate.kind in FLIP_FLOPS:
        return range(1, count, 2) if "adff" in gate.kind else range(1, 2 + (gate.kind[0] == "m"))
    return range(count if gate.kind in CONCATS else gate.kind in (*WIRES, "extract"))


def expression(gate: Gate, name_of: Callable[[int, Net], str]) -> str:
    """For a gate with no memory. `name_of` takes an input and its place."""
    names = [name_of(at, net) for at, net in enumerate(gate.inputs)]
    if gate.kind in CONCATS:
        pairs = zip(names, gate.inputs, strict=True)
        return "{" + ", ".join(name for name, net in pairs if net.width) + "}"
    if gate.kind == "pmux":
        select, otherwise, *cases = names
        chosen = (f"{select}[{at}] ? {case} : " for at, case in enumerate(cases))
        return "".join(chosen) + otherwise
    if gate.kind not in _FORMS:
        raise Untranslatable(f"GHDL's netlist has a gate called {gate.kind}")
    parameter = gate.parameters[0] if gate.parameters else 0
    return _FORMS[gate.kind].format(*names, width=gate.outputs[0].width, parameter=parameter)
