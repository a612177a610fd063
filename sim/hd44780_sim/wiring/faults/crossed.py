"""Lines that reach the wrong pins."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations

from hd44780_sim.adapters.wires import PINS
from hd44780_sim.checker.words import listed

from ..inference import infer_wiring
from ..protocol import MUCH
from .bus import E_LINE, RS_LINE, RW_LINE, Bus, Suspect

CROSSED = "crossed-lines"

_NAMES = {RS_LINE: "RS", RW_LINE: "R/W", E_LINE: "E"} | {line: f"DB{line}" for line in range(8)}
_PROBES = "If the real display is right, it is the probes or the channels' names that are wrong."


def simple_changes(bus: Bus) -> Iterator[Suspect]:
    """Each pair of lines exchanged, and the data in the wrong order as a whole."""
    likeness = {line: bus.edges.likeness_to_enable(line) for line in bus.lines}
    for a, b in combinations((line for line in _NAMES if line in bus.lines), 2):
        if RW_LINE in (a, b) and E_LINE not in (a, b) and not bus.judge.varies(RW_LINE):
            continue  # a data line or RS would move, and odd writes easily pass for reads
        claim = f"{_NAMES[a]} and {_NAMES[b]} are crossed"
        if E_LINE not in (a, b):
            yield _suspect(bus, {a: b, b: a}, claim, "Swap the two wires.")
        elif likeness[a + b - E_LINE] > 2 * likeness[E_LINE]:  # the other pulses as E should
            suspect = _suspect(bus, {a: b, b: a}, claim, "Swap the two wires.")
            yield suspect._replace(gain=suspect.gain + MUCH)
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


def any_order(bus: Bus) -> Suspect | None:
    """The order that the inference finds, with no regard for the names."""
    inference = infer_wiring(bus.changes, bus.lines)
    found = {PINS[pin].bit_length() - 1: line for pin, line in (inference.best or {}).items()}
    moved = {pin: found[pin] for pin in _NAMES if found.get(pin, pin) != pin}
    if not (moved and inference.holds and found.keys() <= set(bus.lines)):
        return None
    spare = zip(
        (line for line in moved.values() if line not in moved),
        (pin for pin in moved if pin not in moved.values()),
        strict=True,
    )
    story = listed([f"{_NAMES[at]} gets {_NAMES[pin]}'s signal" for pin, at in moved.items()])
    return _suspect(bus, moved | dict(spare), f"several lines are crossed: {story}", "")


def _suspect(bus: Bus, sources: Mapping[int, int], claim: str, cure: str) -> Suspect:
    gains, mend = bus.gains(bus.read_as(sources)[2]), partial(bus.rewired, sources)
    return Suspect(CROSSED, claim, f"{cure} {_PROBES}", *gains, mend, sources=sources)
