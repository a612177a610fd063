"""SDA and SCL to bytes, a block of changes at a time.

A long capture has millions of edges, so this works on arrays. `I2cTarget` is its counterpart for a
running host, which needs an answer on every bit.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hd44780_sim.common.events import I2cFields
from hd44780_sim.common.pins import UNKNOWN_SHIFT, Change
from hd44780_sim.common.recording import SCL, SDA, Recording, Tap
from hd44780_sim.common.units import NS
from hd44780_sim.wiring.serial.lines import find_i2c_lines

Array: TypeAlias = NDArray[np.int64]
_Block: TypeAlias = tuple[Array, Array]

# A PCF8574 ignores pulses up to this long. Microchip's expanders promise only half of it.
LONGEST_SPIKE = 100 * NS

_START, _STOP = 2, 3  # among the bits, 0 and 1
_CHANGES_A_BLOCK = 1 << 14
_CHANGES_STUDIED = 1200


class Batch(NamedTuple):
    """The bytes of one stretch of a capture."""

    start: int
    end: int
    traffic: list[I2cFields]


class Decoder:
    """What comes before the first start condition is skipped.

    messages: how many have ended. broken_count, first_broken: those of no whole number of bytes.
    half_period: of SCL, typically.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.messages = self.broken_count = self.half_period = 0
        self.first_broken: int | None = None
        self._word = -1
        # The message under way: its start, its address and its unfinished byte.
        self._open_times = self._open_symbols = np.zeros(0, np.int64)

    def batches(self, taps: list[Tap]) -> Iterator[Batch]:
        held = np.zeros((2, 0), np.int64)
        for times, words in self._the_right_way_round(_blocks(self._recording, taps)):
            start, end = int(times[0]), int(times[-1])
            if held.size:
                times, words = np.concatenate((held[0], times)), np.concatenate((held[1], words))
            if not self.half_period:
                self._measure(times, words)
            # The last edges may be the start of a spike, so they wait for the next block.
            gaps = np.flatnonzero(np.diff(times[-64:]) > self._spike()) + max(len(times) - 64, 0)
            cut = int(gaps[-1]) + 1 if gaps.size else len(times) - 1
            held = np.stack((times[cut:], words[cut:]))
            yield Batch(start, int(times[cut]), self._bytes(times[:cut], words[:cut]))
        yield Batch(end, end, self._bytes(*held))

    def _the_right_way_round(self, blocks: Iterator[_Block]) -> Iterator[_Block]:
        """The first block with traffic shows whether the two lines are each other's."""
        is_crossed = None
        for times, words in blocks:
            if is_crossed is None and len(words) > _CHANGES_STUDIED // 8:
                activity = [(0, word) for word in words[:_CHANGES_STUDIED].tolist()]
                lines = find_i2c_lines(activity, [SDA.bit_length() - 1, SCL.bit_length() - 1])
                is_crossed = lines is not None and 1 << lines["scl"] == SDA
                if is_crossed:
                    self._recording.notes.append(
                        "SDA and SCL are swapped: the clock is on the channel taken for SDA, so "
                        "they were read the other way round. If the backpack does not answer, its "
                        "wires are crossed; if it does, only the probes are."
                    )
            yield (
                times,
                (words & SDA != 0) * SCL | (words & SCL != 0) * SDA if is_crossed else words,
            )

    def _measure(self, times: Array, words: Array) -> None:
        pulses = np.diff(times[1:][np.flatnonzero(np.diff(words & SCL))][:4000])
        if pulses.size > 16:
            self.half_period = int(np.median(pulses))

    def _spike(self) -> int:
        """A pulse may be up to a sample shorter than it was recorded; a real bit is never one."""
        longest = LONGEST_SPIKE + max(self._recording.resolution() - 1, 0)
        return min(longest, self.half_period // 4)

    def _bytes(self, times: Array, words: Array) -> list[I2cFields]:
        if not times.size:
            return []
        before = int(words[0]) if self._word < 0 else self._word
        scl, sda = (self._without_spikes(times, words, before, line) for line in (SCL, SDA))
        self._word = SCL * int(scl[-1]) | SDA * int(sda[-1])
        is_mark = scl[1:] & scl[:-1] & (sda[1:] ^ sda[:-1])
        at = np.flatnonzero(is_mark | scl[1:] & ~scl[:-1])
        symbols = sda[1:][at] + 2 * is_mark[at].astype(np.int64)
        return self._frame(
            np.concatenate((self._open_times, times[at])),
            np.concatenate((self._open_symbols, symbols)),
        )

    def _without_spikes(
        self, times: Array, words: Array, before: int, line: int
    ) -> NDArray[np.bool_]:
        """One line's level before the first change, and after each."""
        levels: NDArray[np.bool_] = np.concatenate(([before & line != 0], words & line != 0))
        edges = np.flatnonzero(levels[1:] != levels[:-1])
        is_short = np.diff(times[edges]) <= self._spike()
        if is_short.any():
            kept = np.concatenate(([0], edges[np.append(~is_short, True)] + 1))
            levels = np.repeat(levels[kept], np.diff(kept, append=len(levels)))
        return levels

    def _frame(self, times: Array, symbols: Array) -> list[I2cFields]:
        old = len(self._open_symbols)
        marks = np.flatnonzero(symbols >= _START)
        lengths = np.diff(marks, append=len(symbols)) - 1
        is_start = symbols[marks] == _START
        self._count(times[marks[:-1]], lengths[:-1], is_start[:-1])
        starts, counts = marks[is_start], lengths[is_start] // 9
        firsts = np.cumsum(counts) - counts
        numbers = np.arange(counts.sum(), dtype=np.int64) - np.repeat(firsts, counts)
        acknowledges = np.repeat(starts, counts) + 9 * numbers + 9
        values = np.zeros(len(numbers), np.int64)
        for bit in range(8):
            values |= symbols[acknowledges - 1 - bit] << bit
        calls = values[np.arange(len(numbers)) - numbers]

        still_open = np.zeros(0, np.int64)
        if marks.size and is_start[-1]:
            start, rest = marks[-1], lengths[-1] % 9
            address = np.arange(start, start + 1 + 9 * (lengths[-1] >= 9))
            still_open = np.concatenate((address, np.arange(len(symbols) - rest, len(symbols))))
        self._open_times, self._open_symbols = times[still_open], symbols[still_open]

        new = acknowledges >= old
        bytes_or_none = values[new].astype(object)
        bytes_or_none[numbers[new] == 0] = None
        columns = (
            times[acknowledges[new]],
            calls[new] >> 1,
            bytes_or_none,
            calls[new] & 1 == 1,
            symbols[acknowledges[new]] == 0,
        )
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _count(self, times: Array, lengths: Array, is_start: NDArray[np.bool_]) -> None:
        """The clock rises once more for a stop or a repeated start."""
        is_message = is_start & (lengths > 1)
        broken = times[is_message & (lengths % 9 > 1)]
        self.messages += int(is_message.sum())
        self.broken_count += len(broken)
        if broken.size and self.first_broken is None:
            self.first_broken = int(broken[0])


def _blocks(recording: Recording, taps: list[Tap]) -> Iterator[_Block]:
    """Times and words. A reader that has arrays already gives them through `read_blocks`."""
    if read_blocks := getattr(recording, "read_blocks", None):
        yield from read_blocks(taps)
        return
    for changes in _chunks(recording.read(taps)):
        times, words = np.array(changes, np.int64).T
        yield times, words | words >> UNKNOWN_SHIFT  # a line that nothing holds low is pulled up


def _chunks(changes: Iterable[Change]) -> Iterator[list[Change]]:
    """One ends at a repeated word, since a live input may pause there."""
    chunk: list[Change] = []
    before = None
    for change in changes:
        chunk.append(change)
        if change[1] == before or len(chunk) == _CHANGES_A_BLOCK:
            yield chunk
            chunk = []
        before = change[1]
    yield from filter(None, [chunk])
