"""Text that was sent as Latin-1 or UTF-8, to a ROM that has its own codes.

Those bytes are katakana and symbols too, so each must stand where only the mistake would put it.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hd44780_fonts import FontError

from ...common.events import Settled
from ...common.findings import Breach
from . import Conclusions, Scene

if TYPE_CHECKING:
    from hd44780_fonts import Font

RULE = "text-encoding"

_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_USUAL = "°±²³µçèéêëìíîïñòóôõöùúûü"
_KATAKANA = range(0xA6, 0xE0)


def watch(scene: Scene) -> Conclusions:
    font, columns = scene.font, scene.module.columns
    found: list[Breach] = []  # in the first screen that has any

    def look(screen: Settled) -> list[Breach]:
        if found or screen.codes.isascii():
            return found
        mistakes = [
            (start // columns + 1, *mistake)
            for start in range(0, len(screen.codes), columns)
            for mistake in _mistakes(screen.codes[start : start + columns], font)
        ]
        return [Breach(RULE, screen.time, _story(font, *each), len(mistakes)) for each in mistakes]

    def hear(screen: Settled) -> None:
        found[:] = look(screen)[:1]

    def conclusions(time: int) -> list[Breach]:
        breaches = found or [each for screen in scene.unsettled(time) for each in look(screen)]
        return [] if scene.has_errors else breaches[:1]

    scene.events.subscribe(Settled, hear)
    return conclusions


def _mistakes(row: bytes, font: Font) -> Iterator[tuple[str, str]]:
    """Each character that was meant, and its encoding."""
    runs = list(_HIGH_RUN.finditer(row))
    has_katakana = any(_is_katakana(run[0]) for run in runs)
    for run in runs:
        before, codes, after = row[: run.start()], run[0], row[run.end() :]
        if text := _as_utf8(codes):
            # Two katakana may be valid UTF-8 by chance, so they must also stand where it would.
            neighbours = before.rstrip()[-1:] + after[:1]
            is_in_text = text[0] in _USUAL and (
                re.search(rb"[a-z]", before[-1:] + after[:1])
                if text[0].isalpha()
                else re.search(rb"[0-9CFm]", neighbours)
            )
            if not set(codes) <= set(_KATAKANA) or (is_in_text and not has_katakana):
                yield text[0], "UTF-8"
        elif len(codes) <= 2 and not has_katakana and _is_latin1(before, codes, after, font):
            yield chr(codes[0]), "Latin-1"


def _is_katakana(codes: bytes) -> bool:
    return len(codes) > 1 and set(codes) <= set(_KATAKANA) and not _as_utf8(codes)


def _as_utf8(codes: bytes) -> str:
    try:
        text = codes.decode()
    except UnicodeDecodeError:
        return ""
    is_usual = all(each.isprintable() and not 0x250 <= ord(each) < 0x370 for each in text)
    return text if is_usual else ""


def _is_latin1(before: bytes, codes: bytes, after: bytes, font: Font) -> bool:
    meant, shown = chr(codes[0]), font.character(codes[0])
    if _code_for(meant, font) == codes[:1] or shown in (meant, "÷"):
        return False
    is_after_number = before.rstrip()[-1:].isdigit()
    if meant == "°":
        is_unit = re.match(rb"[CF]\b", after)
        return len(codes) == 1 and bool(
            is_unit or (before[-1:].isdigit() and not after[:1].isalnum())
        )
    if meant in "µ£±²³":
        places = {
            "µ": is_after_number and after[:1].isalpha(),
            **dict.fromkeys("£±", after[:1].isdigit() and not before[-1:].isalnum()),
            **dict.fromkeys("²³", before[-1:] == b"m"),
        }
        return len(codes) == 1 and places[meant]
    if not codes.decode("latin-1").isalpha() or codes[0] < 0xC0 or meant == "ÿ":
        return False
    # The ROM's own ä, ñ and tailed g belong in a word, and so do the units µ and Ω beside one.
    if shown in "ßβ" or unicodedata.name(shown, "").startswith("LATIN"):
        return shown == "q" and after[:1] != b"u" and before[-1:].isalpha()
    left = re.search(rb"[A-Za-z]*$", before)[0]  # type: ignore[index]
    right = re.match(rb"[a-z]*", after)[0]  # type: ignore[index]
    if shown in "µΩ°":
        return bool(left and right)
    if meant.isupper():
        return not left and len(right) >= 2
    return len(left) + len(right) >= 2


def _code_for(character: str, font: Font) -> bytes | None:
    try:
        return font.encode(character)
    except FontError:
        return None


def _story(font: Font, row: int, meant: str, encoding: str) -> str:
    sent, right = meant.encode(encoding), _code_for(meant, font)
    if right:
        escaped = "".join(f"\\x{code:02x}" for code in right)
        cure = f'This ROM has {meant} at {right.hex(" ").upper()}: send "{escaped}".'
    else:
        cure = f"This ROM has no {meant}: draw it as a custom character, or spell it otherwise."
    return (
        f"Row {row} shows '{font.decode(sent)}' where '{meant}' seems to be meant: "
        f"{sent.hex(' ').upper()} is its code in {encoding}, which the module does not use. {cure}"
    )
