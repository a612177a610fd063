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
_WAKING = ((0x30, 0x30), (0x33, 0x32))  # how a host begins again

_CGRAM, _DDRAM = int(Op.SET_CGRAM_ADDRESS), int(Op.SET_DDRAM_ADDRESS)
CLEAR_WAIT = 700 * US
_MOST_JUNK = 4  # bytes, as pins glitch while a host boots
_GLYPH_ROWS, _TEXT = 8, bytes(range(0x20, 0x100))
# The worth of a fact that speaks for a wiring or against it, and of one that nearly settles it.
SOME, MUCH = 3.0, 6.0
MARGIN = 7.0  # a lead that settles something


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
    first = _after_junk(framing, codes)
    chip = _Follower(framing)
    for kind, start, end in framing.runs:
        if (start := max(start, first)) >= end:
            continue
        if kind == INSTRUCTION:
            for at in range(start, end):
                before = framing.waits[at - 1] if at > first else None
                chip.instruction(codes[at], before, framing.waits[at])
        elif kind == DATA:
            chip.data(codes[start:end])
        elif kind == STATUS:
            chip.status(codes[start])
    found = chip.evidence()
    return found._replace(bits=found.bits - SOME * max(first - 1, 0))


class _Follower:
    """Follows the address counter, and notes each fact with its worth."""

    def __init__(self, framing: Framing) -> None:
        self._framing, self._usual = framing, instruction_bits(framing.width)
        self._facts: dict[object, float] = {}
        self._text, self._rows = b"", set[int]()
        self._places, self._in_step, self._unused = set[int](), set[int](), set[object]()
        # The counter, as the instruction that would set it; and the last write, if it was one.
        self._counter = self._last = -1
        self._has_function = self._has_control = self._starts_up = False
        self._is_on = self._is_wide = False

    def instruction(self, code: int, before: int | None, after: int | None) -> None:
        """`before` and `after` are the waits, as `Framing` gives them."""
        meaning, worth, last = INSTRUCTIONS[code], self._usual[code], self._last
        if last >= _CGRAM and (last != _DDRAM or code < _CGRAM):
            self._unused.add((last, code))
        if code >= _CGRAM:
            if code == self._counter and last < 0:
                self._in_step.add(code & 0xF)
            self._counter, worth = code, min(worth, 0)  # until something is written there
        elif meaning.is_slow:
            self._counter = _DDRAM
            if after and after < CLEAR_WAIT:
                self._facts["hurried", code] = -SOME / 2
            elif after and after > 4 * self._framing.usual_wait:
                self._facts["waited"] = SOME
        elif meaning.op is Op.FUNCTION_SET and worth > 0:
            self._is_wide = self._framing.width == 4 and bool(meaning.eight_bit) and code != 0x32
            is_rested = (before or CLEAR_WAIT) >= CLEAR_WAIT or 0 < last < 4
            is_first = not self._text and len(self._facts) < 6
            self._has_function |= (is_rested and is_first) or (last, code) in _WAKING
        elif meaning.op is Op.DISPLAY_CONTROL:
            self._has_control |= worth > 0
            self._is_on |= bool(meaning.display_on)
        if self._text and not (meaning.is_slow or self._has_function):
            worth = min(worth, 1)  # modes are set at the start, and seldom after
        self._facts.setdefault(code, worth)
        self._starts_up |= self._has_function and self._has_control
        self._last = code

    def data(self, written: bytes) -> None:
        facts, last, counter = self._facts, self._last, self._counter
        self._counter, self._last = counter + len(written) * (counter > 0), -1
        self._has_function = self._has_control = False
        if self._is_wide:
            facts["left on eight lines"] = -MUCH - SOME
        if last >= _CGRAM and self._usual[last] > 0:
            facts["address"] = max(facts.get("address", 0), self._usual[last])
            self._places.add(last & ~_CGRAM)
        if _CGRAM <= counter < _DDRAM:
            if last >= _CGRAM:  # a glyph has five columns
                length = len(written.rstrip(_TEXT))  # a driver may go on with text by mistake
                is_glyph = max(written[: max(length, _GLYPH_ROWS)]) < 0x20
                facts["glyph", is_glyph] = min(2 * len(written), MUCH) if is_glyph else -MUCH - SOME
                facts[last] *= not is_glyph  # one row of it may be changed alone
            self._rows |= {row for row in written if row < 0x20}
            written = bytes(row for row in written if row >= 0x20)
        self._text += written

    def status(self, code: int) -> None:
        if self._last < 0 < self._counter and self._counter - code in (_CGRAM, _DDRAM):
            self._in_step.add(self._counter & 0xF)

    def evidence(self) -> Evidence:
        facts, framing, in_step = self._facts, self._framing, len(self._in_step)
        facts["places"] = min(len(self._places), SOME)
        # An address that is set, or a status that is read, is just where the text has got to.
        facts["in step"] = min(SOME * in_step, MUCH + 2 * in_step)
        if self._starts_up:
            is_cleared = Op.CLEAR in facts and ("hurried", Op.CLEAR) not in facts
            facts["start-up"] = MUCH + MUCH * is_cleared
            facts["never on"] = -MUCH * bool(self._text and not self._is_on)
        against = framing.against + sum(bits for bits in facts.values() if bits < 0)
        odd = min(SOME / 2 * len(self._unused), 2 * MUCH)  # an address that is not used is legal
        bits = framing.bits + sum(facts.values()) - odd
        return Evidence(bits, against, self._starts_up, self._text, len(self._rows))


def _after_junk(framing: Framing, codes: bytes) -> int:
    """Where a wake-up begins, if only a few strobes and a pause come before it."""
    for at, code in enumerate(codes[: _MOST_JUNK + 1]):
        if code in WAKE_UPS and framing.kinds[at] == INSTRUCTION:
            return at if at and (framing.waits[at - 1] or 0) >= CLEAR_WAIT else 0
    return 0
