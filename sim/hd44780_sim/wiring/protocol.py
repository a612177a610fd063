"""How well bytes keep to the HD44780's protocol. What the text says plays no part.

Evidence is in bits: a fact that is worth n is about 2**n times as common on a display's bus as in
noise. Only the rough sizes matter. Each fact counts once, since a screen redrawn proves nothing.
"""

from functools import cache
from typing import NamedTuple

from ..common.instructions import INSTRUCTIONS, Op
from ..common.units import US
from .framing import DATA, INSTRUCTION, STATUS, Framing

WAKE_UPS = (0x30, 0x33, 0x38)

_CGRAM, _DDRAM = int(Op.SET_CGRAM_ADDRESS), int(Op.SET_DDRAM_ADDRESS)
CLEAR_WAIT = 700 * US
_MOST_JUNK = 4  # bytes, as pins glitch while a host boots
_GLYPH_ROWS = 8
# The worth of a fact that speaks for a wiring or against it, and of one that nearly settles it.
SOME, MUCH = 3.0, 6.0


class Evidence(NamedTuple):
    """bits: all of it. against: the part that is negative.

    starts_up: a Function set and a Display control come together.
    text: the data, but for the rows of custom characters. glyph_rows: how many kinds of those.
    """

    bits: float
    against: float
    starts_up: bool
    text: bytes
    glyph_rows: int

    @property
    def holds(self) -> bool:
        """A driver's own mistake or two may count against it."""
        return self.bits >= -2 * self.against or (self.starts_up and self.bits > -self.against)

    def plus(self, bits: float) -> "Evidence":
        return self._replace(bits=self.bits + bits, against=self.against + min(bits, 0))


@cache
def instruction_bits(width: int) -> list[float]:
    """For each instruction. One that does not exist, or sets bits that mean nothing, is against."""
    rows = {row + at: 1 if at < 20 else 0 for row in (0x80, 0xC0) for at in range(40)}
    rows |= {0x80: 5, 0xC0: 5, 0x94: 2, 0xD4: 2, 0x90: 2, 0xD0: 2}
    glyphs = dict.fromkeys(range(0x48, 0x80, 8), 1) | {0x40: 3}
    shifts = dict.fromkeys((0x10, 0x14, 0x18, 0x1C), 2)
    modes = {1: 5, 2: 3, 3: -1, 4: -1, 5: -1, 6: 5, 7: 0, 8: 3, 0x0C: 5, 0x0D: 1, 0x0E: 4, 0x0F: 4}
    if width == 4:
        functions = {0x28: 6, 0x33: 5, 0x32: 5} | dict.fromkeys(b"\x20\x22\x2c\x30\x38", 1)
        functions |= dict.fromkeys(b"\x23\x24\x29\x2a\x2b\x2f", -1)
    else:
        functions = {0x38: 6, 0x30: 5, 0x3C: 2} | dict.fromkeys(b"\x33\x34\x39\x3a\x3b\x3f", -1)
    usual = rows | glyphs | shifts | modes | functions
    return [usual.get(code, -MUCH) for code in range(256)]


def evidence(framing: Framing, codes: bytes) -> Evidence:
    usual = instruction_bits(framing.width)
    facts: dict[object, float] = {}
    text, rows, places, in_step, unused = bytearray(), set(), set(), set(), set()
    counter = last = -1  # the counter, as the instruction that would set it; and the last of those
    has_function = has_control = starts_up = is_on = False
    first = _after_junk(framing, codes)
    for kind, start, end in framing.runs:
        start = max(start, first)
        if start >= end:
            continue
        if kind == INSTRUCTION:
            for at, code in enumerate(codes[start:end], start):
                meaning = INSTRUCTIONS[code]
                # An address earns its worth only once something is written there.
                facts.setdefault(code, min(usual[code], 0) if code >= _CGRAM else usual[code])
                if last >= _CGRAM and (last != _DDRAM or code < _CGRAM):
                    unused.add((last, code))
                if code >= _CGRAM:
                    in_step |= {code & 0xF} if code == counter and last < 0 else set()
                    counter = code
                elif meaning.is_slow:
                    counter, wait = _DDRAM, framing.waits[at]
                    if wait and wait < CLEAR_WAIT:
                        facts["hurried", code] = -SOME / 2
                    elif wait and wait > 4 * framing.usual_wait:
                        facts["waited"] = SOME
                elif meaning.op is Op.FUNCTION_SET and usual[code] > 0:
                    is_rested = at == first or (framing.waits[at - 1] or CLEAR_WAIT) >= CLEAR_WAIT
                    has_function |= (is_rested or 0 < last < 4) and (
                        not text or code in (0x30, 0x33)
                    )
                elif meaning.op is Op.DISPLAY_CONTROL:
                    has_control |= usual[code] > 0
                    is_on |= bool(meaning.display_on)
                last = code
            starts_up |= has_function and has_control
        elif kind == DATA:
            written = codes[start:end]
            if last >= _CGRAM:
                facts["address"] = max(facts.get("address", 0), usual[last])
                places |= {last & 0xBF} if usual[last] > 0 else set()
            if _CGRAM <= counter < _DDRAM:
                if last >= _CGRAM:  # a glyph has five columns
                    is_glyph = max(written[:_GLYPH_ROWS]) < 0x20
                    facts["glyph", is_glyph] = (
                        MUCH * (len(written) > 3) if is_glyph else -MUCH - SOME
                    )
                rows |= {row for row in written if row < 0x20}
                written = bytes(row for row in written if row >= 0x20)
            text += written
            counter, last = counter + (end - start) * (counter > 0), -1
            has_function = has_control = False
        elif kind == STATUS and last < 0 < counter and counter - codes[start] in (_CGRAM, _DDRAM):
            in_step.add(counter & 0xF)
    # An address that is set, or a status that is read, is just where the text has got to.
    facts["places"] = min(len(places), SOME)
    facts["in step"] = min(SOME * len(in_step), MUCH + 2 * len(in_step))
    if starts_up:
        facts["start-up"] = MUCH + MUCH * (Op.CLEAR in facts)
        facts["never on"] = -MUCH * bool(text and not is_on)
    against = framing.against + sum(bits for bits in facts.values() if bits < 0)
    bits = framing.bits + sum(facts.values()) - min(1.5 * len(unused), 2 * MUCH)  # odd, but legal
    bits -= SOME * max(first - 1, 0)
    return Evidence(bits, against, starts_up, bytes(text), len(rows))


def _after_junk(framing: Framing, codes: bytes) -> int:
    """Where a wake-up begins, if only a few strobes and a pause come before it."""
    for at, code in enumerate(codes[: _MOST_JUNK + 1]):
        if code in WAKE_UPS and framing.kinds[at] == INSTRUCTION:
            return at if at and (framing.waits[at - 1] or 0) >= CLEAR_WAIT else 0
    return 0
