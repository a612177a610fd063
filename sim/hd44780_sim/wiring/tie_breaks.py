"""What speaks for one choice of lines among those that the protocol allows."""

from collections.abc import Sequence
from functools import cache
from itertools import compress, pairwise, permutations
from math import factorial, log2

from ..adapters.wires import Wiring
from .judge import Choice, Judge
from .protocol import MARGIN, SOME
from .strobes import Edges
from .text import runs_in


class TieBreaks:
    """lines: those that are to be chosen from, in their natural order. program: the host's code."""

    def __init__(
        self, judge: Judge, edges: Edges, known: Wiring, lines: Sequence[int], program: bytes
    ) -> None:
        self._judge, self._written_before = judge, edges.write_order(known["e"])
        self._places = {line: at for at, line in enumerate(edges.places)}
        self._strings = cache(lambda text: min(runs_in(text, program), 6) if program else 0)
        reads = judge.columns[known["rw"]] if "rw" in known else bytes(len(judge.strobes))
        writes = [not is_read for is_read in reads]
        columns = {line: bytes(compress(judge.columns[line], writes)) for line in lines}
        columns = {line: column for line, column in columns.items() if 0 in column and 1 in column}
        pulses = {line: (b"\0" + column).count(b"\0\1") for line, column in columns.items()}
        lengths = {line: sum(columns[line]) / count for line, count in pulses.items()}
        self._lively = {line for line in columns if pulses[line] > 2 and lengths[line] < 6}
        self._lively -= edges.clocks
        self._slow = {line for line in columns if lengths[line] > 12}
        self._highs = {line: int.from_bytes(column) for line, column in columns.items()}

    def bits(self, choice: Choice) -> float:
        found = self._judge.protocol(choice)
        places = [self._places[line] for line in choice.data]
        neighbours = sum(abs(a - b) == 1 for a, b in pairwise(places))
        return (
            self._judge.looks(found)
            + 4 * self._strings(found.text)
            + self._order(choice.data, places)
            - (MARGIN + 1) * self._left_out(choice)
            - SOME * bool(self._slow.intersection(choice.data))  # a light, or DB6 in a long word
            + (neighbours - self._places[choice.rs] / len(self._places)) / 8  # only among equals
        )

    def _order(self, data: tuple[int, ...], places: Sequence[int]) -> float:
        """Data lines are mostly wired, set up or written in order, and hardly so by chance."""
        pairs = [pair for pair in permutations(data, 2) if pair in self._written_before]
        ways = {data.index(a) < data.index(b) for a, b in pairs}
        is_in_order = (len(ways) == 1 and len(pairs) >= len(data)) or any(
            [*order] in (sorted(order), sorted(order, reverse=True)) for order in (data, places)
        )
        return is_in_order * log2(factorial(len(data)) / 4)

    def _left_out(self, choice: Choice) -> int:
        """How many spare lines keep step with the bus: they are lively, or mark instructions."""
        selected = self._highs.get(choice.rs, 0)
        polls = choice.rw in self._highs and self._highs[choice.rw].bit_count() > 3
        spare = self._highs.keys() - {choice.rs, choice.rw if polls else None, *choice.data}
        return sum(it in self._lively or not self._highs[it] & selected for it in spare)
