"""Pulses that are far too short to be the host's."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hd44780_sim.checker.words import moment, pin_names
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.pins import DB, E2, RS, RW, Change, E
from hd44780_sim.common.units import US, format_time

GLITCH = "glitch"

_ENABLES = E | E2
_FEWEST_PULSES = 8
_SHORTER_BY = 3
_FEW = 3
_RARE_SHARE = 0.05


class Glitch(NamedTuple):
    """A pulse on one pin. `pins` are the levels as it begins, and `last` as it ends."""

    start: int
    end: int
    pin: int
    pins: int
    last: int = 0


def _pulses(changes: Sequence[Change], pin: int) -> Iterator[Glitch]:
    edges = ((time, a, b) for (_, a), (time, b) in pairwise(changes) if (a ^ b) & pin)
    for (start, _, pins), (end, last, _) in pairwise(edges):
        yield Glitch(start, end, pin, pins, last)


def _apart(pulses: Iterable[Glitch], longest: int) -> Iterator[Glitch]:
    """The short ones, of which no two share an edge."""
    end = None
    for pulse in pulses:
        if pulse.end - pulse.start <= longest and pulse.start != end:
            end = pulse.end
            yield pulse


class Glitches:
    """Learns from the start of a capture how short the host's own pulses get.

    usual: the length of its shorter pulses of E, or 0 if there are too few to say.
    longest_new: a later pulse of E that is no longer is far shorter than any so far.
    """

    def __init__(self, head: Sequence[Change], wired: int) -> None:
        self._head, self._wired = head, wired
        self._pulses = [list(_pulses(head, enable)) for enable in (E, E2) if wired & enable]
        highs, lows = (
            sorted(
                p.end - p.start
                for each in self._pulses
                for p in each
                if bool(p.pins & p.pin) == high
            )
            for high in (True, False)
        )
        self.usual = self._longer = self.longest_new = 0
        if len(highs) >= _FEWEST_PULSES:
            self.usual = min(each[max(len(each) // 10, 2)] for each in (highs, lows))
            self._longer = min(each[len(each) * 3 // 4] for each in (highs, lows))
            self.longest_new = min(highs[0], lows[0]) // _SHORTER_BY

    def on_enable(self) -> Iterator[list[Glitch]]:
        """The rare short pulses of E; and then all the short ones, as when every edge rings."""
        earlier: list[Glitch] = []
        for usual in (self.usual, self._longer):
            found = sorted(p for each in self._pulses for p in _apart(each, usual // _SHORTER_BY))
            if found != earlier:
                yield (earlier := found)

    def on_other_pins(self) -> list[Glitch]:
        """Rare short pulses that meet a strobe: on the data its fall, on RS and R/W any of it."""
        falls = [p.end for each in self._pulses for p in each if p.pins & p.pin]
        found = [
            pulse
            for pin in (RS, RW, *(1 << line for line in range(8)))
            if self._wired & pin
            for pulse in _apart(_pulses(self._head, pin), self.usual // _SHORTER_BY)
            if pulse.pins & _ENABLES
            and (
                not pin & DB
                or (not pulse.pins & RW and any(pulse.start < at <= pulse.end for at in falls))
            )
        ]
        return sorted(found) if len(found) <= max(_FEW, _RARE_SHARE * len(falls)) else []

    def carry_nothing(self, glitches: Sequence[Glitch]) -> bool:
        """Whether each strobes only what a neighbour does, or is a stray among the host's polls."""
        if any(not it.pins & it.pin and it.end - it.start >= US for it in glitches):
            return False  # a host may well rest E for less time than it raises it
        short = {it.start if it.pins & it.pin else it.end for it in glitches}  # each extra strobe
        for pulses in self._pulses:
            highs = [pulse for pulse in pulses if pulse.pins & pulse.pin]
            polls = {pulse.start for pulse in highs if pulse.last & (RS | RW) == RW}
            if len(short & polls) * _SHORTER_BY < len(polls) and len(short & polls) <= _FEW:
                short -= polls
            for at, pulse in enumerate(highs):
                beside = [*highs[max(at - 1, 0) : at], *highs[at + 1 : at + 2]]
                if pulse.start in short and pulse.last not in [each.last for each in beside]:
                    return False
        return True

    def removed(self, glitches: Sequence[Glitch]) -> list[Change]:
        flips: dict[int, int] = {}
        for start, end, pin, *_ in glitches:
            flips[start] = flips.get(start, 0) ^ pin
            flips[end] = flips.get(end, 0) ^ pin
        mask = before = 0
        changes = []
        for time, pins in self._head:
            if pins != before:
                mask ^= flips.pop(time, 0)
            changes.append((time, pins ^ mask))
            before = pins
        return changes


def breach_of(first: Glitch, count: int, period: int) -> Breach:
    name = {E: "E", E2: "E2"}.get(first.pin) or pin_names(first.pin)
    width = first.end - first.start
    length = format_time(width) + " (one sample)" * (2 * width < 3 * period)
    effect = "The chip takes it for a strobe" if first.pin & _ENABLES else "It falls in a strobe"
    return Breach(
        GLITCH,
        first.start,
        f"{name} has a glitch at {moment(first.start)}: it is "
        f"{'high' if first.pins & first.pin else 'low'} for {length}, far less than the host's own "
        f"pulses. {effect}, unless it was only at the probe. Look for crosstalk, ringing or a poor "
        "ground, and shorten the wires.",
        count,
    )
