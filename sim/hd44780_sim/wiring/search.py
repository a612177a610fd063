"""Find the few sensible choices of lines among millions. This only proposes; others judge.

A start-up narrows down the lines for each bit, a beam search chooses among them, and a climb looks
round the best.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from heapq import nlargest
from itertools import combinations
from math import log2
from typing import TypeAlias

from .framing import DATA, INSTRUCTION
from .judge import Choice, Judge
from .protocol import instruction_bits
from .text import chances

_NARROW_BEAM, _WIDE_BEAM = 4, 32
_MOST_CLIMBS, _DEEPEST_DIP = 10, 24.0  # the dip is in bits
_ZERO = 128  # in a table of bytes

# Masks of data bits, each with a mask of the lines that they may be on.
_Groups: TypeAlias = tuple[tuple[int, int], ...]


def _start_ups(judge: Judge, controls: Choice, lines: int) -> list[_Groups]:
    """The best ways to take the first strobes on eight lines for usual instructions."""
    framing, usual = judge.framing(controls), instruction_bits(8)
    first_text = [*framing.kinds[4:], DATA].index(DATA) + 4  # stray strobes may come first
    pairs = zip(framing.halves[:first_text], framing.kinds, strict=False)
    places = [at for (at, _), kind in pairs if kind == INSTRUCTION]
    words = [*dict.fromkeys(judge.strobes[at].levels & lines for at in places)][:9]
    codes = [code for code in range(256) if usual[code] > 2]
    ways: dict[_Groups, tuple[float, frozenset[int]]] = {((0xFF, lines),): (0, frozenset())}
    for word in words:
        for groups, (worth, sent) in [*ways.items()]:  # each also stays, since a word may be odd
            for code in codes:
                parts = []
                for bits, free in groups:
                    parts += [(bits & code, free & word), (bits & ~code, free & ~word)]
                    if any(a.bit_count() > b.bit_count() for a, b in parts[-2:]):
                        break
                else:
                    way = worth + usual[code] * (code not in sent), sent | {code}
                    key = tuple(part for part in parts if part[0])
                    ways[key] = max(ways.get(key, way), way, key=lambda each: each[0])
        ways = dict(nlargest(_WIDE_BEAM, ways.items(), key=lambda item: item[1][0]))
    return [groups for groups, (_, sent) in ways.items() if 0x38 in sent or 0x30 in sent][:4]


@cache
def _tables(width: int) -> list[list[bytes]]:
    """By the number of lines chosen, less one: what they alone say of an instruction and data."""
    instructions = [2**bits for bits in instruction_bits(width)]
    data = [chance + (code < 0x20) / 128 for code, chance in enumerate(chances())]  # or a glyph's
    tables = []
    for chosen in range(1, width + 1):
        mask = (0xFF00 >> chosen & 0xFF) if width == 8 else (0xF0 >> chosen & 0xF) * 0x11
        row = []
        for shares, weight in ((instructions, 8), (data, 4)):
            sums, scale = [0.0] * 256, 2 ** mask.bit_count() / sum(shares)
            for code, share in enumerate(shares):
                sums[code & mask] += share * scale
            row.append(bytes(round(_ZERO + weight * log2(sums[c & mask])) for c in range(256)))
        tables.append(row)
    return tables


def _beam(
    judge: Judge, controls: Choice, options: Sequence[Sequence[int]], breadth: int
) -> list[Choice]:
    """Chooses among the options for each data line from DB7 down, judging each byte alone."""
    framing, strobes, width = judge.framing(controls), judge.strobes, len(options)
    sorts: list[dict[tuple[int, int], None]] = [{}, {}, {}, {}]
    for kind, (high, low) in zip(framing.kinds, framing.halves, strict=True):
        sorts[kind][strobes[high].levels, strobes[low].levels] = None
    words = [*sorts[INSTRUCTION]][:_WIDE_BEAM]
    split, words = len(words), words + [*sorts[DATA]][:_WIDE_BEAM]

    @cache
    def lane(line: int) -> int:
        return int.from_bytes(
            bytes([(a >> line & 1) << 8 - width | b >> line & 1 for a, b in words])
        )

    beam: list[tuple[int, tuple[int, ...], int]] = [(0, (), 0)]
    for lines, (instructions, data) in zip(options, _tables(width), strict=True):
        grown = {}
        for _, chosen, so_far in beam:
            for line in lines:
                if (
                    line not in chosen
                    and (packed := so_far | lane(line) << width - 1 - len(chosen)) not in grown
                ):
                    codes = packed.to_bytes(len(words))
                    steps = bytes({*codes[:split]}).translate(instructions)
                    steps += bytes({*codes[split:]}).translate(data)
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
    runs: Sequence[tuple[int, ...]],
    score: Callable[[Choice], float],
) -> list[Choice]:
    """The most promising choices of this width. `runs`: data lines that are tried in any case."""

    def options(controls: Choice, groups: _Groups = ((0xFF, -1),)) -> list[list[int]]:
        return [
            [known[f"d{bit}"]]
            if f"d{bit}" in known
            else [it for it in free if lines >> it & 1 and it not in controls[:2]]
            for bit in range(7, 7 - width, -1)
            for bits, lines in groups
            if bits >> bit & 1
        ]

    runs = [data for data in runs if sum(map(judge.varies, data)) >= width - 2]
    leaders = []
    for controls in _controls(judge, free, known, width):
        found = _beam(judge, controls, options(controls), _NARROW_BEAM)
        found += [controls._replace(data=it) for it in runs if not {*controls[:2]} & {*it}]
        if width == 8 and judge.framing(controls).kinds[:12].count(INSTRUCTION) > 1:
            lines = sum({1 << line for each in options(controls) for line in each})
            for groups in _start_ups(judge, controls, lines):
                found += _beam(judge, controls, options(controls, groups), _NARROW_BEAM)
        leaders += nlargest(1, found, key=score)
    best = nlargest(3, leaders, key=score)
    return leaders + [each for it in best for each in _beam(judge, it, options(it), _WIDE_BEAM)]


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
