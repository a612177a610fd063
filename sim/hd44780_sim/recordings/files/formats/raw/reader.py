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
        packed, done, end = PackedSamples(taps, 1), 0, list[Block]()
        for piece in self._file.pieces():
            if piece:
                raw = np.frombuffer(piece, np.uint8)
                samples = np.append(packed.changed(raw), len(raw) - 1)  # time passes in a rest too
                times, words = self._times(done + samples), packed.words(raw, samples)
                done, end = done + len(raw), [(times[-1:], words[-1:])]
            yield from [(times, words)] if piece else end
            if done * SECOND // self._rate > self._file.longest:
                raise self._file.too_long()
