"""Lines that never move, though the traffic needs them to; and a bus of the wrong width."""

from collections.abc import Iterator
from functools import partial
from itertools import takewhile

from hd44780_sim.checker.words import moment, pin_names
from hd44780_sim.common.instructions import INSTRUCTIONS, Op
from hd44780_sim.common.pins import RS, RW, Change, E

from ..framing import DATA, INSTRUCTION, Framing
from ..judge import Choice, Judge
from ..protocol import CLEAR_WAIT, MUCH, SOME, Evidence, evidence, instruction_bits
from ..text import chances
from .bus import E_LINE, RS_LINE, RW_LINE, Bus, Suspect

STUCK = "stuck-line"
NARROW = "bus-width"

_LOW_LINES, _DB4 = 0x0F, 0x10
_ROW = 40  # characters
_CURE = (
    "Look for a loose wire, a short, the wrong pin number or a pin that is not an output. "
    "If the real display is right, it is the probe that has come off."
)


def stuck_lines(bus: Bus) -> Iterator[Suspect]:
    for line in filter(bus.is_still, bus.lines):
        pin = 1 << line
        claim = f"{'E' if pin == E else pin_names(pin)} is stuck "
        claim += "high" if bus.changes[-1][1] & pin else "low"
        if pin == E and sum(len(bus.edges.places[each]) >= 8 for each in bus.lines) >= 3:
            claim += ": it never changes, though the data lines do"
            yield Suspect(STUCK, claim, _CURE, 2 * MUCH + SOME, still=E)
        elif pin == RS and bus.judge.strobes:
            yield _stuck_select(bus, claim)
        elif line < RS_LINE and (line >= 4 or not all(map(bus.is_still, range(4)))):
            choices = [each for each in bus.choices(bus.judge, {}) if line in each.data]
            gains = max((_lost_line(bus, choice, line) for choice in choices), key=sum)
            yield Suspect(STUCK, claim, _CURE, *gains, still=pin)


def _filled(judge: Judge, choice: Choice, lost: int) -> tuple[Evidence, int]:
    """With the likeliest levels for the bits that are lost; and how many codes that changes."""
    framing, codes = judge.framing(choice), judge.codes(choice)
    fills = [bits for bits in range(lost + 1) if not bits & ~lost]
    tables = {INSTRUCTION: instruction_bits(framing.width), DATA: chances()}
    best = {
        (kind, code): max((code, *(code & ~lost | fill for fill in fills)), key=table.__getitem__)
        for kind, code in {*zip(framing.kinds, codes, strict=True)}
        if (table := tables.get(kind)) and not (kind == DATA and code < 0x20 and lost < 0x20)
    }
    filled, is_glyph = bytearray(), False
    for kind, code in zip(framing.kinds, codes, strict=True):
        filled.append(code if is_glyph and kind == DATA else best.get((kind, code), code))
        if kind == INSTRUCTION:
            is_glyph = INSTRUCTIONS[filled[-1]].op is Op.SET_CGRAM_ADDRESS
    changed = sum(kind == INSTRUCTION and code != new for (kind, code), new in best.items())
    return evidence(framing, bytes(filled)), changed


def _lost_line(bus: Bus, choice: Choice, line: int) -> tuple[float, float, bool]:
    """A line that has the lowest bits of many different characters cannot stand still by chance."""
    lost = 1 << line | 1 << line >> 4 * (len(choice.data) == 4)
    found, changed = _filled(bus.judge, choice, lost)
    variety = len({*bus.judge.protocol(choice).text})
    is_high = bus.changes[-1][1] >> line & 1
    by_chance = 2 if is_high and len(choice.data) == 4 else 5
    idle = max(variety - by_chance, 0) * 2 if lost & (0x0F if is_high else 0x07) else 0
    gain, text_gain, holds = bus.gains(found.plus(idle - changed))
    # A status is not filled in, so it may no longer match the addresses.
    gain = max(gain, found.against - bus.found.against + idle - changed)
    return gain, max(text_gain - variety / 2, 0), holds


def _instructions_among(framing: Framing, codes: bytes) -> tuple[set[int], int]:
    """With no RS to go by, the bytes that would be instructions; and how many are plainly so."""
    usual = instruction_bits(framing.width)
    writes = [at for at, kind in enumerate(framing.kinds) if kind <= DATA]
    opening = [*takewhile(lambda at: usual[codes[at]] > (codes[at] >= 0x40), writes)]
    meanings = [INSTRUCTIONS[codes[at]] for at in opening]
    starts_up = any(it.eight_bit is not None for it in meanings) and any(
        it.display_on for it in meanings
    )
    found, plain = {*opening * starts_up}, _ROW * starts_up
    pause = max(4 * framing.usual_wait, CLEAR_WAIT)
    for number, at in enumerate(writes):
        code, wait = codes[at], framing.waits[at] or 0
        if usual[code] > 0 and INSTRUCTIONS[code].ddram_address is not None:
            before = [codes[each] for each in writes[max(number - 2, 0) : number]]
            is_plain = (
                wait > pause
                if INSTRUCTIONS[code].is_slow
                else (code < 0xA0 and code - 1 not in before[-1:])  # no common font has these
                or (framing.waits[at - 1] or 0) > pause
                or (before[:1] == [code - 1] and before[-1] < 0x80)
            )
            plain += is_plain
            found |= {at} if is_plain or (code >= 0x80 and usual[code] > 1) else set()
    return found, plain


def _stuck_select(bus: Bus, claim: str) -> Suspect:
    """High, there are no instructions at all. Low, the text makes instructions that are absurd."""
    judge, options = bus.every_strobe, []
    for choice in bus.choices(judge, {}):
        framing, codes = judge.framing(choice), judge.codes(choice)
        found, plain = _instructions_among(framing, codes)
        levels = [0] * len(judge.strobes)
        for at, (high, low) in enumerate(framing.halves):
            levels[high] = levels[low] = RS * (framing.kinds[at] <= DATA and at not in found)
        usual = instruction_bits(framing.width)
        absurd = sum(usual[code] < 0 for kind, code in judge.writes(choice) if kind == INSTRUCTION)
        column = bytes(map(bool, levels))
        mended = Framing(judge.strobes, column, judge.columns[RW_LINE], framing.width, choice.phase)
        data = [judge.columns[line] for line in choice.data]
        options.append((evidence(mended, mended.codes(data)), plain, absurd, len(codes), levels))
    best, plain, absurd, length, levels = max(
        options, key=lambda each: each[0].bits + judge.looks(each[0])
    )
    gain, text_gain, _ = bus.gains(best)
    if bus.changes[-1][1] & RS:
        gain, text_gain = SOME * min(plain, 12) + (SOME * bool(plain) if length > _ROW else 0), 0
    elif absurd < 3:
        gain = 0
    mend = partial(bus.with_levels, RS, levels)
    return Suspect(STUCK, claim, _CURE, gain, max(text_gain, 0), mend=mend, still=RS)


def wrong_width(bus: Bus) -> Iterator[Suspect]:
    judge, wide = bus.judge, Choice(RS_LINE, RW_LINE, tuple(reversed(range(8))))
    if not all(map(bus.is_still, range(4))):
        yield from _told_four_lines(bus, wide)
        return
    writes = [strobe.levels for strobe in judge.strobes if not strobe.levels & RW]
    opening = [levels >> 4 & 0xF for levels in takewhile(lambda each: not each & RS, writes)]
    pairs = judge.framing(wide._replace(data=wide.data[:4]))
    is_waking = opening[:1] == [3] or opening[:2] == [0xF, 3]  # a stray strobe may come first
    is_waking &= 3 <= len(opening) < len(writes) and pairs.bits < 2 * MUCH
    if 2 not in opening and (is_waking or (pairs.lone > 1 and 4 * pairs.lone >= len(pairs.runs))):
        found, changed = _filled(judge, wide, _LOW_LINES)
        yield Suspect(
            NARROW,
            "the host sends each byte in one strobe, as on eight lines, but DB3-0 "
            + ("never change" if bus.wired & _LOW_LINES else "are not in the capture"),
            "If they are not connected, the chip gets only the upper half of each byte: connect "
            "them, or set the driver to four lines. If they are, record them too.",
            max(bus.gains(found)[0] - changed, 0) + (2 * MUCH if is_waking else 0),
            holds=found.holds,
            still=_LOW_LINES,
        )


def _told_four_lines(bus: Bus, wide: Choice) -> Iterator[Suspect]:
    """A Function set for four lines, from a host that goes on with a byte in each strobe."""
    judge = bus.every_strobe
    framing, codes = judge.framing(wide), judge.codes(wide)
    told = [
        at
        for at, (kind, code) in enumerate(zip(framing.kinds[:-2], codes, strict=False))
        if kind == INSTRUCTION and INSTRUCTIONS[code].eight_bit is False
    ]
    if (
        told
        and len(bus.choice.data) == 8
        and not bus.is_still(4)
        and len({codes[at] for at in told}) == 1
    ):
        strobes = {framing.halves[at][0] for at in told}
        levels = [
            _DB4 if at in strobes else it.levels & _DB4 for at, it in enumerate(judge.strobes)
        ]
        time = bus.changes[bus.edges.falls(E_LINE)[min(strobes)]][0]

        def mend() -> list[Change]:
            return bus.with_levels(_DB4, levels)

        code = codes[told[0]]
        gain, text_gain, holds = bus.gains(Bus(mend(), bus.wired).found)
        yield Suspect(
            NARROW,
            f"the Function set {code:02X} at {moment(time)} puts the chip on four lines, but the "
            "host goes on with a byte in each strobe",
            f"Send {code | _DB4:02X} in its place.",
            gain + MUCH,
            text_gain,
            holds,
            mend,
        )
