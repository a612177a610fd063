"""The outer blocks of an FST file, which tell what pywellen does not: its sizes and its times."""

import gzip
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from math import gcd
from pathlib import Path
from typing import BinaryIO, NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_FST_NAMES_SIZE, MAX_UNPACKED_SIZE, MIB, check_size

_HEADER, _BLACKOUTS, _WRAPPER = 0, 2, 254
_VALUE_CHANGES = (1, 5, 8)
_HIERARCHIES = (4, 6, 7)
_TIMES_READ = MIB


class Outline(NamedTuple):
    """Times are the file's own ticks. grid: what divides its steps, as far as they were read."""

    start: int
    end: int
    grid: int
    has_gaps: bool


@contextmanager
def _damage_reported(source: str) -> Iterator[None]:
    try:
        yield
    except (struct.error, EOFError, gzip.BadGzipFile, zlib.error):
        raise InputError(f"{source}: is a damaged, cut-off or unfinished FST file") from None


def _unpack(file: BinaryIO, layout: str) -> tuple[int, ...]:
    return struct.unpack(layout, file.read(struct.calcsize(layout)))


def unwrap(path: Path, source: str, target: Path) -> Path:
    """`path`; or `target`, unpacked there, if it is packed whole. pywellen would use memory."""
    with path.open("rb") as file, _damage_reported(source):
        if file.read(1) != bytes([_WRAPPER]):
            return path
        _, size = _unpack(file, ">QQ")
        check_size(source, "the unpacked file", size, MAX_UNPACKED_SIZE)
        with gzip.GzipFile(fileobj=file) as packed, target.open("wb") as unpacked:
            while piece := packed.read(min(MIB, size + 1 - unpacked.tell())):
                unpacked.write(piece)
            if unpacked.tell() != size:
                raise EOFError
    return target


def read_outline(path: Path, source: str) -> Outline:
    """Walk the blocks, so that a file which is cut off or too large is refused at once."""
    size = path.stat().st_size
    with path.open("rb") as file, _damage_reported(source):
        if file.read(9) != struct.pack(">BQ", _HEADER, 329):
            raise InputError(f"{source}: is not an FST file")
        start, end = _unpack(file, ">QQ")
        kinds = set()
        position = grid = times_read = 0
        while position < size:
            file.seek(position)
            kind, length = _unpack(file, ">BQ")
            position += 1 + length
            if length <= 8 or position > size:
                raise EOFError
            kinds.add(kind)
            if kind in _HIERARCHIES:
                check_size(source, "its list of names", _unpack(file, ">Q")[0], MAX_FST_NAMES_SIZE)
            elif kind in _VALUE_CHANGES and times_read < _TIMES_READ:
                table = _time_table(file, position, length)
                times_read += len(table)
                times = _varints(table)
                grid = gcd(grid, abs(next(times, start) - start), *times)
        if kinds.isdisjoint(_HIERARCHIES) or end < start:
            raise EOFError
    return Outline(start, end, grid, _BLACKOUTS in kinds)


def _time_table(file: BinaryIO, block_end: int, block_length: int) -> bytes:
    """The start of a block's times: the first, then each step."""
    file.seek(block_end - 24)
    size, packed_size, _ = _unpack(file, ">QQQ")
    if packed_size + 24 > block_length:
        raise EOFError
    file.seek(block_end - 24 - packed_size)
    table = file.read(min(packed_size, _TIMES_READ))
    return table if size == packed_size else zlib.decompressobj().decompress(table, _TIMES_READ)


def _varints(table: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in table:
        value |= (byte & 0x7F) << shift
        shift += 7
        if shift > 70:
            raise EOFError
        if byte < 0x80:
            yield value
            value = shift = 0
