"""Saleae does not document `.sal`. So only the layouts seen are read, and every sum is checked."""

import json
import math
import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from typing import IO, Any, NamedTuple

import numpy as np

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.common.recording import Channel

from ...archive import Archive
from ...file import File
from ...sampled import Flips, SampledRecording

_EXPORT = "in Logic, choose File, Export Raw Data, CSV"
_LARGEST_DESCRIPTION, _LARGEST_CHUNK = 16 * MIB, 16 * MIB
_MOST_CHANNELS = 64
_RUNS_A_BLOCK = 1 << 14
_LONGEST_RUN = 1 << 56
# Bit 6 of a run's first byte says that more follow, and bit 7 of each further one.
_RUN = re.compile(rb"[\x40-\x7f][\x80-\xff]{0,7}[\x00-\x7f]|.", re.DOTALL)


class _Chunk(NamedTuple):
    first: int
    end: int
    level: int
    runs: bytes


@lru_cache(4096)
def _length(run: bytes) -> int:
    value = run[0] & 0x3F
    for byte in run[1:]:
        value = value << 7 | byte & 0x7F
    return min(value + 1, _LONGEST_RUN)


class SaleaeRecording(SampledRecording):
    def __init__(self, file: File, sample_rate: int | None) -> None:
        super().__init__(file.source)
        self._archive = archive = Archive(file, "Saleae", "meta.json")
        stored = (re.fullmatch(r"digital-(0|[1-9][0-9]?)\.bin", name) for name in archive.members)
        nets = sorted((match[1] for match in stored if match), key=int)[:_MOST_CHANNELS]
        if not nets:
            raise archive.error(f"has no digital channels; for analogue ones, {_EXPORT}")
        archive.size_of([archive.members[f"digital-{net}.bin"] for net in nets])
        names = self._names()
        self.channels = [Channel(names.get(net) or f"Channel {net}", net) for net in nets]

        # Every channel has the same extent, and the quietest is the quickest to go through.
        quietest = min(nets, key=lambda net: archive.members[f"digital-{net}.bin"].file_size)
        first, end, self._stated_rate = None, 0, 0.0
        for chunk in self._chunks(quietest):
            first, end = chunk.first if first is None else first, chunk.end
        self._take_extent(sample_rate or round(self._stated_rate), first or 0, end)

    def _names(self) -> dict[str, str]:
        try:
            description = json.loads(self._archive.text("meta.json", _LARGEST_DESCRIPTION))
            rows: list[dict[str, Any]] = description["data"]["rowsSettings"]
            channels = [(row.get("channel") or row, row.get("name")) for row in rows]
            return {
                str(channel.get("deviceChannel", channel.get("index"))): name.strip()
                for channel, name in channels
                if channel.get("type") == "Digital" and isinstance(name, str)
            }
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            self.notes.append("The channels' names could not be read, so they go by number.")
            return {}

    def _flips(self, net: str) -> Flips:
        level, done = 0, None
        for chunk in self._chunks(net):
            lengths = np.fromiter(map(_length, _RUN.findall(chunk.runs)), np.int64)
            if lengths.sum(dtype=float) != chunk.end - chunk.first or done not in (
                None,
                chunk.first,
            ):
                raise self._unknown(net, "its runs do not add up")
            starts = chunk.first + np.cumsum(lengths) - lengths
            flips, done = starts[int(chunk.level == level) :], chunk.end
            level ^= len(flips) & 1
            while len(flips) > _RUNS_A_BLOCK:
                yield flips[:_RUNS_A_BLOCK].clip(self._first), int(flips[_RUNS_A_BLOCK])
                flips = flips[_RUNS_A_BLOCK:]
            yield flips.clip(self._first), done

    def _chunks(self, net: str) -> Iterator[_Chunk]:
        with self._archive.opened() as archive, archive.open(f"digital-{net}.bin") as file:
            mark, version, rate = self._fields(net, file, "<8sI5xd16x")
            if mark != b"<SALEAE>" or version not in (1, 2) or not math.isfinite(rate):
                raise self._unknown(net, f"it is of version {version}, not 1 or 2")
            self._stated_rate = rate
            for _ in range(2):
                if self._fields(net, file, "B") == (1,):
                    self._fields(net, file, "8x")
            for _ in range(self._fields(net, file, "<Q")[0]):
                yield self._chunk(net, file, version)

    def _chunk(self, net: str, file: IO[bytes], version: int) -> _Chunk:
        if version == 1:
            first, end, size = self._fields(net, file, "<2Q24xQ")
            runs = self._bytes(net, file, size)
            index = self._bytes(net, file, 20 * self._fields(net, file, "<Q")[0])
            level = int.from_bytes(index[16:20], "little") if index else -1
        else:
            first, end, level, size = self._fields(net, file, "<2QHQ")
            runs = self._bytes(net, file, size)
        if level not in (0, 1) or not first <= end < _LONGEST_RUN:
            raise self._unknown(net, "a chunk makes no sense")
        return _Chunk(first, end, level, runs)

    def _fields(self, net: str, file: IO[bytes], layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self._bytes(net, file, struct.calcsize(layout)))

    def _bytes(self, net: str, file: IO[bytes], size: int) -> bytes:
        if size <= self._archive.members[f"digital-{net}.bin"].file_size:
            check_size(self.source, f"a chunk of channel {net}", size, _LARGEST_CHUNK)
            if len(content := file.read(size)) == size:
                return content
        raise self._unknown(net, "it ends too soon")

    def _unknown(self, net: str, cause: str) -> InputError:
        return self._archive.error(
            f"channel {net} is damaged, or in a layout that cannot be read ({cause}); {_EXPORT}"
        )
