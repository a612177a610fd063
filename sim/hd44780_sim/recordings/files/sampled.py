"""What recordings at a known sample rate share, since they are read as arrays."""

from collections.abc import Iterator, Sequence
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
        for times, words in self.read_blocks(taps):
            yield from zip(times.tolist(), words.tolist(), strict=True)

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
            samples, flipped = [np.array([self._done])], [np.array([word])]
            for net, mask in masks.items():
                due, held[net] = np.split(held[net], [np.searchsorted(held[net], until)])
                samples.append(due)
                flipped.append(np.full(len(due), mask))
            every = np.concatenate(samples)
            order = np.argsort(every, kind="stable")
            words = np.bitwise_xor.accumulate(np.concatenate(flipped)[order])
            is_last = np.diff(every[order], append=until) != 0
            word, self._done = int(words[-1]), until
            yield self._times(every[order][is_last]), words[is_last]
        yield self._times(np.array([self._end])), np.array([word])

    def _flips(self, net: str) -> Flips:
        raise NotImplementedError

    def _times(self, samples: Array) -> Array:
        """In pieces, because a sample's number times a second does not fit in 64 bits."""
        rate = self._rate
        period, spare = divmod(SECOND, rate)
        if not spare:
            return samples * period
        seconds, rest = samples // rate, samples % rate
        part = rest.astype(np.int64 if rate < 1 << 31 else object) * spare // rate
        return np.asarray(seconds * SECOND + rest * period + part, np.int64)


def masks_by_net(taps: Sequence[Tap]) -> dict[str, int]:
    """For nets of one bit: the bits of the word that each feeds."""
    masks: dict[str, int] = {}
    for tap in taps:
        masks[tap.net] = masks.get(tap.net, 0) | tap.pins
    return masks
