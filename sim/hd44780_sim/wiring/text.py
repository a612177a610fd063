"""How much data looks like what displays show. This may break a tie, and never convicts."""

from collections import defaultdict
from functools import cache
from itertools import pairwise
from math import log2, sqrt

_LETTERS = b"etaoinsrlhdcumpfgwybvkxjqz"
_SMALL = {code: 0.9**rank for rank, code in enumerate(_LETTERS)}
_CAPITALS = {code - 0x20: 0.94**rank for rank, code in enumerate(_LETTERS)}
_SIGNS = dict.fromkeys(range(0x21, 0x80), 1) | dict.fromkeys(b":.,!-/=%>#*", 8)
# Each sort of character, with its share of all that is shown. No common font fills the last.
_SORTS: list[tuple[dict[int, float], float]] = [
    (_SMALL, 0.22),
    (_CAPITALS, 0.17),
    (dict.fromkeys(b"0123456789", 1), 0.22),
    ({0x20: 1}, 0.14),
    ({code: share for code, share in _SIGNS.items() if not chr(code).isalnum()}, 0.08),
    (dict.fromkeys(range(8), 1), 0.04),
    ({0xFF: 1}, 0.03),
    (dict.fromkeys(range(0xA1, 0xE0), 1) | dict.fromkeys(range(0xE0, 0xFF), 0.3), 0.09),
    (dict.fromkeys((*range(8, 0x20), *range(0x80, 0xA1)), 1), 0.001),
]
_MOST_VARIETY = 10
_VERY_ODD = -16.0  # more may only mean another font
_RUN = 4  # characters, which are found in a program by chance if they are fewer


@cache
def chances(before: int | None = None) -> list[float]:
    """Of each code, after that one. A character tends to be of the same sort as the last."""
    table = [0.0] * 256
    stays = 0.5 if before is not None and before != 0x20 else 0
    follows = [codes for codes, _ in _SORTS[:-1] if before in codes]
    follows += [_SMALL] * (before in _CAPITALS)
    for codes, share in _SORTS:
        weight = share * (1 - stays * bool(follows)) + (codes in follows) * stays / (
            len(follows) or 1
        )
        for code, part in codes.items():
            table[code] += weight * part / sum(codes.values())
    return table


def looks(text: bytes, glyph_rows: int) -> float:
    """A little for being varied, and much against for each character that is out of place."""
    bits = defaultdict(list)
    for before, code in {*pairwise(b" " + text)}:
        bits[code].append(_bits(before)[code])
    variety = min(len(bits) + glyph_rows, _MOST_VARIETY)
    oddness = sum(sum(each) / sqrt(len(each)) for each in bits.values())
    return variety + max(oddness, _VERY_ODD + (oddness - _VERY_ODD) / 8)


@cache
def _bits(before: int) -> list[float]:
    """All ordinary characters are worth the same: a guess between two of them would be wrong."""
    table = [min(log2(512 * chance), 0) for chance in chances(before)]
    if before >= 8:  # a test pattern goes through the font
        table[before + 1 & 0xFF] = 0
    return table


def runs_in(text: bytes, program: bytes) -> int:
    """How many of its first runs of varied characters stand in the program as they are."""
    runs = dict.fromkeys(text[at : at + _RUN] for at in range(len(text) - _RUN + 1))
    return sum(run in program for run in [*runs][:24] if len({*run}) >= _RUN - 1 and min(run) >= 32)
