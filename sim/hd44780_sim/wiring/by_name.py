"""Find the module's pins among a capture's channels, or say what to type."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..common.errors import InputError
from ..common.recording import Channel
from .claims import Named, meanings
from .pinout import (
    DATA_PINS,
    HIGH_DATA_PINS,
    I2C_PINS,
    LOW_DATA_PINS,
    SHIFT_PINS,
    Line,
    Pinout,
    bus_pinout,
    format_pins,
    lines_of,
    list_channels,
    parse_pins,
    told_apart,
)

_MOST_OFFERED = 4


class _Reading(NamedTuple):
    """One way to read some channels' names. The lowest rank is the likeliest."""

    rank: tuple[int, ...]
    pinout: Pinout
    guessed: bool = False


class Names:
    """What `--pins` and the channels' names say.

    given: by `--pins`. named: the other channels whose names mean something.
    best: the complete readings that are likeliest: none, one, or several that tie.
    is_guess: the first of those takes names for other than what they say, or leaves some out.
    """

    def __init__(self, source: str, channels: Sequence[Channel], pins: str | None) -> None:
        if not channels:
            raise InputError(f"{source}: has no logic channels")
        self._source, self.channels = source, told_apart(channels)
        try:
            self.given = parse_pins(pins, self.channels) if pins else {}
        except InputError as error:
            raise InputError(f"{source}: --pins: {str(error).removeprefix('--pins: ')}") from None
        taken = {line.channel.net for line in self.given.values() if line}
        self.named = [
            (channel, meaning)
            for channel, meaning in zip(self.channels, meanings(channels), strict=True)
            if meaning and channel.net not in taken
        ]
        readings = _readings(self.named, self.given)
        self._nearest = min(readings, key=lambda r: (len(_lacking(r.pinout)), r.rank)).pinout
        distinct: dict[frozenset[object], _Reading] = {}
        for reading in sorted(readings, key=lambda reading: reading.rank):
            if not _lacking(reading.pinout):
                wires = frozenset((pin, line.wire) for pin, line in reading.pinout.items() if line)
                distinct.setdefault(wires, reading)
        complete = list(distinct.values())
        self.best = [each.pinout for each in complete if each.rank == complete[0].rank]
        self.is_guess = bool(complete) and complete[0].guessed
        self._is_a_choice = self.is_guess or len(complete) > 1

    def choose(self, notes: list[str], remark: str = "") -> Pinout:
        """The one best reading. A choice goes in the notes, and `remark` in a refusal."""
        if not self.best:
            raise self._unrecognised(remark)
        if len(self.best) > 1:
            offers = [format_pins(pinout) for pinout in self.best[:_MOST_OFFERED]]
            raise InputError(
                f"{self._source}: the channels' names can be read in more than one way. "
                f"{list_channels(self.channels)}\nChoose one:\n  " + "\n  ".join(offers)
            )
        if self._is_a_choice:
            notes.append(f"The channels were taken as {format_pins(self.best[0])}.")
        return self.best[0]

    def _unrecognised(self, remark: str) -> InputError:
        nearest, channels = self._nearest, self.channels
        if len(channels) >= 40:
            channels = list(dict.fromkeys([*(channel for channel, _ in self.named), *channels]))
        lacking = _lacking(nearest)
        hint = ""
        if not nearest.keys() & {"rs", "e", *I2C_PINS, *SHIFT_PINS}:
            # D0 to D7 with no RS or E beside them are an analyser's own names, not the module's.
            nearest, lacking = {}, _lacking({})
            hint = "\nor, for an I²C backpack,\n  --pins sda=CHANNEL,scl=CHANNEL"
        return InputError(
            f"{self._source}: cannot tell which channel is {', '.join(lacking)}. "
            f"{remark}{list_channels(channels)}\n"
            f"Put their names in this, adding rw= and d0= to d3= if they were recorded:\n"
            f"  {format_pins(nearest, lacking)}{hint}"
        )


def _lacking(pinout: Pinout) -> list[str]:
    eight = any(pinout.get(pin) for pin in LOW_DATA_PINS)
    parallel = ("rs", "e", *(DATA_PINS if eight else HIGH_DATA_PINS))
    needed = next((bus for bus in (I2C_PINS, SHIFT_PINS) if pinout.keys() & set(bus)), parallel)
    return [pin for pin in needed if not pinout.get(pin)]


def _readings(named: Sequence[Named], given: Pinout) -> list[_Reading]:
    """Every reading of the channels that share a scope and a family, or else just a family."""
    if given.keys() & set(SHIFT_PINS):
        return [_Reading((), {pin: given[pin] for pin in SHIFT_PINS if pin in given})]
    groups: dict[tuple[tuple[str, ...] | None, tuple[str, ...]], list[Named]] = defaultdict(list)
    for channel, meaning in named:
        groups[channel.scope, meaning.family].append((channel, meaning))
        if channel.scope:
            groups[None, meaning.family].append((channel, meaning))
    home = next((line.channel.scope for line in given.values() if line), None)
    serial = any(pin in given for pin in I2C_PINS)
    parallel = any(pin not in I2C_PINS for pin in given)
    if serial and parallel:
        given = {pin: line for pin, line in given.items() if pin in I2C_PINS}

    readings = []
    for (scope, family), members in (groups or {((), ()): []}).items():
        for is_serial in [serial] if given else [False, True]:
            tagged = any(meaning.tagged for _, meaning in members)
            where = (scope is None, is_serial, scope != home, bool(family), not tagged)
            for rank, pinout, guessed in _group_readings(members, given, is_serial):
                readings.append(_Reading((*where, len(scope or ()), *rank), pinout, guessed))
    return readings


def _group_readings(members: Sequence[Named], given: Pinout, serial: bool) -> list[_Reading]:
    choices = [
        _controls(members, pin)
        for pin in (I2C_PINS if serial else ("rs", "rw", "e", "e2"))
        if pin not in given and not (pin == "e2" and "e" in given)
    ]
    if not serial and not all(pin in given for pin in HIGH_DATA_PINS):
        choices.append(_buses(members, given))
    readings = [_Reading((), given)]
    for options in filter(None, choices):
        combined = [
            _Reading((*a.rank, *b.rank), b.pinout | a.pinout, a.guessed or b.guessed)
            for a in readings
            for b in sorted(options, key=lambda option: option.rank)[:_MOST_OFFERED]
        ]
        readings = sorted(combined, key=lambda reading: reading.rank)[: 2 * _MOST_OFFERED]
    return readings


def _controls(members: Sequence[Named], pin: str) -> list[_Reading]:
    spellings = ("e", "e1") if pin == "e" else (pin,)
    lines = {
        channel.net: _Reading((not meaning.tagged, len(channel.scope)), {pin: Line(channel)})
        for channel, meaning in sorted(members, key=lambda m: (m[1].tagged, -len(m[0].scope)))
        if meaning.pin in spellings and channel.width == 1
    }
    return list(lines.values())


def _buses(members: Sequence[Named], given: Pinout) -> list[_Reading]:
    """Each set of data lines, as one vector or as channels whose names differ only in a number."""
    vectors: list[tuple[Named, Pinout, bool]] = []
    singles: dict[object, list[Named]] = defaultdict(list)
    enables: list[Pinout] = []
    for channel, meaning in members:
        whole = meaning.line is None and channel.width in (4, 8)
        if meaning.side == "oe" and meaning.line is None and (whole or channel.width == 1):
            enables.append(bus_pinout("oe", lines_of(channel)) if whole else {"oe": Line(channel)})
        elif meaning.pin == "db" and whole:
            backwards = channel.indices is not None and channel.indices.step > 0
            vectors.append(((channel, meaning), bus_pinout("db", lines_of(channel)), backwards))
        elif meaning.line is not None and channel.width == 1 and meaning.side != "oe":
            singles[channel.scope, meaning._replace(line=None)].append((channel, meaning))
    buses = [(first, bus, False, guessed) for first, bus, guessed in vectors]
    buses += [(group[0], *bus) for group in singles.values() for bus in _numbered(group, given)]

    # This project's own ports are named from the controller's side; other traces, the host's.
    ours = {"db_i", "db_o", "db_oe"} & {channel.name for channel, _ in members}
    written = "in" if "db_i" in ours else "out"
    readings = []
    for (channel, meaning), bus, renumbered, guessed in buses:
        if meaning.side == written == "out" and len(enables) == 1:
            bus = bus | enables[0]
        side = ("", written).index(meaning.side) if meaning.side in ("", written) else 2
        rank = (bool(_lacking({**bus, **given, "rs": Line(channel), "e": Line(channel)})),)
        readings.append(
            _Reading(
                (*rank, not meaning.tagged, side, renumbered, len(channel.scope)), bus, guessed
            )
        )
    return readings


def _numbered(group: Sequence[Named], given: Pinout) -> Iterable[tuple[Pinout, bool, bool]]:
    """The data pins on D0, D1 and so on; whether they were renumbered; whether that is a guess."""
    for order in (group, group[::-1]):  # these differ only if two channels have one name
        lines: Pinout = {f"d{meaning.line}": Line(channel) for channel, meaning in order}
        low = {pin: lines[pin] for pin in LOW_DATA_PINS if pin in lines}
        high = {pin: lines[pin] for pin in HIGH_DATA_PINS if pin in lines}
        if len(low) == 4 == len(lines) and not given.keys() & set(DATA_PINS):
            yield dict(zip(HIGH_DATA_PINS, low.values(), strict=True)), True, True
        elif all(pin in low or given.get(pin) for pin in LOW_DATA_PINS):
            yield low | high, False, False
        else:
            yield high, False, bool(low)
