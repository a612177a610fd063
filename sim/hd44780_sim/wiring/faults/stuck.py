"""Lines that never move, though the traffic needs them to."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import takewhile
from math import log2

from hd44780_sim.checker.words import pin_names
from hd44780_sim.common.pins import DB, RS, RW, Change, E

from ..odds import DATA, FIRST_IN_FONT, NEXT_IN_FONT, Topic, evidence
from ..sense import Choice, Framing, Judge
from .bus import E_LINE, RS_LINE, Bus, Suspect

STUCK = "stuck-line"
NARROW = "bus-width"

_State = tuple[int, int]  # a topic, and the write that led to it
_Path = tuple[float, tuple[int, ...]]

_LOW_LINES = 0x0F
_BUSY_EDGES = 8
_CERTAIN = 100.0
_STAYS_WIDE = 16.0  # bits, beside the little that half of each byte can tell
_CURE = "Look for a loose wire, a short, the wrong pin number or a pin that is not an output."
_PROBE = "If the real display is right, it is the probe that has come off."


def stuck_lines(bus: Bus) -> Iterator[Suspect]:
    still = [line for line in bus.lines if _is_still(bus, line)]
    if E_LINE in still:
        if sum(len(bus.edges.places[line]) >= _BUSY_EDGES for line in bus.lines) >= 3:
            claim = f"E is stuck {_level(bus, E_LINE)}: it never changes, though the data lines do"
            yield Suspect(STUCK, claim, f"{_CURE} {_PROBE}", _CERTAIN, E, still=E)
        return
    for line in still:
        if line <= RS_LINE:
            pin = 1 << line
            score, choice = _best(bus, pin, [each for each in bus.widths if line >= 8 - each])
            claim = f"{pin_names(pin)} is stuck {_level(bus, line)}"
            mend = partial(_restored, bus, pin, choice)
            yield Suspect(STUCK, claim, f"{_CURE} {_PROBE}", score, pin, mend, False, pin)
    if all(_is_still(bus, line) for line in range(4)):
        is_wired = bool(bus.wired & _LOW_LINES)
        yield Suspect(
            NARROW,
            "the host sends each byte in one strobe, as on eight lines, but DB3-0 "
            + ("never change" if is_wired else "are not in the capture"),
            "If they are not connected, the chip gets only the upper half of each byte: connect "
            "them, or set the driver to four lines. If they are, record them too.",
            _best(bus, _LOW_LINES, [8])[0] + _STAYS_WIDE * _stays_on_eight_lines(bus),
            _LOW_LINES,
            still=_LOW_LINES,
        )


def _stays_on_eight_lines(bus: Bus) -> bool:
    """Whether data follows a start-up that never asks for four lines."""
    writes = [levels for levels in bus.judge().strobes.levels if not levels & RW]
    opening = [levels >> 4 & 0xF for levels in takewhile(lambda each: not each & RS, writes)]
    return 3 in opening[:2] and 2 not in opening and len(opening) < len(writes)


def _is_still(bus: Bus, line: int) -> bool:
    """A line may settle as the host boots, before its first strobe that is not a stray one."""
    falls = bus.edges.falls(E_LINE)
    places = bus.edges.places.get(line, [])
    if line == E_LINE or len(falls) < 2:
        return len(places) < 2
    is_stray = bus.changes[0][1] >> E_LINE & 1 and falls[0] == bus.edges.places[E_LINE][0]
    return not places or (places[-1] < falls[is_stray] and len(places) < 3)


def _level(bus: Bus, line: int) -> str:
    return "high" if bus.changes[-1][1] >> line & 1 else "low"


def _best(bus: Bus, pins: int, widths: Sequence[int]) -> tuple[float, Choice]:
    """The sense of the traffic if those pins might have been anything."""
    judge, scores = bus.judge(), []
    for choice in bus.choices({}, widths):
        _, writes = _writes(judge, choice)
        width = len(choice.data)
        gain = _follow(writes, _lost_bits(pins, width), width)[0] - _follow(writes, 0, width)[0]
        scores.append((judge.sense(choice) + gain, choice))
    return max(scores)


def _lost_bits(pins: int, width: int) -> int:
    return DATA * bool(pins & RS) | pins & DB | (pins & DB) >> 4 * (width == 4)


def _writes(judge: Judge, choice: Choice) -> tuple[Framing, list[int]]:
    framing = judge.framing(choice.rs, choice.rw, len(choice.data), choice.phase)
    return framing, judge.writes(choice)


def _follow(writes: Sequence[int], lost: int, width: int) -> tuple[float, list[int]]:
    """The evidence in all that these writes may have been, and the likeliest of that.

    This is the forward algorithm beside Viterbi's.
    """
    table = evidence(width)
    fills = [bits for bits in range(lost + 1) if not bits & ~lost]
    shares: dict[_State, float] = {(Topic.BEGINNING, 0): 1.0}
    paths: dict[_State, _Path] = {(Topic.BEGINNING, 0): (0.0, ())}
    times_seen = [0] * 2 * DATA
    total = 0.0
    for seen in writes:
        later: dict[_State, float] = {}
        longer: dict[_State, _Path] = {}
        for (before, last), share in shares.items():
            so_far, path = paths[before, last]
            for write in (seen & ~lost | fill for fill in fills):
                bits, topic = table[before][write]
                if last >= FIRST_IN_FONT and 0 <= write - last <= 1:
                    bits = max(bits, NEXT_IN_FONT)
                state = topic, write
                later[state] = later.get(state, 0.0) + share * 2**bits
                if state not in longer or so_far + bits > longer[state][0]:
                    longer[state] = so_far + bits, (*path, write)
        whole = sum(later.values())
        shares, paths = {state: share / whole for state, share in later.items()}, longer
        times_seen[seen] += 1
        total += log2(whole) / times_seen[seen]
    return total, list(max(paths.values())[1])


def _restored(bus: Bus, pin: int, choice: Choice) -> list[Change]:
    """The changes with the likeliest level of that pin at each strobe."""
    strobes, width = bus.every_strobe(), len(choice.data)
    framing, writes = _writes(Judge(strobes), choice)
    firsts = [at for at, is_read in zip(framing.firsts, framing.reads, strict=True) if not is_read]
    levels = [0] * len(strobes.levels)
    for at, write in zip(firsts, _follow(writes, _lost_bits(pin, width), width)[1], strict=True):
        kind = RS * (write >= DATA)
        for half in range(8 // width):
            levels[at + half] = (kind | write << 4 * half & DB) & pin
    return bus.with_levels(pin, levels)
