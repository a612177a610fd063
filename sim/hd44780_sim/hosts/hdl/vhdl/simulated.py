"""A VHDL driver simulated by GHDL itself, in a bench of its own."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from hd44780_sim.common.errors import InputError

from ..design import Bench, Bit, Launcher, Port
from ..files import Source
from . import text
from .ghdl import Analysed
from .repairs import (
    BITS,
    VECTORS,
    as_after_loading,
    kind_of,
    with_whole_counters,
    with_whole_sensitivity,
)
from .translation import port_of

_BENCH = "hd44780_bench"
_FEMTOSECONDS = 10**15
_INTEGERS = ("integer", "natural", "positive")
# Fills an array of vectors from the left.
_TABLE = """process
  constant bench_bits : std_logic_vector(1 to {width}) := "{bits}";
  variable bench_at : natural := 0;
begin
  for bench_row in {name}'range loop
    for bench_bit in {name}({name}'left)'range loop
      bench_at := bench_at + 1;
      {name}(bench_row)(bench_bit) <= bench_bits(bench_at);
    end loop;
  end loop;
  wait;
end process;"""
# By the first letters of a type: to an element of it from std_logic, and back.
_CONVERSIONS = {
    "bi": ("to_bit({})", "to_stdulogic({})"),
    "bo": ("{} = '1'", "'1' when {} else '0'"),
}


def _most_repaired(sources: Sequence[Source], top: str, folder: Path) -> Analysed:
    """Either repair may leave something that does not compile."""
    counting = [*map(with_whole_counters, sources)]
    for tried in dict.fromkeys(
        tuple(map(repair, each))
        for each in (counting, sources)
        for repair in (with_whole_sensitivity, lambda source: source)
    ):
        try:
            return Analysed(tried, top, folder)
        except InputError as error:
            failure = error
    raise failure


class Simulated:
    """`source` is the one of `sources` that has the top `entity`.

    ports: as given, or else those of the kinds that a bench can drive and watch.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        source: Source,
        entity: text.Piece,
        folder: Path,
        ports: Sequence[Port] | None,
    ) -> None:
        loaded = [as_after_loading(each) for each in sources]
        self._analysed = _most_repaired(loaded, entity.name, folder)
        before = text.code_of(source.text)[: entity.start]
        self._context = " ".join(re.findall(r"(?i)\b(?:library|use)\s[\w\s.,]+;", before))
        self._generics = list(text.interface(source.text, entity, "generic"))
        self._declared = {port.name: port for port in text.interface(source.text, entity, "port")}
        code = " ".join(text.code_of(each.text) for each in sources).lower()
        self._tables = re.findall(r"\btype\s+(\w+)\s+is\s+array\b[^;]*\bstd_logic_vector\b", code)
        self.ports = ports or list(self._measure())

    def build(self, bench: Bench, rate: int) -> Launcher:
        tick = _FEMTOSECONDS // (2 * rate)
        statements = [
            f"bench_clock{at} <= bench_clock;"
            if share == 1
            else f"bench_clock{at} <= not bench_clock{at} after {round(tick / share)} fs;"
            for at, share in enumerate(bench.clocks.values())
        ]
        for port in self.ports:
            statements += self._connections(port, bench)
        associations = ", ".join(
            f"bench_same({name}) => to_x01({name})"
            if port.mode == "inout" and kind_of(port.subtype).startswith("std_logic")
            else f"{name} => {name}"
            for name, port in self._declared.items()
        )
        statements.append(
            f"bench_driver: entity work.{self._analysed.top} port map ({associations});"
        )
        clocks = [f"signal bench_clock{at} : std_logic := '0';" for at in range(len(bench.clocks))]
        template = Template(Path(__file__).with_name("bench.vhd").read_text())
        self._make(
            template.substitute(
                context=self._context,
                declarations="\n".join([*self._declarations(), *clocks]),
                statements="\n".join(statements),
                lines=len(bench.watched),
                tick=f"({tick // 10**6} ns + {tick % 10**6} fs)",
            )
        )
        analysed = self._analysed
        command = ["sh", "-c", 'cd "$0" && exec "$@"', str(analysed.folder), analysed.ghdl, "-r"]
        command += [*analysed.flags, _BENCH, "--unbuffered", "--ieee-asserts=disable"]
        return lambda commands, replies: [
            *command,
            f"-gbench_commands={commands}",
            f"-gbench_replies={replies}",
        ]

    def _declarations(self) -> Iterator[str]:
        for generic in self._generics:
            yield f"constant {generic.name} : {generic.subtype} := {generic.default};"
        for port in self._declared.values():
            yield f"signal {port.name} : {port.subtype};"

    def _make(self, bench: str) -> None:
        analysed = self._analysed
        Source(Path(), bench).save(analysed.folder / "bench.vhd")
        if failure := analysed.failure_of("-a", "bench.vhd") or analysed.failure_of("-m", _BENCH):
            raise InputError(f"GHDL cannot put a bench round {analysed.top}:\n{failure}")

    def _measure(self) -> Iterator[Port]:
        """A width may be any expression, so GHDL is asked."""
        vectors = {}
        for name, _, subtype, _, _ in self._declared.values():
            if kind_of(subtype) in (*VECTORS, "string", *self._tables):
                rows = f" * {name}({name}'left)'length" * (kind_of(subtype) in self._tables)
                vectors[name] = f"{name}'length{rows}"
        reports = "".join(f"report integer'image({width});" for width in vectors.values())
        signals = " ".join(self._declarations())
        self._make(
            f"{self._context} entity {_BENCH} is end; architecture widths of {_BENCH} is "
            f"{signals} begin process begin {reports} wait; end process; end;"
        )
        printed = self._analysed.output_of("-r", _BENCH)
        widths = dict(zip(vectors, map(int, re.findall(r"(?m)\): (\d+)$", printed)), strict=True))
        for name, port in self._declared.items():
            kind, is_input = kind_of(port.subtype), port.mode == "in"
            if kind in (*VECTORS, *BITS) or (kind in self._tables and is_input):
                yield port_of(port, widths.get(name, 1))
            elif kind in ("string", "character") and is_input:
                yield port_of(port, 8 * widths.get(name, 1))
            elif kind in _INTEGERS and is_input:
                yield port_of(port, 31)

    def _connections(self, port: Port, bench: Bench) -> Iterator[str]:
        name, kind = port.name, kind_of(self._declared[port.name].subtype)
        if kind in _INTEGERS and port.direction == "out":
            for line, (watched, offset) in enumerate(bench.watched):
                is_set = f"({name} / {2**offset}) mod 2 = 1" if offset < 31 else f"{name} < 0"
                yield f"bench_lines({line}) <= '1' when {is_set} else '0';" * (watched == port)
            return
        if kind not in (*BITS, *VECTORS):
            value = bench.constants.get(port)
            if {*port.bits} & {*bench.watched, *bench.switched}:
                raise InputError(f"{name} cannot be watched or pressed, as its type is {kind}")
            if value and kind == "string":
                letters = (f"character'val({code})" for code in value.to_bytes(port.width // 8))
                yield f'{name} <= "" & {" & ".join(letters)};'
            elif value is not None and kind in self._tables:
                yield _TABLE.format(name=name, width=port.width, bits=f"{value:0{port.width}b}")
            elif value:
                yield f"{name} <= {kind}'val({value});"
            return
        inward, outward = _CONVERSIONS.get(kind[:2], ("{}", "{}"))
        for bit in port.bits:
            element = name
            if kind in VECTORS:
                step = f"(1 - 2 * boolean'pos({name}'left < {name}'right))"
                element = f"{name}({name}'right + {bit.offset} * {step})"
            if port.direction == "in":
                yield f"{element} <= {inward.format(_input(bit, bench))};"
                continue
            outside = "'1'"  # nothing is there, so it is only pulled up
            if bit in bench.watched:
                line = bench.watched.index(bit)
                outside = f"bench_outside({line})"
                yield f"bench_lines({line}) <= {outward.format(element)};"
            if port.direction == "inout" and kind.startswith("std_logic"):
                yield f"{element} <= bench_weak({outside});"


def _input(bit: Bit, bench: Bench) -> str:
    if bit in bench.clocks:
        return f"bench_clock{list(bench.clocks).index(bit)}"
    if bit in bench.switched:
        return f"bench_switches({bench.switched.index(bit)})"
    if bit in bench.fed:
        return f"bench_outside({bench.fed[bit]})"
    return f"std_logic'('{bench.constants[bit.port] >> bit.offset & 1}')"
