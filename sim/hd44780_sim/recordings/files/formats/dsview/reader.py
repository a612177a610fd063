"""Channel n of a `.dsl` is the members `L-n/0`, `L-n/1` and so on, lowest bit first."""

import re

import numpy as np

from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import Channel

from ...archive import Archive
from ...file import File
from ...sampled import Flips, SampledRecording

_BLOCK = 1 << 15
_EXPORT = "export it from DSView as CSV"


class DsviewRecording(SampledRecording):
    def __init__(self, file: File, sample_rate: int | None) -> None:
        super().__init__(file.source)
        self._archive = archive = Archive(file, "DSView", "header")
        header = {key: text for each in archive.sections("header") for key, text in each.items()}
        stored = {match[1] for name in archive.members if (match := re.match(r"L-(\d\d?)/", name))}
        if header.get("device mode", "0") != "0" or not stored:
            raise archive.error(f"has no logic channels in a layout that can be read; {_EXPORT}")
        count = header.get("total samples", "none")
        if not re.fullmatch("[0-9]{1,18}", count):
            raise archive.error(f"its count of samples is {quoted(count)}")
        self._chunks = {net: archive.numbered(f"L-{net}/", 0) for net in sorted(stored, key=int)}
        self.channels = [Channel(header.get(f"probe{net}") or net, net) for net in self._chunks]
        archive.size_of([chunk for chunks in self._chunks.values() for chunk in chunks])
        held = 8 * min(map(archive.size_of, self._chunks.values()))
        if held < int(count) - 64:  # it stores whole words
            raise archive.error(f"is cut off: it holds {held:,} of its {int(count):,} samples")
        rate = sample_rate or archive.stated_rate(header.get("samplerate", "none"))
        self._take_extent(rate, 0, min(held, int(count)))

    def _flips(self, net: str) -> Flips:
        done, level = 0, 0
        for block in self._archive.blocks(self._chunks[net], _BLOCK):
            raw = np.frombuffer(block, np.uint8)
            carried = np.concatenate((np.array([level], np.uint8), raw[:-1] >> 7))
            flipped = (raw ^ (raw << 1 | carried)).astype(np.uint8, copy=False)
            busy = np.flatnonzero(flipped)
            bits = np.flatnonzero(np.unpackbits(flipped[busy], bitorder="little"))
            samples = done + 8 * busy[bits >> 3] + (bits & 7)
            done, level = done + 8 * len(raw), block[-1] >> 7
            yield samples, done
