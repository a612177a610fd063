"""Inputs of any size for the benchmarks, all of them a host that writes text."""

import json
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy
from numpy.typing import NDArray

from hd44780_parts import find_module
from hd44780_sim.common.pins import RS, E
from hd44780_sim.common.units import MS, US
from hd44780_sim.simulation.bus_host import BusHost

CHANNELS = ("RS", "E", "D4", "D5", "D6", "D7")
_CHUNK_SAMPLES = 10**7


def busy_script(path: Path, count: int, width: int = 8) -> Path:
    """`count` bytes, each sent as soon as the datasheet allows."""
    writes = "".join(f"data {0x21 + index % 90:02X} then 37us\n" for index in range(count))
    path.write_text(f"bus {width}\ninit\n{writes}")
    return path


def _levels(count: int, pause: int) -> Iterator[tuple[int, int]]:
    """Microseconds and the levels of `CHANNELS`, for a start-up and then `count` bytes."""
    host = BusHost(find_module("16x2"), 4)
    changes = host.begin() + host.init()
    stretch = 0
    for index in range(count + 1):
        for time, pins in changes:
            stretch += 2  # so that a sample a microsecond catches every change
            yield (
                time // US + stretch,
                bool(pins & RS) | bool(pins & E) << 1 | (pins >> 4 & 15) << 2,
            )
        changes = host.write(1, 0x21 + index % 90, pause)


def sigrok_capture(path: Path, samples: int, megahertz: int) -> Path:
    """That many samples, with a byte every 10 ms."""
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(CHANNELS, 1))
    metadata = f"[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate={megahertz} MHz\n"
    times, levels = numpy.array(list(_levels(samples // megahertz // 10_000, 10 * MS))).T
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"{metadata}{probes}unitsize=1\n")
        for number, start in enumerate(range(0, samples, _CHUNK_SAMPLES), 1):
            end = min(start + _CHUNK_SAMPLES, samples)
            lengths = numpy.diff((times * megahertz).clip(start, end), append=end)
            archive.writestr(f"logic-1-{number}", levels.astype("u1").repeat(lengths).tobytes())
    return path


def vcd_capture(path: Path, count: int) -> Path:
    with path.open("w") as file:
        file.write("$timescale 1us $end\n")
        file.writelines(f"$var wire 1 {name} {name} $end\n" for name in CHANNELS)
        file.write("$enddefinitions $end\n")
        for time, levels in _levels(count, 100 * US):
            values = "".join(f"{levels >> bit & 1}{name}\n" for bit, name in enumerate(CHANNELS))
            file.write(f"#{time}\n{values}")
    return path


def csv_capture(path: Path, count: int, *, volts: bool = False) -> Path:
    with path.open("w") as file:
        file.write(f"Time [s],{','.join(CHANNELS)}\n")
        for time, levels in _levels(count, 100 * US):
            bits = f"{levels:06b}"[::-1]
            cells = [f"{4.9 * int(bit) + time % 7 / 100:.2f}" for bit in bits] if volts else bits
            file.write(f"{time / 1e6:.6f},{','.join(cells)}\n")
    return path


def _columns(count: int) -> Iterator[NDArray[numpy.uint8]]:
    """Each channel's samples at 1 MHz."""
    times, levels = numpy.array(list(_levels(count, 100 * US))).T
    samples = numpy.repeat(levels.astype(numpy.uint8), numpy.diff(times, append=times[-1] + 1))
    return ((samples >> bit & 1).astype(numpy.uint8) for bit in range(len(CHANNELS)))


def dsview_capture(path: Path, count: int) -> Path:
    columns = [numpy.packbits(each, bitorder="little").tobytes() for each in _columns(count)]
    probes = "".join(f"probe{number} = {name}\n" for number, name in enumerate(CHANNELS))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        total = f"total samples = {8 * len(columns[0])}"
        archive.writestr("header", f"[header]\n{total}\nsamplerate = 1 MHz\n{probes}")
        for number, column in enumerate(columns):
            archive.writestr(f"L-{number}/0", column)
    return path


def saleae_capture(path: Path, count: int) -> Path:
    def chunk(first: int, levels: NDArray[numpy.uint8]) -> bytes:
        """Every run is written in three bytes."""
        values = numpy.diff(numpy.flatnonzero(numpy.diff(levels, prepend=2, append=2))) - 1
        parts = 0x40 | values >> 14, 0x80 | values >> 7 & 0x7F, values & 0x7F
        runs = numpy.stack(parts, axis=1).astype(numpy.uint8).tobytes()
        return struct.pack("<2QHQ", first, first + len(levels), levels[0], len(runs)) + runs

    rows = [{"index": at, "type": "Digital", "name": name} for at, name in enumerate(CHANNELS)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("meta.json", json.dumps({"data": {"rowsSettings": rows}}))
        for number, column in enumerate(_columns(count)):
            chunks = [chunk(at, column[at : at + 2**19]) for at in range(0, len(column), 2**19)]
            header = struct.pack("<8sI5xd18xQ", b"<SALEAE>", 2, 1e6, len(chunks))
            archive.writestr(f"digital-{number}.bin", header + b"".join(chunks))
    return path


def i2c_table(path: Path, count: int) -> Path:
    with path.open("w") as file:
        file.write("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n")
        for packet, (time, levels) in enumerate(_levels(count, 100 * US)):
            port = levels >> 2 << 4 | 8 | (levels & 2) << 1 | levels & 1
            file.write(f"{(time + 200 * packet) / 1e6:.6f},{packet},0x27,{port:#04x},Write,ACK\n")
    return path


def i2c_capture(path: Path, seconds: int) -> Path:
    """A `.sr` at 1 MHz of a backpack at 100 kHz that never rests: a message for each port byte."""

    def message(port: int) -> bytes:
        """Five samples a half bit, with SDA in bit 0 and SCL in bit 1."""
        bits = f"{0x27 << 1:08b}0{port:08b}0"
        halves = [3, 2, *(int(bit) | clock for bit in bits for clock in (0, 2)), 0, 2]
        return bytes(half for half in halves for _ in range(5))

    messages = [message(port) for port in range(256)]

    def nibbles(rs: int, *values: int) -> bytes:
        return b"".join(messages[value << 4 | 8 | e | rs] for value in values for e in (0, 4, 0))

    samples = bytearray()
    for values in ([3], [3], [3], [2], [2, 8], [0, 12], [0, 1], [0, 6]):
        samples += b"\3" * 5000 + nibbles(0, *values)
    count = 0
    while len(samples) < seconds * 10**6:
        samples += nibbles(0, 8 | count % 2 * 4, 0)
        for letter in f"Reading {count:8}".encode():
            samples += nibbles(1, *divmod(letter, 16))
        count += 1
    metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=2\nsamplerate=1 MHz\n"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"{metadata}probe1=SDA\nprobe2=SCL\nunitsize=1\n")
        for number, start in enumerate(range(0, len(samples), 1 << 22), 1):
            archive.writestr(f"logic-1-{number}", samples[start : start + (1 << 22)])
    return path
