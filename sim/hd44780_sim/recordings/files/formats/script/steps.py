"""The grammar of one line of a script."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import parse_time

if TYPE_CHECKING:
    from hd44780_fonts import Font

VERBS = ("power-on", "bus", "init", "cmd", "data", "text", "nibble", "read", "wait", "enable")
_TAKE_THEN = ("power-on", "init", "cmd", "data", "text", "nibble", "read")
_CHOICES = {"bus": ("4", "8", "4 grounded"), "enable": ("1", "2", "both")}
_READS = {"status": 0, "data": 1}

# Word processors curl the quotes, and differently in each language.
_QUOTED = "|".join(
    rf"[{opening}](?:[^{closing}\\]|\\.)*+[{closing}]"
    for opening, closing in (('"', '"'), ("'", "'"), ("“„”", "”“"), ("‘", "’"), ("«", "»"))
)
_OPENING_QUOTES = "\"'“„”‘«"
_WORD = re.compile(rf"#.*|{_QUOTED}|\*|[^\s#*{_OPENING_QUOTES}]+|\S")
_HEX = re.compile(r"(?:0x)?([0-9a-f]{1,2})")


class Step(NamedTuple):
    """One line's meaning.

    runs: what is sent, as values and how often they repeat. For `read` a value is RS.
    choice: the words after `bus` or `enable`.
    time: the time after `wait` or `then`.
    """

    verb: str
    runs: tuple[tuple[bytes, int], ...] = ()
    choice: str = ""
    time: int | None = None


def parse_step(line: str, font: Font) -> Step | None:
    """The step on this line, if it has one."""
    words = [
        word if word[0] in _OPENING_QUOTES else word.lower()
        for word in _WORD.findall(line)
        if word[0] != "#"
    ]
    if not words:
        return None
    verb, *words = words
    verb = re.sub("[‐‑–—]", "-", verb)
    if verb not in VERBS:
        raise InputError(f"{quoted(verb)} is not a step; the steps are {', '.join(VERBS)}")

    time = None
    if "then" in words:
        if verb not in _TAKE_THEN:
            raise InputError(f"{verb} makes no strobe, so it takes no 'then'")
        at = words.index("then")
        words, time = words[:at], _time("then", words[at + 1 :])

    if verb == "wait":
        return Step(verb, time=_time(verb, words))
    if verb in _CHOICES:
        choice = " ".join(words)
        if choice not in _CHOICES[verb]:
            known = ", ".join(f"'{verb} {known}'" for known in _CHOICES[verb])
            raise InputError(f"{quoted(f'{verb} {choice}'.strip())} is none of {known}")
        return Step(verb, choice=choice)
    if verb in ("power-on", "init"):
        if words:
            raise InputError(f"only 'then TIME' may follow {verb}, not {quoted(words[0])}")
        return Step(verb, time=time)
    return Step(verb, _runs(verb, words, font), time=time)


def _time(after: str, words: list[str]) -> int:
    text = " ".join(words)
    if not text:
        raise InputError(f"{after} needs a time, as in '{after} 5ms'")
    if re.match(r"[1-9]\d{0,2},\d{3}(?!\d)", text):
        raise InputError(
            f"the comma in {quoted(text)} could mark decimals or thousands; "
            "use a point, or leave it out"
        )
    time = parse_time(text[:60].replace(",", "."))
    if time < 0:
        raise InputError(f"{quoted(text)} is negative, and time only goes forward")
    return time


def _runs(verb: str, words: list[str], font: Font) -> tuple[tuple[bytes, int], ...]:
    if verb != "text":
        words = " ".join(words).replace(",", " ").split()
    if not words:
        example = {"text": '"Hello"', "read": "status", "nibble": "3"}.get(verb, "0C")
        raise InputError(f"{verb} needs something after it, as in: {verb} {example}")
    runs = []
    remaining = words[::-1]
    while remaining:
        values, count = _values(verb, remaining.pop(), font), 1
        if remaining and remaining[-1] == "*":
            remaining.pop()
            count = _count(remaining.pop() if remaining else "")
        if values and count:
            runs.append((values, count))
    return tuple(runs)


def _count(word: str) -> int:
    if not (word.isascii() and word.isdecimal()):
        raise InputError(f"a decimal count must follow '*', as in 41*20, not {quoted(word)}")
    # Python refuses to convert thousands of digits, and thirty are already over every limit.
    return int(word.lstrip("0")[:30] or "0")


def _values(verb: str, word: str, font: Font) -> bytes:
    if verb == "text":
        return _codes(word, font)
    if verb == "read":
        if word not in _READS:
            raise InputError(f"read takes 'status' or 'data', not {quoted(word)}")
        return bytes([_READS[word]])
    match = _HEX.fullmatch(word)
    if verb == "nibble" and not (match and int(match[1], 16) <= 0xF):
        raise InputError(f"{quoted(word)} is not a nibble; write one hex digit, 0 to F")
    if not match:
        advice = "; for characters use text" if word[0] in _OPENING_QUOTES else ""
        raise InputError(f"{quoted(word)} is not a byte; write hex from 00 to FF{advice}")
    return bytes([int(match[1], 16)])


def _codes(word: str, font: Font) -> bytes:
    if word[0] not in _OPENING_QUOTES:
        raise InputError(f'{quoted(word)} must be in quotes, as in: text "Hello"')
    if len(word) == 1:
        raise InputError("the text has no closing quote")
    codes = bytearray()
    for index, part in enumerate(re.split(r"\\([xX][0-9a-fA-F]{2}|.)", word[1:-1])):
        if index % 2 == 0 or part in f"\\{_OPENING_QUOTES}’»":
            codes += font.encode(part)
        elif len(part) == 3:
            codes.append(int(part[1:], 16))
        elif part == "n":
            raise InputError("the chip has no new line; set the address instead, as in: cmd C0")
        else:
            raise InputError(
                f'a backslash before {part!r} means nothing; the escapes are \\", \\\\ and \\xNN'
            )
    return bytes(codes)
