"""Three layouts: a row for each frame, for each data byte, or for each frame as a sentence."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from hd44780_sim.adapters.adapter import all_adapters
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import I2cFields
from hd44780_sim.common.pins import Change
from hd44780_sim.common.recording import Channel, Tap
from hd44780_sim.common.units import SECOND

from ...file import File
from ...text import lines_of
from ..csv.cells import DELIMITERS, TIME_UNITS, is_value, parse_stamp
from ..csv.preamble import header_words
from .numbers import is_decimal, parse_byte

_ROWS_A_STRETCH = 2000
_MOST_TITLE_LINES = 100
_SENTENCE = re.compile(r"(?:Setup (Write|Read) to \[(.+)\]|(.+)) \+ (ACK|NAK|Missing.*)")
# The usual word in each column's header.
_COLUMNS = ("time", "duration", "packet", "address", "data", "read", "ack", "result")


class _Row(NamedTuple):
    """Its cells, by `_COLUMNS`."""

    line: int
    time: str
    duration: str
    packet: str
    address: str
    data: str
    read: str
    ack: str
    result: str


class I2cTable:
    def __init__(self, file: File, sample_rate: int | None) -> None:
        self.source = file.source
        self.notes: list[str] = []
        self.channels: list[Channel] = []
        self._file = file
        self.progress = file.progress
        self._unit = SECOND
        self._rows = self._read_rows()
        self._sample = sample = list(islice(self._rows, _ROWS_A_STRETCH))
        self._decimal = is_decimal(cell for row in sample for cell in (row.address, row.data))
        self._has_wide_addresses = False
        self._longest_pause = 0  # between two bytes of one message, if nothing else tells
        if not sample:
            raise InputError(f"{file.source}: the analyser's table has no rows")
        if not sample[0].duration:
            self._study_older_layout()

    def resolution(self) -> int:
        return 0

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        raise NotImplementedError("it has no channels")

    def i2c_stretches(self) -> Iterator[tuple[int, int, list[I2cFields]]]:
        traffic = self._traffic()
        while stretch := list(islice(traffic, _ROWS_A_STRETCH)):
            yield stretch[0][0] - 1, stretch[-1][0], stretch

    def _read_rows(self) -> Iterator[_Row]:
        lines = lines_of(self._file)
        for _, line in islice(lines, _MOST_TITLE_LINES):
            delimiter = max(DELIMITERS[:-1], key=line.count)
            names = [header_words(name) for name in line.split(delimiter)]
            places = [next((at for at, n in enumerate(names) if c in n), None) for c in _COLUMNS]
            if places[0] is not None and (places[3] is not None or places[-1] is not None):
                break
        else:
            raise InputError(f"{self.source}: the analyser's table has no header")
        self._unit = next((TIME_UNITS[w] for w in names[places[0]] if w in TIME_UNITS), SECOND)
        for number, line in lines:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:
                cells = []
            row = _Row(
                number, *("" if at is None else "".join(cells[at : at + 1]) for at in places)
            )
            if sentence := _SENTENCE.fullmatch(row.result.strip()):
                read, address, data, ack = (part or "" for part in sentence.groups())
                row = row._replace(read=read, address=address, data=data, ack=ack)
            is_heading = not is_value(row.time.strip()) and "time" in row.time.lower()
            if (row.address or row.data) and row.ack and not is_heading:
                yield row

    def _study_older_layout(self) -> None:
        calls = {
            (self._byte(row, row.address), _is_true(row.read))
            for row in self._sample
            if row.address
        }
        known = {address for adapter in all_adapters() for address in adapter.addresses}
        if all(address & 1 == is_read for address, is_read in calls):
            is_too_high = any(address > 0x7F for address, _ in calls)
            if is_too_high or not known.intersection(address for address, _ in calls):
                self._has_wide_addresses = True
                self.notes.append("The table's addresses were taken to include the R/W bit.")
        if len({row.packet for row in self._sample}) == 1:
            times = [self._time(row) for row in self._sample]
            self._longest_pause = 8 * min((b - a for a, b in pairwise(times)), default=0) // 5

    def _traffic(self) -> Iterator[I2cFields]:
        now, call, packet = None, None, ""
        for row in chain(self._sample, self._rows):
            time, is_acknowledged = self._time(row), _is_true(row.ack)
            if now is not None and time < now:
                raise InputError(f"{self.source}:{row.line}: time goes back here")
            if row.address:
                address = self._byte(row, row.address) >> self._has_wide_addresses
                called = address, _is_true(row.read)
                has_paused = now is not None and time - now > self._longest_pause > 0
                if not row.data or called != call or row.packet != packet or has_paused:
                    yield time, address, None, called[1], is_acknowledged or bool(row.data)
                call, packet = called, row.packet
            if row.data and call:
                yield time, call[0], self._byte(row, row.data), call[1], is_acknowledged
            now = time

    def _time(self, row: _Row) -> int:
        """The acknowledge ends a frame. Without a duration, every time is a byte early."""
        try:
            cells = filter(None, (row.time.strip() or "?", row.duration.strip()))
            return sum(parse_stamp(cell, self._unit, "," if "," in cell else ".") for cell in cells)
        except InputError as error:
            raise InputError(f"{self.source}:{row.line}: {error}") from None

    def _byte(self, row: _Row, cell: str) -> int:
        try:
            return parse_byte(cell, decimal=self._decimal)
        except InputError as error:
            raise InputError(f"{self.source}:{row.line}: {error}") from None


def _is_true(cell: str) -> bool:
    return cell.strip().lower() in ("true", "ack", "read", "1")
