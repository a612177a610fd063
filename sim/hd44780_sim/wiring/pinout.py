"""Which line of a capture is which pin, and the `--pins` notation for saying so."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..common import pins_option
from ..common.errors import InputError
from ..common.pins import DB, DRIVEN_SHIFT, E2, RS, RST, RW, E
from ..common.quoting import printable, quoted
from ..common.recording import SCL, SDA, Channel, Tap

DATA_PINS = tuple(f"d{bit}" for bit in range(8))
LOW_DATA_PINS, HIGH_DATA_PINS = DATA_PINS[:4], DATA_PINS[4:]
ENABLE_PINS = tuple(f"oe{bit}" for bit in range(8))
I2C_PINS = ("sda", "scl")
SHIFT_PINS = ("ser", "srclk", "rclk")  # a 74HC595's data, clock and latch
PIN_BITS = {
    "rs": RS,
    "rw": RW,
    "e": E,
    "e2": E2,
    "rst": RST,
    "sda": SDA,
    "scl": SCL,
    **{pin: 1 << bit for bit, pin in enumerate(SHIFT_PINS)},
    **{pin: 1 << bit for bit, pin in enumerate(DATA_PINS)},
    **{pin: 1 << DRIVEN_SHIFT + bit for bit, pin in enumerate(ENABLE_PINS)},
    "oe": DB << DRIVEN_SHIFT,
}
_ABSENT = ("none", "low", "gnd")
_LISTED = 40


class Line(NamedTuple):
    """One bit of a channel, counted from its right."""

    channel: Channel
    offset: int = 0

    @property
    def wire(self) -> tuple[str, int]:
        """Equal for all the names of one bit."""
        return self.channel.net, self.offset

    def __str__(self) -> str:
        path, indices = printable(self.channel.path), self.channel.indices
        return path if indices is None else f"{path}[{indices[-1 - self.offset]}]"


# By pin name. None says that the capture lacks the pin, whatever its channels are called.
Pinout: TypeAlias = dict[str, Line | None]


def taps_of(pinout: Pinout) -> list[Tap]:
    """What to ask a recording for."""
    return [Tap(*line.wire, PIN_BITS[pin]) for pin, line in pinout.items() if line]


def told_apart(channels: Sequence[Channel]) -> list[Channel]:
    """The channels, with `#2` after a name that another net has had already, and so on."""
    nets: dict[str, dict[str, int]] = {}
    renamed = []
    for channel in channels:
        namesakes = nets.setdefault(channel.path, {})
        number = namesakes.setdefault(channel.net, len(namesakes) + 1)
        renamed.append(channel._replace(name=f"{channel.name}#{number}") if number > 1 else channel)
    return renamed


def lines_of(channel: Channel) -> list[Line]:
    """Its bits, least significant first."""
    return [Line(channel, offset) for offset in range(channel.width)]


def bus_pinout(pin: str, lines: Sequence[Line]) -> Pinout:
    """`db` or `oe` on four or eight lines. Four are always the upper four."""
    pins = DATA_PINS if pin == "db" else ENABLE_PINS
    return dict(zip(pins[-len(lines) :], lines, strict=True))


def format_pins(pinout: Pinout, blanks: Sequence[str] = ()) -> str:
    """The option that gives this pinout, quoted for a shell, with `CHANNEL` for the blanks."""
    import shlex

    entries = {pin: str(line or "none") for pin, line in pinout.items()}
    entries |= dict.fromkeys(blanks, "CHANNEL")
    ordered = [f"{pin}={entries[pin]}" for pin in PIN_BITS if pin in entries]
    for bus, pins in (("db", DATA_PINS), ("oe", ENABLE_PINS)):
        lines = [pinout[pin] for pin in pins if pin in pinout]
        if len(lines) > 1 and lines[0] and lines == lines_of(lines[0].channel)[:9]:
            ordered = [entry for entry in ordered if entry.partition("=")[0] not in pins]
            ordered.append(f"{bus}={printable(lines[0].channel.path)}")
    return f"--pins {shlex.quote(','.join(ordered))}"


def list_channels(channels: Sequence[Channel]) -> str:
    """A sentence that names them, or the first forty."""
    names = [
        printable(channel.path[-100:]) + (f"[{bits[0]}:{bits[-1]}]" if bits else "")
        for channel in channels[:_LISTED]
        for bits in [channel.indices]
    ]
    more = f" and {len(channels) - _LISTED} more" if len(channels) > _LISTED else ""
    return f"The channels are: {', '.join(names)}{more}."


def parse_pins(text: str, channels: Sequence[Channel]) -> Pinout:
    """The pinout that the text of a `--pins` option gives."""
    pinout: Pinout = {}
    for pin, name in pins_option.parse_pins(text, (*PIN_BITS, "db")).items():
        for each, line in _entry(pin, name, channels).items():
            if each in pinout:
                raise InputError(f"{each} is given twice")
            pinout[each] = line

    pins_by_wire: dict[tuple[str, int], str] = {}
    for pin, line in pinout.items():
        if line and (other := pins_by_wire.setdefault(line.wire, pin)) != pin:
            # A simulator gives one net to all that are tied alike, and RW may enable the outputs.
            tied = line.channel.scope and {pin, other} <= {*DATA_PINS, "rw", "rst"}
            if not (tied or pin.startswith("oe") or other.startswith("oe")):
                raise InputError(f"{line} is given for both {other} and {pin}")
    return pinout


def _entry(pin: str, name: str, channels: Sequence[Channel]) -> Pinout:
    lines = _find_lines(name, channels)
    if not lines:
        if name.lower() not in _ABSENT:
            raise InputError(f"no channel is called {quoted(name)}. {list_channels(channels)}")
        return {pin: None}
    if pin in ("db", "oe") and len(lines) in (4, 8):
        return bus_pinout(pin, lines)
    if pin == "db" or len(lines) != 1:
        wanted = "4 or 8 bits, such as NAME[7:4]" if pin == "db" else "one bit, such as NAME[0]"
        raise InputError(f"{pin} takes {wanted}, but {quoted(name)} has {len(lines)}")
    return {pin: lines[0]}


def _find_lines(name: str, channels: Sequence[Channel]) -> list[Line]:
    if channel := _find_channel(name, channels):
        return lines_of(channel)
    part = re.fullmatch(r"(.*\S)\s*\[(-?\d{1,6})(?::(-?\d{1,6}))?\]", name)
    if not part or not (channel := _find_channel(part[1], channels)):
        return []
    indices = channel.indices or range(1)
    left, right = int(part[2]), int(part[3] or part[2])
    if left not in indices or right not in indices:
        if abs(left - right) + 1 == len(indices):
            return lines_of(channel)  # an FST file's vectors come without their own numbering
        raise InputError(f"{quoted(name)} is outside its bits, {indices[0]} to {indices[-1]}")
    step = 1 if left >= right else -1
    return [Line(channel, indices[::-1].index(index)) for index in range(right, left + step, step)]


def _find_channel(name: str, channels: Sequence[Channel]) -> Channel | None:
    """The channel that fits best: exactly, or with less and less regard for its spelling."""
    loose = _loose(name)
    for fits in (
        lambda channel: channel.path == name,
        lambda channel: channel.path.endswith(f".{name}"),
        lambda channel: f".{_loose(channel.path)}".endswith(f".{loose}"),
        lambda channel: name.isdecimal() and _loose(channel.name) in (f"channel{name}", f"d{name}"),
    ):
        found = sorted(filter(fits, channels), key=lambda channel: len(channel.scope))
        outermost = [channel for channel in found if len(channel.scope) == len(found[0].scope)]
        if len({channel.net for channel in outermost}) > 1:
            raise InputError(f"{quoted(name)} fits more than one. {list_channels(outermost)}")
        if found:
            return found[0]
    return None


def _loose(name: str) -> str:
    return "".join(name.lower().split())
