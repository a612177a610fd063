"""Conversions between clock edges, numbered from 1, and ticks, numbered from 0."""

from array import array
from math import gcd

TICKS_PER_SLOT = 10


class TimeBase:
    """A clock and an oscillator, as a whole number of edges to a whole number of ticks."""

    def __init__(self, clock_hz: int, osc_hz: int) -> None:
        common = gcd(clock_hz, 2 * osc_hz)
        self._edges = clock_hz // common
        self._ticks = 2 * osc_hz // common

    def ticks_by(self, edge: int) -> int:
        """How many ticks there have been, this edge included."""
        return edge * self._ticks // self._edges

    def edge_of(self, tick: int) -> int:
        return -(-(tick + 1) * self._edges // self._ticks)

    def schedule(self, start: int, ticks: int) -> tuple[int, int, int]:
        """For an execution time counted from edge `start`: the slot of its turn, that slot's first
        edge, and the edge at which BF falls."""
        passed = self.ticks_by(start - 1)
        slot = -(-passed // TICKS_PER_SLOT)
        if self._edges >= 3 * self._ticks:
            ready = self.edge_of(passed + ticks - 2)
        else:
            ready = start + ticks * self._edges // self._ticks - 3
        return slot, self.edge_of(slot * TICKS_PER_SLOT), ready

    def spread(self, by_tick: "array[int]", first_edge: int, edges: int) -> "array[int]":
        """Turn a value a tick into a value an edge. Both begin with the one at `first_edge`."""
        if len(by_tick) == edges:
            return by_tick
        step, whole = self._ticks, self._edges
        start = first_edge * step % whole
        parts = range(start, start + edges * step, step)
        return array(by_tick.typecode, [by_tick[part // whole] for part in parts])
