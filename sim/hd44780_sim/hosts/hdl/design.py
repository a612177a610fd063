"""What is known of a driver, whichever language it is in, and what a bench must do with it."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .files import Source, closing, split_outside_brackets

# A bench passes the watched bits, and the switched ones, in a word of this size.
WORD = 64


class Port(NamedTuple):
    """direction: in, out or inout. lowest: the lowest number of a bit.

    shape: the sizes of an unpacked array, whose bits are counted as if they were one vector.
    ascends: its bits are numbered from the left, as in `[0:7]`.
    """

    name: str
    direction: str
    width: int = 1
    lowest: int = 0
    shape: tuple[int, ...] = ()
    ascends: bool = False

    @property
    def numbers(self) -> range:
        """Of its bits, from the right."""
        return range(self.lowest, self.lowest + self.width)[:: -1 if self.ascends else 1]

    @property
    def bits(self) -> list["Bit"]:
        return [Bit(self, offset) for offset in range(self.width)]


class Bit(NamedTuple):
    """One bit of a port, counted from its right."""

    port: Port
    offset: int = 0

    def __str__(self) -> str:
        port = self.port
        return port.name if port.width == 1 else f"{port.name}[{port.numbers[self.offset]}]"

    @property
    def pattern(self) -> str:
        """What matches it in either language's source."""
        index = rf"\s*[\[(]\s*{self.port.numbers[self.offset]}\s*[\])]"
        return rf"\b{re.escape(self.port.name)}\b(?:{index}){'?' * (self.port.width == 1)}"


class Unit(NamedTuple):
    """A module or an entity, from its text alone.

    text: without comments. parameters: each one's default, as written.
    constants: those and the ones that cannot be set. uses: the units that it instantiates.
    """

    name: str
    ports: Sequence[str]
    text: str
    parameters: dict[str, str]
    constants: dict[str, str]
    uses: Sequence[str]


class Bench(NamedTuple):
    """What goes round the top unit.

    clocks: each one's rate, as a share of the fastest's.
    constants: a value for each input. The bits in the other fields are exempt.
    switched: inputs that change while it runs. watched: the outputs that it reports.
    fed: inputs that are given the outside level of a watched bit, by its place in `watched`.
    """

    clocks: dict[Bit, Fraction]
    constants: dict[Port, int]
    switched: Sequence[Bit]
    watched: Sequence[Bit]
    fed: dict[Bit, int]


# From the paths of a bench's commands and of its replies, the command line that starts it.
Launcher = Callable[[str, str], list[str]]


class Design(NamedTuple):
    """A driver that compiles.

    units: the top one, then those beneath it. Parameters have the values that were set.
    build: takes a bench and the fastest clock's rate.
    is_slow: GHDL itself simulates it.
    build_slow: for a netlist of VHDL, the same as `build` for GHDL's own simulation.
    defaults: the values that the source itself gives to inputs.
    sources: those named, then those that they need. data: the other files that it reads.
    left_out: the units that no file defines, each with the place of an instance. It runs without.
    speed_up: how many times faster than its fastest clock the bench must tick, for a PLL.
    """

    units: Sequence[Unit]
    ports: Sequence[Port]
    build: Callable[[Bench, int], Launcher]
    notes: list[str]
    is_slow: bool = False
    build_slow: Callable[[Bench, int], Launcher] | None = None
    defaults: Mapping[str, int] = {}
    sources: Sequence[Source] = ()
    data: Sequence[Path] = ()
    left_out: Mapping[str, str] = {}
    speed_up: int = 1

    @property
    def top(self) -> Unit:
        return self.units[0]

    @property
    def top_text(self) -> str:
        """With `.port(signal)` added for each connection that an instance makes by its place."""
        text = self.top.text
        named = [text]
        for unit in self.units[1:]:
            instance = rf"(?i)\b{re.escape(unit.name)}\b(?:\s+port\s+map|\s+\w+)?\s*(?=\()"
            for match in re.finditer(instance, text):
                listed = text[match.end() + 1 : closing(text, match.end()) - 1]
                if not re.search(r"=>|:|^\s*\.", re.sub(r"\[.*?\]", "", listed)):
                    pairs = zip(unit.ports, split_outside_brackets(listed, ","), strict=False)
                    named += [f".{port}({signal.strip()})" for port, signal in pairs]
        return " ".join(named)

    def uses_of(self, port: Port) -> int:
        """How often the top unit names it, other than to declare it."""
        declarations = (
            r"(?is)\A.*?\barchitecture\b|(?<=;)\s*(?:input|output|inout)\b[^;=]*;|\Amodule[^;]*;"
        )
        body = re.sub(declarations, "", self.top.text)
        return len(re.findall(rf"(?i)\b{re.escape(port.name)}\b", body))

    @property
    def inputs(self) -> list[Port]:
        return [port for port in self.ports if port.direction == "in"]

    def input_bits(self, text: str, option: str) -> list[Bit]:
        """The bits of `name` or `name[3]`, as an option gave it."""
        if bits := bits_called(text, self.inputs, option):
            return bits
        names = ", ".join(port.name for port in self.inputs)
        known = f"Its inputs are {names}" if names else "It has no inputs"
        if option == "--set" and self.top.parameters:
            known += f", and its parameters {', '.join(self.top.parameters)}"
        raise InputError(f"{option}: {self.top.name} has no input {quoted(text)}. {known}.")

    def input_bit(self, text: str, option: str) -> Bit:
        bit, *others = self.input_bits(text, option)
        if others:
            raise InputError(f"{option} takes one bit of {bit.port.name}, such as {bit}")
        return bit


def bits_called(text: str, ports: Sequence[Port], option: str) -> list[Bit]:
    """Of `name`, `name[3]` or `name[7:4]`, from the right. None are, if no port has that name."""
    part = re.fullmatch(r"(.*?)\s*[\[(](\d{1,4})(?::(\d{1,4}))?[\])]", text.strip())
    name = spelling_of(part[1] if part else text.strip(), [port.name for port in ports])
    port = next((port for port in ports if port.name == name), None)
    if not (port and part):
        return port.bits if port else []
    left, right = int(part[2]), int(part[3] or part[2])
    if left not in port.numbers or right not in port.numbers:
        raise InputError(f"{option}: {name} has only bits {port.lowest} to {max(port.numbers)}")
    step = 1 if left >= right else -1
    return [Bit(port, port.numbers.index(each)) for each in range(right, left + step, step)]


def spelling_of(name: str, names: Sequence[str]) -> str | None:
    """The one of `names` that is meant, whatever the case of its letters."""
    return name if name in names else next((n for n in names if n.lower() == name.lower()), None)


def words_of(name: str) -> list[str]:
    """`iRST_N` is i, rst and n, and `CLK100MHZ` is clk, 100 and mhz."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"([kKM])Hz", r"\1HZ", name))
    return re.findall(r"[a-z]+|\d+", spaced.replace("k HZ", "kHZ").lower())
