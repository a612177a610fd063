"""What recordings at a known sample rate share, since they are read as arrays."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_SAMPLE_RATE, MAX_TIME, too_long
from hd44780_sim.common.pins import Change
from hd44780_sim.common.recording import Channel, Tap, sample_period
from hd44780_sim.common.units import SECOND, format_frequency

Array: TypeAlias = NDArray[np.int64]
Block: TypeAlias = tuple[Array, Array]  # times, and the word from each on
# The samples at which one channel flips, from a start at 0; and up to where that is all of them.
Flips: TypeAlias = Iterator[tuple[Array, int]]


def changes_in(blocks: Iterator[Block]) -> Iterator[Change]:
    return chain.from_iterable(zip(t.tolist(), words.tolist(), strict=True) for t, words in blocks)


class SampledRecording:
    """A subclass gives `read_blocks`, or `_flips` if each channel is stored apart."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.notes: list[str] = []
        self.channels: list[Channel] = []
        self._rate = 1
        self._first = self._done = self._end = 0

    def _take_extent(self, rate: int, first: int, end: int) -> None:
        if not 1 <= rate <= MAX_SAMPLE_RATE:
            most = format_frequency(MAX_SAMPLE_RATE)
            raise InputError(f"{self.source}: its sample rate is not between 1 Hz and {most}")
        if end <= first:
            raise InputError(f"{self.source}: holds no samples")
        if end * SECOND // rate > MAX_TIME:
            raise too_long(self.source)
        self._rate, self._first, self._done, self._end = rate, first, first, end

    def resolution(self) -> int:
        return sample_period(self._rate)

    def progress(self) -> float:
        return (self._done - self._first) / (self._end - self._first)

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        return changes_in(self.read_blocks(taps))

    def read_blocks(self, taps: Sequence[Tap]) -> Iterator[Block]:
        """What `read` gives, as arrays."""
        masks = masks_by_net(taps)
        streams = {net: self._flips(net) for net in masks}
        held = {net: np.zeros(0, np.int64) for net in masks}
        known = dict.fromkeys(masks, self._first)
        word, self._done = 0, self._first
        while self._done < self._end:
            for net, stream in streams.items():
                while known[net] <= self._done:
                    more, known[net] = next(stream, (held[net][:0], self._end))
                    held[net] = np.concatenate((held[net], more))
            until = min([*known.values(), self._end])
            samples, flipped = [np.array([self._done], np.int64)], [np.array([word], np.int64)]
            for net, mask in masks.items():
                due, held[net] = np.split(held[net], [np.searchsorted(held[net], until)])
                samples.append(due)
                flipped.append(np.full(len(due), mask, np.int64))
            every = np.concatenate(samples)
            order = np.argsort(every, kind="stable")
            words = np.bitwise_xor.accumulate(np.concatenate(flipped)[order])
            is_last = np.diff(every[order], append=until) != 0
            word, self._done = int(words[-1]), until
            yield self._times(every[order][is_last]), words[is_last]
        yield self._times(np.array([self._end])), np.array([word], np.int64)

    def _flips(self, net: str) -> Flips:
        raise NotImplementedError

    def _times(self, samples: Array) -> Array:
        """In pieces, because a sample's number times a second does not fit in 64 bits."""
        rate, samples = self._rate, samples.astype(np.int64, copy=False)
        period, spare = divmod(SECOND, rate)
        if not spare:
            return samples * period
        seconds, rest = samples // rate, samples % rate
        part = rest.astype(np.int64 if rate < 1 << 31 else object) * spare // rate
        return np.asarray(seconds * SECOND + rest * period + part, np.int64)


class PackedSamples:
    """Samples of `size` bytes, whose nets are the numbers of their bits."""

    def __init__(self, taps: Sequence[Tap], size: int) -> None:
        self._size = size
        self._tapped = sum({1 << int(tap.net) for tap in taps}).to_bytes(size, "little")
        # For each byte of a sample that is tapped: its part of the word, by its value.
        self._tables = {int(tap.net) // 8: np.zeros(256, np.int64) for tap in taps}
        for tap in taps:
            byte, bit = divmod(int(tap.net), 8)
            self._tables[byte] |= (np.arange(256, dtype=np.int64) >> bit & 1) * tap.pins

    def changed(self, raw: NDArray[np.uint8]) -> Array:
        """The first sample, and each in which a tapped bit has changed."""
        size = self._size
        kept = raw & np.frombuffer(self._tapped * (len(raw) // size), np.uint8)
        changed = np.flatnonzero(kept[size:] != kept[:-size])
        if size > 1:  # several bytes of one sample may have changed
            changed //= size
            changed = changed[np.diff(changed, prepend=-1) != 0]
        return np.concatenate(([0], changed + 1))

    def words(self, raw: NDArray[np.uint8], samples: Array) -> Array:
        words = np.zeros(len(samples), np.int64)
        for byte, table in self._tables.items():
            words |= table.take(raw[byte :: self._size].take(samples))
        return words


def masks_by_net(taps: Sequence[Tap]) -> dict[str, int]:
    """For nets of one bit: the bits of the word that each feeds."""
    masks: dict[str, int] = {}
    for tap in taps:
        masks[tap.net] = masks.get(tap.net, 0) | tap.pins
    return masks
