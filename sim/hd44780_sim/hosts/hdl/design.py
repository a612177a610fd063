"""What is known of a driver, whichever language it is in, and what a bench must do with it."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .files import closing, split_outside_brackets

# A bench passes the watched bits, and the switched ones, in a word of this size.
WORD = 64


class Port(NamedTuple):
    """direction: in, out or inout. lowest: the number of its least significant bit.

    shape: the sizes of an unpacked array, whose bits are counted as if they were one vector.
    """

    name: str
    direction: str
    width: int = 1
    lowest: int = 0
    shape: tuple[int, ...] = ()

    @property
    def bits(self) -> list["Bit"]:
        return [Bit(self, offset) for offset in range(self.width)]


class Bit(NamedTuple):
    """One bit of a port, counted from its right."""

    port: Port
    offset: int = 0

    def __str__(self) -> str:
        port = self.port
        return port.name if port.width == 1 else f"{port.name}[{port.lowest + self.offset}]"

    @property
    def pattern(self) -> str:
        """What matches it in either language's source."""
        index = rf"\s*[\[(]\s*{self.port.lowest + self.offset}\s*[\])]"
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
    """

    units: Sequence[Unit]
    ports: Sequence[Port]
    build: Callable[[Bench, int], Launcher]
    notes: list[str]
    is_slow: bool = False
    build_slow: Callable[[Bench, int], Launcher] | None = None
    defaults: Mapping[str, int] = {}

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

    @property
    def inputs(self) -> list[Port]:
        return [port for port in self.ports if port.direction == "in"]

    def input_bits(self, text: str, option: str) -> list[Bit]:
        """The bits of `name` or `name[3]`, as an option gave it."""
        name, index = re.fullmatch(r"(?s)\s*(.*?)\s*(?:[\[(](\d{1,4})[\])])?\s*", text).groups()  # type: ignore[union-attr]
        ports = {port.name: port for port in self.inputs}
        port = ports.get(spelling_of(name, list(ports)) or "")
        if port is None:
            known = f"Its inputs are {', '.join(ports)}" if ports else "It has no inputs"
            if option == "--set" and self.top.parameters:
                known += f", and its parameters {', '.join(self.top.parameters)}"
            raise InputError(f"{option}: {self.top.name} has no input {quoted(name)}. {known}.")
        if index is None:
            return port.bits
        if not 0 <= int(index) - port.lowest < port.width:
            last = port.lowest + port.width - 1
            raise InputError(f"{option}: {port.name} has only bits {port.lowest} to {last}")
        return [Bit(port, int(index) - port.lowest)]

    def input_bit(self, text: str, option: str) -> Bit:
        bit, *others = self.input_bits(text, option)
        if others:
            raise InputError(f"{option} takes one bit of {bit.port.name}, such as {bit}")
        return bit


def spelling_of(name: str, names: Sequence[str]) -> str | None:
    """The one of `names` that is meant, whatever the case of its letters."""
    return name if name in names else next((n for n in names if n.lower() == name.lower()), None)


def words_of(name: str) -> list[str]:
    """`iRST_N` is i, rst and n, and `CLK100MHZ` is clk, 100 and mhz."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"([kKM])Hz", r"\1HZ", name))
    return re.findall(r"[a-z]+|\d+", spaced.replace("k HZ", "kHZ").lower())
