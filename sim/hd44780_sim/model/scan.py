"""The glass's pins after each tick, built up to a row at a time from the fetched dots."""

import sys
from array import array

from hd44780_sim.common.pins import CL1, CL2, COM_SHIFT, D, M

from .fetch import Fetcher
from .frames import Row
from .ticks import TICKS_PER_SLOT

_SLOT_DOTS = 5
_REGISTER_SLOTS = 8  # the shift register holds 40 dots
AT_POWER_ON = 1 << COM_SHIFT + 7

# SEG and COM stand still for a whole row. M, CL1, CL2 and D, which do not, share a word's top byte.
_WORD_BYTES = 8
_TOP_SHIFT = 56
_TOP_BYTE = _WORD_BYTES - 1 if sys.byteorder == "little" else 0


def _top_bytes(dots: int, m: int) -> bytes:
    """A slot's ten ticks, as these dots leave on D with the rightmost first."""
    levels = [m | D * (dots >> dot & 1) for dot in range(_SLOT_DOTS)]
    return bytes((level | cl2) >> _TOP_SHIFT for level in levels for cl2 in (CL2, 0))


# Each is indexed by a fetched byte, whose bits 7-5 do not show.
_TOP_BYTES_M0 = [_top_bytes(dots, 0) for dots in range(32)] * 8
_TOP_BYTES_M1 = [_top_bytes(dots, M) for dots in range(32)] * 8
_LEFTMOST_IN_BIT_0 = [int(f"{dots:05b}"[::-1], 2) for dots in range(32)] * 8


class Scan:
    """Answers for ticks that have passed, once execution has caught up with the last of them."""

    def __init__(self, fetcher: Fetcher, waveform: str) -> None:
        self._fetcher = fetcher
        self._waveform = waveform
        # The words last built, from tick `_start` up to `_end`. Tick -1 stands for "none yet".
        self._words = array("Q", [AT_POWER_ON])
        self._start, self._end = -1, 0
        self._enter_row(0)

    def word(self, tick: int) -> int:
        if tick >= self._end:
            self._build(tick, tick)
        return self._words[tick - self._start]

    def words(self, first: int, last: int) -> "array[int]":
        """The words after ticks `first` to `last`, both included."""
        if first < 0:
            return array("Q", [AT_POWER_ON]) + (self.words(0, last) if last >= 0 else array("Q"))
        if not self._start <= first < self._end:
            self._build(first, last)
        words = self._words[first - self._start : last + 1 - self._start]
        while last >= self._end:
            self._build(self._end, last)
            words += self._words[: last + 1 - self._start]
        return words

    def _enter_row(self, slot: int) -> None:
        """Move to a slot's row, and latch the row before it."""
        frames = self._fetcher.frames
        self._row = frames.row_at(slot)
        shown = frames.row_at(self._row.start - 1)
        self._latched = self._fetcher.dots(shown, shown.end - _REGISTER_SLOTS, shown.end)
        seg = 0
        for dots in self._latched:
            seg = seg << _SLOT_DOTS | _LEFTMOST_IN_BIT_0[dots]
        self._seg_and_com = seg | 1 << COM_SHIFT + shown.number

    def _build(self, first: int, now: int) -> None:
        """Build from the slot of tick `first`, as far along its row as is settled by tick `now`."""
        start = first // TICKS_PER_SLOT
        if not self._row.start <= start < self._row.end:
            self._enter_row(start)
        row = self._row
        # What is in the shift register already decides D for some slots to come.
        end = min(now // TICKS_PER_SLOT + 1 + _REGISTER_SLOTS, row.end)

        leaving = self._leaving(row, start, end)
        slots_m0 = max(self._m_rises(row) - start, 0)
        tops = [_TOP_BYTES_M0[dots] for dots in leaving[:slots_m0]]
        tops += [_TOP_BYTES_M1[dots] for dots in leaving[slots_m0:]]

        self._start, self._end = start * TICKS_PER_SLOT, end * TICKS_PER_SLOT
        packed = bytearray(self._seg_and_com.to_bytes(_WORD_BYTES, sys.byteorder))
        packed *= self._end - self._start
        packed[_TOP_BYTE::_WORD_BYTES] = b"".join(tops)
        self._words = array("Q", packed)
        if end == row.end:
            self._words[-1] |= CL1

    def _leaving(self, row: Row, start: int, end: int) -> bytes:
        """The dots pushed out on D in these slots: at first, those of the row before."""
        fetched = self._fetcher.dots(
            row, max(start - _REGISTER_SLOTS, row.start), end - _REGISTER_SLOTS
        )
        return self._latched[start - row.start : end - row.start] + fetched

    def _m_rises(self, row: Row) -> int:
        """The slot from which M is 1 for the rest of the row."""
        if self._waveform == "A":
            return (row.start + row.end) // 2
        flips = row.frame + (row.number > 0)
        return row.start if flips % 2 else row.end
