"""A use for each of a driver's ports, from their names and the options."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import SECOND
from hd44780_sim.hosts.presses import Press

from .clocks import Clock, find_clocks
from .design import WORD, Bench, Bit, Design, Port
from .inner_pins import pins_by_wires
from .pins import Pins, find_pins
from .resets import Reset, find_resets, resting_value
from .values import input_value

_MOST_LISTED = 12


class Choices(NamedTuple):
    """The options, as they were typed. `inputs` is --set."""

    clocks: Sequence[str] = ()
    resets: Sequence[str] = ()
    pins: str | None = None
    inputs: Mapping[str, str] = {}
    presses: Sequence[Press] = ()
    devices: Sequence[str] = ()


class PortMap(NamedTuple):
    """idle: the inputs that nothing was found or given for, in part at least.

    fixed: the bits that were set. spare: more that the bench is to be able to switch.
    speed_up: as the design's. writes_in_reset: its resets do not stop what drives the display.
    """

    clocks: list[Clock]
    resets: list[Reset]
    pins: Pins
    values: dict[Port, int]
    presses: list[tuple[Bit, Press]]
    idle: list[Port]
    fixed: Sequence[Bit] = ()
    spare: Sequence[Bit] = ()
    speed_up: int = 1
    writes_in_reset: bool = False

    @property
    def rate(self) -> int:
        """Of the fastest clock, whose edges the bench counts."""
        return max(clock.rate for clock in self.clocks) * self.speed_up

    @property
    def switched(self) -> list[Bit]:
        bits = [*self.spare, *(reset.bit for reset in self.resets), *(b for b, _ in self.presses)]
        return list(dict.fromkeys(bits))

    @property
    def bench(self) -> Bench:
        shares = {clock.bit: Fraction(clock.rate, self.rate) for clock in self.clocks}
        return Bench(shares, self.values, self.switched, self.pins.watched, self.pins.fed)

    def time_of(self, tick: int) -> int:
        """Since the end of the reset."""
        return tick * SECOND // (2 * self.rate)

    def tick_of(self, time: int) -> int:
        """The first at that time or after."""
        return -(-time * 2 * self.rate // SECOND)

    def switches(self, time: int | None) -> int:
        """The levels of `switched` at a time; for None, those that reset the driver."""
        levels = {bit: self.values[bit.port] >> bit.offset & 1 for bit in self.switched}
        levels |= {reset.bit: reset.level ^ (time is not None) for reset in self.resets}
        if time is not None:
            for bit in {bit for bit, press in self.presses if press.start <= time < press.end}:
                levels[bit] ^= 1
        return sum(levels[bit] << at for at, bit in enumerate(self.switched))

    def next_switch(self, time: int) -> int | None:
        """When after `time` a button next moves."""
        moves = (each for _, press in self.presses for each in (press.start, press.end))
        return min((move for move in moves if move > time), default=None)

    def idle_inputs(self) -> str:
        listed = [
            f"{port.name}={value if (value := self.values[port]) < 10 else hex(value)}"
            for port in self.idle[:_MOST_LISTED]
        ]
        more = len(self.idle) - _MOST_LISTED
        return ", ".join(listed) + (f" and {more} more" if more > 0 else "")


def map_ports(design: Design, choices: Choices) -> PortMap:
    values = {port: design.defaults.get(port.name, resting_value(port)) for port in design.inputs}
    fixed: set[Bit] = set()
    for name, text in choices.inputs.items():
        bits = design.input_bits(name, "--set")
        port, shift = min(bits)
        cleared = values[port] & ~((1 << len(bits)) - 1 << shift)
        values[port] = cleared | input_value(name, text, len(bits)) << shift
        fixed |= {*bits}
    presses = [(design.input_bit(press.button, "--press"), press) for press in choices.presses]
    clocks = find_clocks(design, choices.clocks)
    clocks[1:] = [clock for clock in clocks[1:] if clock.bit not in fixed]
    if clocks[0].bit in fixed | {bit for bit, _ in presses}:
        raise InputError(f"{clocks[0].bit} is the clock; --clock gives its rate, or names another")
    taken = fixed | {clock.bit for clock in clocks}
    resets = find_resets(design, choices.resets, taken)
    taken |= {*(reset.bit for reset in resets), *(bit for bit, _ in presses)}
    pins = find_pins(design.ports, choices.pins, taken, choices.devices)
    if choices.pins is None and (wired := pins_by_wires(design, pins)):
        pins = find_pins(design.ports, wired, taken, choices.devices)
    if len(pins.watched) < 2:
        raise InputError(
            f"{design.top.name} has too few outputs to drive a display; --top names another unit"
        )
    idle = [port for port in design.inputs if not {*port.bits} <= taken | {*pins.fed}]
    port_map = PortMap(
        clocks, resets, pins, values, presses, idle, sorted(fixed), (), design.speed_up
    )
    if len(port_map.switched) > WORD:
        raise InputError(f"--press: at most {WORD} inputs can be pressed, resets included")
    return port_map
