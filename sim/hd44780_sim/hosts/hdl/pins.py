"""Which of a driver's ports are the module's pins, and how a split bus is put together."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from hd44780_sim.adapters.wires import NEEDED, PINS, Wiring, spelt
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins_option import parse_pins
from hd44780_sim.common.quoting import quoted
from hd44780_sim.wiring.names import Meaning, meaning_of
from hd44780_sim.wiring.pinout import DATA_PINS, HIGH_DATA_PINS

from .design import WORD, Bit, Port, bits_called, words_of

_I2C = ("sda", "scl")
_DRIVES_WHEN = {"oe": 1, "en": 1, "dir": 1, "drive": 1, "low": 1, "t": 0, "tri": 0, "oen": 0}
_DRIVES_WHEN |= {"oeb": 0, "padoen": 0, "padoe": 1}
_OTHER_THINGS = re.compile(
    r"led[a-z]?|hex|seg\w*|an|anodes?|vga|s?dram|sram|addr\w*|state|debug|dbg|count|cnt"
)
_POWER = re.compile(r"(?i)(o_?)?lcd\d*_?(on|power|pwr|vcc|vdd)(_o|_out)?")
_NEEDED_NAMES = {"rs": "RS", "e": "E", "d7": "the data lines"}
_OE = "oe", "lcd_oe"
_ENABLES = [f"oe{bit}" for bit in range(8)]
# The Spartan-3E kit's display shares four lines with its flash, which names them.
_FLASH_BUS, _FLASH_LINES = "sf_d", range(8, 12)


class Gate(NamedTuple):
    """Outputs that are driven only while another is at a level."""

    lines: int
    enable: int
    level: int


class Pins(NamedTuple):
    """The lines of the buses, which are numbered by their place in `watched`.

    wiring: as much as the names tell. fed: the input that hears each line of a split bus.
    pulling: lines with an enable and no value, which are low when they are driven.
    power: the line that switches the module on, if the board has one.
    """

    watched: list[Bit]
    wiring: Wiring
    fed: dict[Bit, int]
    gates: list[Gate]
    pulling: int = 0
    power: int | None = None

    @property
    def is_parallel(self) -> bool:
        return all(pin in self.wiring for pin in NEEDED)

    @property
    def is_named(self) -> bool:
        return self.is_parallel or all(pin in self.wiring for pin in _I2C)

    def mask(self, *pins: str) -> int:
        return sum({1 << self.wiring[pin] for pin in pins if pin in self.wiring})

    def line_of(self, name: str) -> int:
        bits = bits_called(name, [bit.port for bit in self.watched], "--device")
        if len(bits) != 1 or bits[0].port.direction != "inout":
            raise ValueError(f"{quoted(name)}, which is no inout port of one bit")
        return self.watched.index(bits[0])

    def vectors(self) -> list[list[int]]:
        """The lines of each port that has several, from its right."""
        ports = dict.fromkeys(bit.port for bit in self.watched if bit.port.width > 1)
        return [[self.watched.index(b) for b in p.bits if b in self.watched] for p in ports]

    def describe(self) -> str:
        """As `--pins` would give them."""
        entries = {pin: str(self.watched[line]) for pin, line in spelt(self.wiring)}
        data = [self.watched[self.wiring[pin]] for pin in DATA_PINS if pin in self.wiring]
        if len(data) > 1 and data == data[0].port.bits:
            entries = {pin: name for pin, name in entries.items() if pin not in DATA_PINS}
            entries["db"] = data[0].port.name
        return ",".join(f"{pin}={name}" for pin, name in entries.items())


def named_pins(names: Iterable[str]) -> int:
    """How many of RS and E, or of SDA and SCL, are among these; 3 for the first two, as surer."""
    pins = {meaning.pin.rstrip("1") for name in names if (meaning := _meaning(name))}
    return 3 if {"rs", "e"} <= pins else max(len(pins & {"rs", "e"}), len(pins & {*_I2C}))


def find_pins(
    ports: Sequence[Port], option: str | None, taken: Iterable[Bit], devices: Sequence[str]
) -> Pins:
    """What the names leave open is left to the buses, which watch every likely output.

    taken: the inputs that have another use. devices: as `--device` gives them.
    """
    outputs = [port for port in ports if port.direction != "in"]
    given = _given(option, outputs) if option else {}
    free = [port for port in outputs if not {*port.bits} & {*given.values()}]
    parallel = _controls(free, ("rs", "rw", "e", "e2"))
    if not given.keys() & {*DATA_PINS}:
        parallel |= _data(free)
    serial = _controls(free, _I2C)
    named = {pin: bit for pin, bit in (parallel | given).items() if bit}
    is_complete = all(pin in named for pin in NEEDED)
    if given.keys() & {*_I2C} or (len(serial) == 2 and not is_complete and not given):
        named = {pin: bit for pin, bit in (serial | given).items() if bit and pin in _I2C}
        is_complete = len(named) == 2
    elif not is_complete and not given and not {"rs", "e"} <= named.keys():
        # A lone `enable` or `data` may be anything's.
        tagged = {pin: bit for pin, bit in named.items() if "lcd" in bit.port.name.lower()}
        named = tagged if {"e", "d7"} <= tagged.keys() else {}
    if len(serial) == 2 and any("@" not in device for device in devices):
        named = {pin: bit for pin, bit in serial.items() if bit} | named
    power = [Bit(port) for port in free if port.width == 1 and _POWER.fullmatch(port.name)][:1]
    sensors = [bits_called(device.partition("@")[2], outputs, "--device") for device in devices]
    watched = list(dict.fromkeys([*named.values(), *power, *(b for s in sensors for b in s[:1])]))
    if not is_complete:
        others = (bit for port in likely_outputs(ports) for bit in port.bits)
        watched = list(dict.fromkeys([*watched, *others]))[: WORD - len(DATA_PINS)]
    pins = Pins(watched, {pin: watched.index(bit) for pin, bit in named.items()}, {}, [])
    pins = pins._replace(power=watched.index(power[0]) if power else None)
    inputs = [port for port in ports if port.direction == "in" and not {*port.bits} & {*taken}]
    return _with_split_lines(pins, outputs, inputs, given)


def lacking_pin(ports: Sequence[Port]) -> str | None:
    """The one needed pin that no output is named for, if no other is left that could be it."""
    outputs = [port for port in ports if port.direction != "in"]
    named = _controls(outputs, ("rs", "rw", "e")) | _data(outputs)
    lacking = [name for pin, name in _NEEDED_NAMES.items() if pin not in named]
    spare = [port for port in likely_outputs(ports) if not {*port.bits} & {*named.values()}]
    return lacking[0] if len(lacking) == 1 and named.keys() & {"rs", "rw"} and not spare else None


def likely_outputs(ports: Sequence[Port]) -> list[Port]:
    """Those that may lead to a display, the narrowest first."""
    outputs = [port for port in ports if port.direction != "in"]
    likeliest = [port for port in outputs if not _is_something_else(port)]
    is_enough = sum(port.width for port in likeliest) >= len(NEEDED)
    return sorted(likeliest if is_enough else outputs, key=lambda port: port.width)


def _meaning(name: str) -> Meaning | None:
    # `rslcd` and `oLCD_RS` hide the tag from the rules for a capture's channels.
    return meaning_of(re.sub(r"(?i)(?<=[a-z])(?<!char)(?=lcd)", "_", name))


def _is_something_else(port: Port) -> bool:
    words = words_of(port.name)
    return "lcd" not in words and any(_OTHER_THINGS.fullmatch(word) for word in words)


def _given(option: str, outputs: Sequence[Port]) -> dict[str, Bit | None]:
    given: dict[str, Bit | None] = {}
    for pin, name in parse_pins(option, (*PINS, "db", "oe", *_I2C)).items():
        bits = bits_called(name, outputs, "--pins")
        if not bits and name.lower() not in ("none", "low", "gnd"):
            known = ", ".join(port.name for port in outputs)
            raise InputError(f"--pins: no output is called {quoted(name)}. They are {known}.")
        if pin in ("db", "oe") and len(bits) in (4, 8):
            pins = (DATA_PINS if pin == "db" else _ENABLES)[-len(bits) :]
        elif pin != "db" and len(bits) < 2:
            pins = [pin]
        else:
            wanted = "4 or 8 bits, such as NAME[7:4]" if pin == "db" else "one bit, such as NAME[0]"
            raise InputError(f"--pins: {pin} takes {wanted}, but {quoted(name)} has {len(bits)}")
        for each, bit in zip_longest(pins, bits):
            if each in given or (bit and pin != "oe" and bit in given.values()):
                raise InputError(f"--pins: {each if each in given else bit} is given twice")
            given[each] = bit
    return given


def _controls(outputs: list[Port], pins: Sequence[str]) -> dict[str, Bit | None]:
    found: dict[str, Bit | None] = {}
    for pin in pins:
        ranked = [
            ((not meaning.tagged, _enable_level(port) is not None, len(meaning.family)), port)
            for port in sorted(outputs, key=lambda port: len(port.name))
            if port.width == 1 and not _is_something_else(port)
            if (meaning := _meaning(_bus_name(port) if pin in _I2C else port.name))
            and meaning.pin.rstrip("1") == pin
        ]
        if ranked:
            found[pin] = Bit(min(ranked, key=lambda item: item[0])[1])
    if "e" not in found and "rs" in found:  # as Digilent's example calls it
        enables = (Bit(port) for port in outputs if port.name.lower() in _OE and port.width == 1)
        found |= dict(zip("e", enables, strict=False))
    if "e" not in found:
        found.pop("e2", None)
        for port in outputs * ("e" in pins):
            if port.width == 2 and (meaning := _meaning(port.name)) and meaning.pin == "e":
                return found | dict(zip(("e", "e2"), port.bits, strict=True))
    return found


def _data(outputs: Sequence[Port]) -> dict[str, Bit | None]:
    """A vector of four or eight, or as many ports whose names differ only in a number."""
    buses: list[tuple[Port, list[Bit]]] = []
    numbered: dict[str, dict[int, Bit]] = defaultdict(dict)
    for port in outputs:
        name = port.name
        if port.width in (4, 8) and _enable_level(port) is None:
            buses.append((port, port.bits))
        elif name.lower() == _FLASH_BUS and port.lowest + port.width >= _FLASH_LINES.stop:
            buses.append((port, [Bit(port, line - port.lowest) for line in _FLASH_LINES]))
        elif port.width == 1 and (match := re.fullmatch(r"(.*\D)(\d)(\D*)", name)):
            numbered[match[1] + match[3]][int(match[2])] = Bit(port)
    for stem, bits in numbered.items():
        if sorted(bits) in ([0, 1, 2, 3], [1, 2, 3, 4], [4, 5, 6, 7], [*range(8)]):
            buses.append((Port(stem, "out"), [bits[number] for number in sorted(bits)]))

    def rank(port: Port) -> tuple[bool, bool, bool]:
        meaning = _meaning(port.name)
        is_data = meaning is not None and meaning.pin == "db"
        return "lcd" not in port.name.lower(), not is_data, bool(meaning and meaning.family)

    buses = [bus for bus in buses if not _is_something_else(bus[0])]
    best = [bits for port, bits in buses if rank(port) == min(rank(port) for port, _ in buses)]
    if len(best) != 1:
        return {}
    return dict(zip(DATA_PINS[-len(best[0]) :], best[0], strict=True))


def _enable_level(port: Port) -> int | None:
    """For a name like `db_oe` or `sda_t`, the level at which the bus is driven."""
    words = words_of(port.name)
    meaning = _meaning(_bus_name(port))
    if (meaning and meaning.pin in ("db", *_I2C)) or {"oe", "oen"} & {*words}:
        for word in words:
            if word in _DRIVES_WHEN:
                return _DRIVES_WHEN[word] ^ ("n" in words)
    return None


def _bus_name(port: Port) -> str:
    return "_".join(word for word in words_of(port.name) if word not in _DRIVES_WHEN)


def _with_split_lines(
    pins: Pins, outputs: Sequence[Port], inputs: Sequence[Port], given: dict[str, Bit | None]
) -> Pins:
    """Join an output, its enable and an input into lines that go both ways."""
    watched, wiring = pins.watched, pins.wiring

    def watch(bit: Bit) -> int:
        if bit not in watched:
            watched.append(bit)
        return watched.index(bit)

    for bus, members in (("db", DATA_PINS), ("sda", ("sda",)), ("scl", ("scl",))):
        lines = [wiring[pin] for pin in members if pin in wiring]
        if not lines or (bus == "db" and not all(pin in wiring for pin in HIGH_DATA_PINS)):
            continue
        own = watched[lines[0]].port
        heard = [port for port in inputs if port.width == len(lines) and _is_part(port, bus, own)]
        enables = [
            (port.bits, level)
            for port in outputs
            if port.width in (1, len(lines)) and (level := _enable_level(port)) is not None
            if _is_part(port, bus, own) or (bus == "db" and not _meaning(_bus_name(port)) and heard)
        ]
        if bus == "db" and (told := [b for pin, b in given.items() if pin[:2] == "oe" and b]):
            enables = [(told, int(_enable_level(told[0].port) != 0))]
        if own.direction == "inout" or (bus == "db" and "rw" not in wiring):
            continue
        if heard:
            pins.fed.update(zip(heard[0].bits, lines, strict=True))
        if enables:
            bits, level = enables[0]
            for at, line in enumerate(lines):
                pins.gates.append(Gate(1 << line, watch(bits[at % len(bits)]), level))
            if bits[0].port == own:
                pins = pins._replace(pulling=pins.pulling | 1 << lines[0])
        elif heard and bus == "db":
            pins.gates.append(Gate(pins.mask(*DATA_PINS), wiring["rw"], 0))
        elif heard:  # for an open drain, which lets go at 1
            pins.gates.append(Gate(1 << lines[0], lines[0], 0))
    return pins._replace(wiring={pin: line for pin, line in wiring.items() if pin[:2] != "oe"})


def _is_part(port: Port, bus: str, own: Port) -> bool:
    """Whether it has the same name as `own`, apart from what says which part of the bus it is."""
    meaning, ours = _meaning(_bus_name(port)), _meaning(_bus_name(own))
    if not meaning or not ours or meaning.pin != bus:
        return False
    is_marked = bool(meaning.side and ours.side) or meaning.tagged or port.direction != "in"
    return bus != "db" or (is_marked and (meaning.tagged, meaning.stem) == (ours.tagged, ours.stem))
