"""Lines that reach the wrong pins."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations
from math import inf

from hd44780_sim.adapters.wires import PINS
from hd44780_sim.checker.words import listed
from hd44780_sim.common.pins import RW

from ..inference import infer_wiring
from .bus import E_LINE, RS_LINE, RW_LINE, Bus, Suspect

CROSSED = "crossed-lines"

_NAMES = {RS_LINE: "RS", RW_LINE: "R/W", E_LINE: "E"} | {line: f"DB{line}" for line in range(8)}
_PROBES = "If the real display is right, it is the probes or the channels' names that are wrong."
_ANY_ORDER = -8.0  # there are many more of these than of simple changes


def simple_changes(bus: Bus, *, with_enable: bool) -> Iterator[Suspect]:
    """Each pair of lines exchanged, and the data in the wrong order as a whole."""
    lines = [line for line in _NAMES if line in bus.lines and (with_enable or line != E_LINE)]
    for a, b in combinations(lines, 2):
        claim = f"{_NAMES[a]} and {_NAMES[b]} are crossed"
        yield _suspect(bus, {a: b, b: a}, claim, "Swap the two wires.")
    for width in bus.widths:
        low = 8 - width
        yield _suspect(
            bus,
            {line: 7 + low - line for line in range(low, 8)},
            f"the data lines are reversed: DB7 gets what is meant for DB{low}, and so on",
            "Turn the data wires round, or the order of the pins in the driver.",
        )
    if 8 in bus.widths:
        yield _suspect(
            bus,
            {line: line ^ 4 for line in range(8)},
            "DB7-4 and DB3-0 are crossed: DB3-0 get what is meant for DB7-4",
            "Move the wires over. A host on four lines uses DB7-4.",
        )


def any_order(bus: Bus) -> Iterator[Suspect]:
    """The order that the inference finds, with no regard for the names."""
    wiring = infer_wiring(bus.changes, bus.lines).best or {}
    found = {PINS[pin].bit_length() - 1: line for pin, line in wiring.items()}
    if not found.keys() <= set(bus.lines):
        return
    if moved := {pin: found[pin] for pin in _NAMES if found.get(pin, pin) != pin}:
        spare = zip(
            (line for line in moved.values() if line not in moved),
            (pin for pin in moved if pin not in moved.values()),
            strict=True,
        )
        story = listed([f"{_NAMES[at]} gets {_NAMES[pin]}'s signal" for pin, at in moved.items()])
        claim = f"several lines are crossed: {story}"
        suspect = _suspect(bus, moved | dict(spare), claim, "Move each wire to its own pin.")
        yield suspect._replace(score=suspect.score + _ANY_ORDER)


def _suspect(bus: Bus, sources: Mapping[int, int], claim: str, cure: str) -> Suspect:
    score, _ = bus.read_as(sources)
    if RW_LINE in sources and not any(pins & RW for _, pins in bus.changes[1:]):
        score = -inf  # odd writes are easily explained away as reads, by a host that makes none
    pins = sum(1 << line for line in sources)
    return Suspect(CROSSED, claim, f"{cure} {_PROBES}", score, pins, partial(bus.rewired, sources))
