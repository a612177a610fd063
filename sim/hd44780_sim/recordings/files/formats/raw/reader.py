"""Its channels are D0 to D7, from the lowest bit."""

from collections.abc import Iterator, Sequence

import numpy as np

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.recording import Channel, Tap
from hd44780_sim.common.units import SECOND

from ...file import File
from ...sampled import Block, PackedSamples, SampledRecording


class RawRecording(SampledRecording):
    def __init__(self, file: File, sample_rate: int | None) -> None:
        super().__init__(file.source)
        if not sample_rate:
            raise InputError(f"{file.source}: raw samples need a rate, as in --sample-rate 1MHz")
        self._file = file
        self.channels = [Channel(f"D{bit}", str(bit)) for bit in range(8)]
        self._take_extent(sample_rate, 0, file.size or 1)  # a pipe's size is not known

    def progress(self) -> float:
        return self._file.progress()

    def read_blocks(self, taps: Sequence[Tap]) -> Iterator[Block]:
        packed, done = PackedSamples(taps, 1), 0
        for piece in filter(None, self._file.pieces()):
            raw = np.frombuffer(piece, np.uint8)
            samples = packed.changed(raw)
            words = packed.words(raw, samples)
            # The word is repeated at the last sample, so that time passes while the lines rest.
            yield self._times(done + np.append(samples, len(raw) - 1)), np.append(words, words[-1])
            done += len(raw)
            if done * SECOND // self._rate > self._file.longest:
                raise self._file.too_long()
