"""Find the few sensible choices of lines among millions: a beam search, then a climb.

This only proposes. What it finds is judged elsewhere.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from heapq import nlargest
from itertools import chain, combinations
from math import log2

from .framing import DATA
from .judge import Choice, Judge
from .protocol import instruction_bits
from .text import chances

_NARROW_BEAM, _WIDE_BEAM = 4, 32
_FRAMINGS_KEPT = 2
_MOST_CLIMBS, _DEEPEST_DIP = 10, 24.0  # the dip is in bits
_ZERO = 128  # in a table of bytes


@cache
def _tables(width: int) -> list[list[bytes]]:
    """By the number of lines chosen, less one: what their bits alone say for each sort of byte.

    The sorts are a start-up, later instructions, and data, which may be a glyph's.
    """
    later = [2**bits for bits in instruction_bits(width)]
    opening = [
        share if code < 0x40 or share > 4 else min(later) for code, share in enumerate(later)
    ]
    data = [chance + (code < 0x20) / 128 for code, chance in enumerate(chances())]
    tables = []
    for chosen in range(1, width + 1):
        mask = (0xFF00 >> chosen & 0xFF) if width == 8 else (0xF0 >> chosen & 0xF) * 0x11
        row = []
        for shares, weight in ((opening, 12), (later, 4), (data, 2)):
            sums, scale = [0.0] * 256, 2 ** mask.bit_count() / sum(shares)
            for code, share in enumerate(shares):
                sums[code & mask] += share * scale
            row.append(bytes(round(_ZERO + weight * log2(sums[c & mask])) for c in range(256)))
        tables.append(row)
    return tables


def _beam(
    judge: Judge,
    controls: Choice,
    free: Sequence[int],
    known: Mapping[str, int],
    breadth: int,
    most_data: int,
) -> list[Choice]:
    """Chooses data lines from DB7 down, judging each distinct byte alone, which is quick."""
    framing, strobes = judge.framing(controls), judge.strobes
    width, kinds = framing.width, framing.kinds
    opening = min([*kinds, DATA].index(DATA, min(len(kinds), 3)), 24)
    sorts: list[dict[tuple[int, int], None]] = [{}, {}, {}]
    for at, (high, low) in enumerate(framing.halves):
        if kinds[at] <= DATA:
            sort = sorts[2 if kinds[at] == DATA else at >= opening]
            sort[strobes[high].levels, strobes[low].levels] = None
    words = [[*sort][:most] for sort, most in zip(sorts, (32, 32, most_data), strict=True)]
    first, second, both = len(words[0]), len(words[0] + words[1]), [*chain(*words)]

    @cache
    def lane(line: int) -> int:
        bits = [(high >> line & 1) << 8 - width | low >> line & 1 for high, low in both]
        return int.from_bytes(bytes(bits))

    spare = [line for line in free if line not in (controls.rs, controls.rw)]
    beam: list[tuple[int, tuple[int, ...], int]] = [(0, (), 0)]
    for at, (starting, later, data) in enumerate(_tables(width)):
        pin = f"d{7 - at}"
        lanes = [
            (line, lane(line) << width - 1 - at)
            for line in ([known[pin]] if pin in known else spare)
        ]
        grown = {}
        for _, chosen, so_far in beam:
            for line, bits in lanes:
                if line not in chosen and (packed := so_far | bits) not in grown:
                    codes = packed.to_bytes(len(both))
                    steps = (
                        codes[:first].translate(starting)
                        + bytes({*codes[first:second]}).translate(later)
                        + bytes({*codes[second:]}).translate(data)
                    )
                    grown[packed] = sum(steps) - _ZERO * len(steps), (*chosen, line), packed
        beam = nlargest(breadth, grown.values())
    return [controls._replace(data=chosen) for _, chosen, _ in beam]


def _controls(
    judge: Judge, free: Sequence[int], known: Mapping[str, int], width: int
) -> Iterator[Choice]:
    """The lines that may be RS and R/W, with no data yet. A rare read is left for the climb."""
    packed = {int.from_bytes(judge.columns[line]): line for line in reversed(free)}
    for rs in [known["rs"]] if "rs" in known else packed.values():
        selected = int.from_bytes(judge.columns[rs])
        polling = [
            line
            for reads, line in packed.items()
            if "rw" not in known and judge.varies(line)
            if 5 * (selected & reads).bit_count() < reads.bit_count()
        ]
        for rw in (known.get("rw"), *polling):
            for choice in judge.choices(rs, rw, (rs,) * width):
                framing = judge.framing(choice)
                if framing.kinds and framing.lone <= 2 + len(framing.runs) // 8:
                    yield choice


def first_choices(
    judge: Judge,
    free: Sequence[int],
    known: Mapping[str, int],
    width: int,
    score: Callable[[Choice], float],
) -> list[Choice]:
    """The most promising choices of this width."""
    leaders = [
        max(found, key=score)
        for controls in _controls(judge, free, known, width)
        if (found := _beam(judge, controls, free, known, _NARROW_BEAM, 8))
    ]
    # The narrow beam can go astray, so those whose RS alone looks best get a turn too.
    kept = nlargest(_FRAMINGS_KEPT, leaders, key=score)
    kept += nlargest(
        2 * _FRAMINGS_KEPT, leaders, key=lambda it: (_shape(judge.framing(it).kinds), score(it))
    )
    return leaders + [
        each
        for one in dict.fromkeys(kept)
        for most_data in (0, 32)  # data may show the way where there is no start-up, or mislead
        for each in _beam(judge, one, free, known, _WIDE_BEAM, most_data)
    ]


def _shape(kinds: list[int]) -> int:
    """Instructions come together at the start, and singly from then on."""
    writes = bytes(kind for kind in kinds if kind <= DATA)
    later = writes.lstrip(b"\0")
    return min(len(writes) - len(later), 6) - later.count(b"\0\0") if later else 0


def choices_in_order(
    judge: Judge, free: Sequence[int], known: Mapping[str, int], width: int
) -> Iterator[Choice]:
    """The data on neighbouring lines, as it most often is. Little traffic can mislead the beam."""
    if any(f"d{bit}" in known for bit in range(8)):
        return
    for start in range(len(free) - width + 1):
        data = tuple(free[start : start + width])
        if sum(map(judge.varies, data)) >= width - 2:
            beside = [*free[max(start - 2, 0) : start], *free[start + width : start + width + 2]]
            for rs in [known["rs"]] if "rs" in known else beside:
                yield from judge.choices(rs, known.get("rw"), data[::-1])


def _neighbours(judge: Judge, choice: Choice, free: Sequence[int]) -> Iterator[Choice]:
    """Two lines exchanged, one replaced by a spare, or R/W given up."""
    lines = [choice.rs, choice.rw, *choice.data]
    movable = [at for at, line in enumerate(lines) if line is None or line in free]
    variants = []
    for a, b in combinations(movable, 2):
        variants.append(swapped := list(lines))
        swapped[a], swapped[b] = lines[b], lines[a]
    for at in movable:
        variants += [[*lines[:at], it, *lines[at + 1 :]] for it in (*free, None) if it not in lines]
        if at != 1 and 1 in movable:
            variants.append(moved := list(lines))
            moved[at], moved[1] = lines[1], None
    for rs, rw, *data in variants:
        if rs is not None and None not in data and (rw not in free or judge.varies(rw)):
            yield from judge.choices(rs, rw, tuple(line for line in data if line is not None))


def climb(
    judge: Judge, seeds: Sequence[Choice], free: Sequence[int], score: Callable[[Choice], float]
) -> dict[Choice, float]:
    """The score of each choice met while looking round the best so far, again and again."""
    scores = {seed: score(seed) for seed in seeds}
    left = dict(scores)
    seen: set[object] = set()
    while left and len(seen) < _MOST_CLIMBS:
        choice = max(left, key=left.__getitem__)
        if left.pop(choice) < max(*scores.values(), _DEEPEST_DIP) - _DEEPEST_DIP:
            break
        if (key := (judge.framing(choice), judge.codes(choice))) not in seen:
            seen.add(key)
            near = {it: score(it) for it in _neighbours(judge, choice, free) if it not in scores}
            scores, left = scores | near, left | near
    return scores
