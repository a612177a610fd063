"""A run's pins as VCD text, made a block of clocks at a time.

pyvcd takes a call for each change, and the scan alone makes a million changes a second.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...common.events import Clocked, PinsChanged
from ...common.pins import (
    BUS_OUTPUTS,
    DARK,
    DB,
    DRIVEN_SHIFT,
    E2,
    RS,
    RW,
    SCAN_OUTPUTS,
    UNKNOWN_SHIFT,
    E,
)
from ...common.units import NS, SECOND, format_time

if TYPE_CHECKING:
    from ...simulation import Simulation

# The scan makes about 8 MB of text a second, whatever the host does.
MOST_SCAN_SECONDS = 60

_BLOCK_ROWS = 1 << 15
_LATEST_ORIGIN = NS << 62
_LEVELS = np.frombuffer(b"01xz", np.uint8)
_ALL_UNKNOWN = (DB | RS | RW | E | E2) << UNKNOWN_SHIFT

Words = NDArray[np.int64]
Text = NDArray[np.uint8]  # a row for each line


class _Signal(NamedTuple):
    """Some bits of one column of words. `code` stands for it in the file."""

    code: str
    column: int
    mask: int

    def changes(self, planes: list[Words], moved: Words) -> tuple[Words, Text]:
        """The rows in which it changes, and a line for each. `planes` index `_LEVELS`."""
        rows = np.flatnonzero(moved & self.mask != 0)
        bits = np.arange(self.mask.bit_length())[::-1][: self.mask.bit_count()]
        levels = sum((plane[rows, None] >> bits & 1) << at for at, plane in enumerate(planes))
        line = np.frombuffer(self.line("0"), np.uint8)
        text = np.tile(line, (len(rows), 1))
        text[:, len(bits) > 1 :][:, : len(bits)] = _LEVELS.take(levels)
        return rows, text

    def line(self, level: str) -> bytes:
        """With every bit at that level."""
        width = self.mask.bit_count()
        return (
            f"b{level * width} {self.code}\n" if width > 1 else f"{level}{self.code}\n"
        ).encode()


def _host_planes(pins: Words) -> list[Words]:
    """The host's side of the lines. It lets go of DB to read."""
    released = np.where(pins & RW, DB & ~(pins >> DRIVEN_SHIFT), 0)
    unknown = pins >> UNKNOWN_SHIFT
    return [(pins ^ DARK) & ~unknown | released, unknown | released]


def _stamp_lines(stamps: Words) -> Text:
    """Rising times. The shorter ones are padded with NULs."""
    width = len(str(stamps[-1]))
    text = np.empty((width + 2, len(stamps)), np.uint8)
    text[0], text[-1] = ord("#"), ord("\n")
    left = stamps
    for place in range(width):
        tens = left // 10
        text[width - place] = left - 10 * tens + ord("0")
        if place:
            text[width - place, : stamps.searchsorted(10**place)] = 0
        left = tens
    return text.T


def _interleaved(parts: list[tuple[Words, Text]], rows: int) -> bytes:
    """All the lines, in the order of their rows."""
    lengths = np.zeros(rows, np.int64)
    for where, text in parts:
        lengths[where] += text.shape[1]
    starts = lengths.cumsum() - lengths
    whole = np.empty(lengths.sum(), np.uint8)
    for where, text in parts:
        if len(where):
            sliding_window_view(whole, text.shape[1], writeable=True)[starts[where]] = text
            starts[where] += text.shape[1]
    return whole.tobytes().replace(b"\0", b"")


class Waveform:
    """Listens to a simulation until it is closed. Times are whole nanoseconds.

    Each clock and each change of the host's pins is a row of words. The first column is the host's
    pins, and each controller adds its bus and its scan.
    """

    def __init__(self, simulation: Simulation, write: Callable[[bytes], object]) -> None:
        self._simulation, self._write = simulation, write
        self._signals: list[_Signal] = []
        self._write_header()
        self._chips = [(engine, array("H"), array("Q")) for engine in simulation.engines]
        self._events: list[int] = []  # three numbers each: its rows, the last one's time, the pins
        self._rows = 0
        self._pins = _ALL_UNKNOWN
        self._last_words: dict[tuple[int, int], int] = {}  # by column and plane
        self._origin: int | None = None  # rows' times count from it, so as to fit in 64 bits
        self._stamp = -1
        self._clocks_left = MOST_SCAN_SECONDS * simulation.clock_hz
        simulation.events.subscribe(Clocked, self._hear_clocks)
        simulation.events.subscribe(PinsChanged, self._hear_pins)

    def close(self) -> None:
        self._simulation.events.unsubscribe(Clocked, self._hear_clocks)
        self._simulation.events.unsubscribe(PinsChanged, self._hear_pins)
        self._write_rows()
        self._write_stamp()

    @property
    def notes(self) -> list[str]:
        """What a reader of the file should know."""
        notes = []
        if (origin := self._origin or 0) < 0:
            shift = format_time(-origin)
            notes.append(f"VCD has no negative times, so all are {shift} later in the waveforms.")
        elif origin >= _LATEST_ORIGIN:
            notes.append("The input's times are too large for VCD, so the waveforms start at zero.")
        if self._clocks_left <= 0:
            notes.append(f"After {MOST_SCAN_SECONDS} s the waveforms have the host's pins only.")
        return notes

    def _write_header(self) -> None:
        is_pair = len(self._simulation.engines) > 1
        enables = {"e1": E, "e2": E2} if is_pair else {"e": E}
        scopes = {"host": [{**enables, "rs": RS, "rw": RW, "db_i": DB, "backlight": DARK}]}
        for chip in ["chip1", "chip2"] if is_pair else ["chip"]:
            scopes[chip] = [BUS_OUTPUTS, SCAN_OUTPUTS]
        lines, columns = ["$timescale 1 ns", "$version hd44780-core"], count()
        for scope, words in scopes.items():
            lines.append(f"$scope module {scope}")
            for masks, column in zip(words, columns, strict=False):
                for name, mask in masks.items():
                    code, width = chr(ord("A") + len(self._signals)), mask.bit_count()
                    label = name if width == 1 else f"{name} [{width - 1}:0]"
                    lines.append(f"$var wire {width} {code} {label}")
                    self._signals.append(_Signal(code, column, mask))
            lines.append("$upscope")
        self._write("".join(f"{line} $end\n" for line in [*lines, "$enddefinitions"]).encode())

    def _hear_pins(self, change: PinsChanged) -> None:
        time, self._pins = change
        for engine, bus, scan in self._chips:
            bus.append(engine.bus())
            scan.append(scan[-1] if scan else engine.scan())
        self._add_rows(1, time)

    def _hear_clocks(self, clocked: Clocked) -> None:
        for (_, bus, scan), samples in zip(self._chips, clocked.controllers, strict=True):
            bus += samples.bus
            scan += samples.scan
        self._add_rows(len(samples.bus), self._simulation.edge_time(self._simulation.clocks))
        self._clocks_left -= len(samples.bus)
        if self._clocks_left <= 0:
            self._simulation.events.unsubscribe(Clocked, self._hear_clocks)
            self._write_rows()
            self._write(b"".join(signal.line("x") for signal in self._signals if signal.column))
            self._signals = [signal for signal in self._signals if not signal.column]
            self._chips = []

    def _add_rows(self, rows: int, time: int) -> None:
        if self._origin is None:
            self._origin = time if time < 0 else time - time % NS
        self._events += rows, time - self._origin, self._pins
        self._rows += rows
        if self._rows >= _BLOCK_ROWS:
            self._write_rows()

    def _write_rows(self) -> None:
        if not self._rows:
            return
        lengths, last_times, pins = np.array(self._events).reshape(-1, 3).T
        columns = [[plane.repeat(lengths) for plane in _host_planes(pins)]]
        for _, *outputs in self._chips:
            for words in outputs:
                columns.append([np.array(words, np.int64)])
                del words[:]
        moved = [self._moved(*each) for each in enumerate(columns)]
        parts = [each.changes(columns[each.column], moved[each.column]) for each in self._signals]

        clocks_to_go = lengths.cumsum().repeat(lengths) - np.arange(1, self._rows + 1)
        period = SECOND / self._simulation.clock_hz
        times = last_times.repeat(lengths) - (clocks_to_go * period).astype(np.int64)
        has_lines = np.zeros(self._rows, bool)
        for rows, _ in parts:
            has_lines[rows] = True
        rows = np.flatnonzero(has_lines)
        # A chip that is hurried to keep up with a recorded one has clocks that take no time.
        stamps = np.maximum.accumulate(np.append(self._stamp, self._in_ns(times[rows])))
        if len(new := np.flatnonzero(np.diff(stamps))):
            parts.insert(0, (rows[new], _stamp_lines(stamps[1:][new])))
        self._write(_interleaved(parts, self._rows))
        self._stamp, self._events, self._rows = int(stamps[-1]), [], 0

    def _moved(self, column: int, planes: list[Words]) -> Words:
        """The bits of each row that differ from the row before."""
        moved = np.zeros(self._rows, np.int64)
        for at, plane in enumerate(planes):
            moved |= plane ^ np.append(self._last_words.get((column, at), ~plane[0]), plane[:-1])
            self._last_words[column, at] = plane[-1]
        return moved

    def _in_ns(self, times: Words) -> Words:
        origin = self._origin or 0
        return (times + NS // 2) // NS + (origin // NS if 0 < origin < _LATEST_ORIGIN else 0)

    def _write_stamp(self) -> None:
        """The end of the run, though nothing changes there."""
        if (
            stamp := self._in_ns(np.array(self._simulation.time - (self._origin or 0)))
        ) > self._stamp:
            self._write(b"#%d\n" % stamp)
