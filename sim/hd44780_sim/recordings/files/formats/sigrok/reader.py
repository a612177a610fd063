"""A `.sr` has its logic channels as the bits of one word, and each analogue one as floats."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import Channel, Tap

from ...archive import Archive
from ...file import File
from ...sampled import Block, PackedSamples, SampledRecording, masks_by_net

_BLOCK = 1 << 18
_MAX_SAMPLE_SIZE = 64
_FLOAT = np.dtype("<f4")


class SigrokRecording(SampledRecording):
    """Version 1 or 2. A logic channel's net is its bit, and an analogue one's its members' name."""

    def __init__(self, file: File, sample_rate: int | None) -> None:
        super().__init__(file.source)
        self._archive = archive = Archive(file, "sigrok", "metadata")
        device = self._device()
        name = device.get("capturefile", "")
        whole = archive.members.get(name)
        self._logic = [whole] if whole else archive.numbered(f"{name}-", 1)
        self._sample_size = self._stated_sample_size(device.get("unitsize", "1"))
        samples, spare = divmod(archive.size_of(self._logic), self._sample_size)
        if spare:
            raise archive.error("is cut off within a sample")
        self.channels = self._probes(device) if samples else []
        samples = self._add_analogue_channels(device, samples)
        rate = sample_rate or archive.stated_rate(device.get("samplerate", "none"))
        self._take_extent(rate, 0, samples)

    def read_blocks(self, taps: Sequence[Tap]) -> Iterator[Block]:
        logic = [tap for tap in taps if tap.net not in self._analogue]
        masks = masks_by_net([tap for tap in taps if tap.net in self._analogue])
        count = _BLOCK // self._sample_size
        blocks = self._archive.blocks(self._logic, count * self._sample_size)
        floats = {
            mask: self._archive.blocks(self._analogue[net], count * _FLOAT.itemsize)
            for net, mask in masks.items()
        }
        packed = PackedSamples(logic, self._sample_size)
        for done in range(0, self._end, count):
            self._done, length = done, min(count, self._end - done)
            raw = np.frombuffer(next(blocks, b""), np.uint8)
            if len(raw) < length * self._sample_size * bool(logic):
                raise self._archive.error("is damaged: it holds fewer samples than its index says")
            samples = np.arange(length, dtype=np.int64) if masks else packed.changed(raw)
            words = packed.words(raw, samples)
            times = self._times(done + samples)
            if masks:
                volts = {mask: _volts(next(each)) for mask, each in floats.items()}
                times, words = self.comparators.changes(times, words, volts)
            yield times, words
        self._done = self._end
        yield self._times(np.array([self._end])), words[-1:]

    def _device(self) -> dict[str, str]:
        archive = self._archive
        version = archive.text("version").strip() if "version" in archive.members else "1"
        if version not in ("1", "2"):
            raise archive.error(f"is of version {quoted(version)}; only 1 and 2 can be read")
        sections = archive.sections("metadata")
        devices = [each for each in sections if "capturefile" in each]
        devices = devices or [each for each in sections if "total analog" in each]
        if not devices:
            raise archive.error("has no logic channels, nor analogue ones")
        if len(devices) > 1:
            self.notes.append(f"The file holds {len(devices)} devices; only the first was read.")
        return devices[0]

    def _stated_sample_size(self, text: str) -> int:
        if not re.fullmatch("[0-9]{1,2}", text) or not 1 <= int(text) <= _MAX_SAMPLE_SIZE:
            cause = f"its unitsize is {quoted(text)}, not 1 to {_MAX_SAMPLE_SIZE} bytes"
            raise self._archive.error(cause)
        return int(text)

    def _probes(self, device: dict[str, str]) -> list[Channel]:
        bits = range(8 * self._sample_size)
        # A probe that was switched off keeps its bit and has no name.
        names = {bit: device[f"probe{bit + 1}"] for bit in bits if f"probe{bit + 1}" in device}
        names = names or {bit: f"D{bit}" for bit in bits}
        return [Channel(_unescaped(name) or f"D{bit}", str(bit)) for bit, name in names.items()]

    def _add_analogue_channels(self, device: dict[str, str], samples: int) -> int:
        """Those with as many samples as the first channel, which is given back."""
        self._analogue = {}
        for key, name in device.items():
            if number := re.fullmatch("analog([0-9]{1,3})", key):
                net = f"analog-1-{number[1]}"
                chunks = self._archive.numbered(f"{net}-", 1)
                size = self._archive.size_of(chunks)
                samples = samples or size // _FLOAT.itemsize
                is_twin = any(each.name == _unescaped(name) for each in self.channels)
                if size == samples * _FLOAT.itemsize > 0 and not is_twin:
                    self._analogue[net] = chunks
                    self.channels.append(Channel(_unescaped(name) or key, net))
        if self._analogue:
            from ...volts import Comparators

            self.comparators = Comparators()
        return samples


def _volts(block: bytes) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):
        volts = np.frombuffer(block, _FLOAT).astype(np.float64)
    volts[~np.isfinite(volts)] = 0
    return volts


def _unescaped(name: str) -> str:
    return name.replace("\\s", " ").strip()
