"""Memories, in the forms from which synthesis tools infer block RAM."""

from collections.abc import Iterator
from itertools import groupby

from amaranth.hdl import Shape, Signal, Value
from amaranth.hdl._mem import MemoryInstance

from .expressions import Expressions
from .statements import Clocked
from .text import Namespace, UnprintableError, indent, literal, select, sized

_MOST_RUNS = 4  # of equal words, for which loops are shorter than a table
_LONGEST_LOOP = 1024  # some synthesis tools refuse to unroll 2,000 turns
_DIGITS_IN_LINE = 64


def port_signals(memory: MemoryInstance) -> Iterator[tuple[str, Value]]:
    """Each line of each port, with its role."""
    for kind, ports in (("read", memory._read_ports), ("write", memory._write_ports)):
        for number, port in enumerate(ports):
            prefix = f"{kind}{number if len(ports) > 1 else ''}"
            yield f"{prefix}_address", port._addr
            yield f"{prefix}_data", port._data
            yield f"{prefix}_enable", port._en


def outputs(memory: MemoryInstance) -> Iterator[tuple[Signal, str]]:
    """The read ports' data, each with its domain."""
    for port in memory._read_ports:
        if not isinstance(port._data, Signal) or not len(port._data) or memory._data.depth < 2:
            raise UnprintableError("a memory with no address or no data")
        yield port._data, port._domain


class MemoryPrinter:
    def __init__(
        self, memory: MemoryInstance, name: str, names: Namespace, expressions: Expressions
    ) -> None:
        self._memory, self._name, self._names = memory, name, names
        self._expressions = expressions
        self._width = Shape.cast(memory._data.shape).width
        self._words = [word % (1 << self._width) for word in memory._data.init._raw]
        self._is_function = False

    def storage(self) -> list[str]:
        """The declaration and the first contents."""
        runs = [(word, len(list(run))) for word, run in groupby(self._words)]
        contents = self._runs(runs) if len(runs) <= _MOST_RUNS else self._table()
        return [self._declaration(), *contents]

    def bare_storage(self) -> list[str]:
        """With no first contents. A memory that nothing writes is a function of its address."""
        if self._memory._write_ports:
            return [self._declaration()]
        self._is_function = True
        name, width, bits = self._name, self._width, (len(self._words) - 1).bit_length()
        address = self._names.claim("address")
        cases = [
            f"{literal(number, bits)}: {name} = {literal(word, width)};"
            for number, word in enumerate(self._words)
            if word
        ]
        cases.append(f"default: {name} = {literal(0, width)};")
        return [
            f"function {sized(name, width)}(input {sized(address, bits)});",
            *indent([f"case ({address})", *indent(cases), "endcase"]),
            "endfunction",
        ]

    def _declaration(self) -> str:
        return f"reg {sized(self._name, self._width)} [{len(self._words) - 1}:0];"

    def _loops(self, index: str, start: int, stop: int, word: str) -> Iterator[str]:
        for first in range(start, stop, _LONGEST_LOOP):
            end = min(first + _LONGEST_LOOP, stop)
            yield f"for ({index} = {first}; {index} < {end}; {index} = {index} + 1)"
            yield f"  {self._name}[{index}] = {word};"

    def _runs(self, runs: list[tuple[int, int]]) -> list[str]:
        index, loops, start = self._names.claim("i"), [], 0
        for word, count in runs:
            loops += list(self._loops(index, start, start + count, literal(word, self._width)))
            start += count
        return [f"integer {index};", "initial begin", *indent(loops), "end"]

    def _table(self) -> list[str]:
        """A hex dump: each word takes whole digits, and the first address is at the top left."""
        words, digits = self._words, -(-self._width // 4)
        in_line = 1 << max(_DIGITS_IN_LINE // (digits + 1), 1).bit_length() - 1
        rows = []
        for start in range(0, len(words), in_line):
            row = words[start : start + in_line]
            numbers = "_".join(f"{word:0{digits}x}" for word in row)
            comma = "," if start + in_line < len(words) else " "
            rows.append(f"{4 * digits * len(row)}'h{numbers}{comma}  // {start:03x}")
        table, index = self._names.claim(f"{self._name}_contents".upper()), self._names.claim("i")
        word = f"{table}[{4 * digits} * ({len(words) - 1} - {index}) +: {self._width}]"
        return [
            f"localparam {sized(table, 4 * digits * len(words))} = {{",
            *indent(rows),
            "};",
            f"integer {index};",
            "initial begin",
            *indent(self._loops(index, 0, len(words), word)),
            "end",
        ]

    def ports(self, clocked: Clocked) -> list[list[str]]:
        memory, blocks = self._memory, []
        writes: dict[str, list[str]] = {}
        for port in memory._write_ports:
            writes.setdefault(port._domain, []).extend(self._write(port, self._word(port), 1))
        blocks += [clocked.block(memory.domains[name], body) for name, body in writes.items()]
        for port in memory._read_ports:
            data = self._print(port._data)
            if port._domain == "comb":
                blocks.append([f"assign {data} = {self._word(port)};"])
                continue
            body = [f"{data} <= {self._word(port)};"]
            for write in (memory._write_ports[number] for number in port._transparent_for):
                body += self._write(write, data, write._addr == port._addr)
            body = [f"if ({self._print(port._en)}) begin", *indent(body), "end"]
            blocks.append(clocked.block(memory.domains[port._domain], body))
        return blocks

    def _write(self, port: MemoryInstance._WritePort, word: str, when: Value | int) -> list[str]:
        lines = []
        for lane, enable in enumerate(port._en):
            start, stop = lane * port._granularity, (lane + 1) * port._granularity
            condition = self._print(enable & when if isinstance(when, Value) else enable)
            data = self._print(port._data[start:stop])
            lines.append(f"if ({condition}) {select(word, self._width, start, stop)} <= {data};")
        return lines

    def _word(self, port: MemoryInstance._ReadPort | MemoryInstance._WritePort) -> str:
        address = self._print(port._addr)
        return f"{self._name}({address})" if self._is_function else f"{self._name}[{address}]"

    def _print(self, value: Value) -> str:
        return self._expressions.print(value, len(value), self._name)
