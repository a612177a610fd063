"""Tables in which some columns are volts or pods. Few rows are alike, so they are arrays."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.common.pins import Change
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import Tap

from ...file import File
from ...sampled import Array, Block, changes_in, masks_by_net
from ...volts import Comparators, Volts
from .cells import is_value, parse_pod, parse_volts, split_row
from .layout import Layout
from .preamble import is_comment, is_row
from .rows import EXACT_IN_FLOAT, CsvRecording

_LOGIC_HIGH = 5.0  # what a 1 stands for, in a column that has nothing but 0 and 1


class WaveformRecording(CsvRecording):
    def __init__(self, file: File, layout: Layout, notes: list[str]) -> None:
        super().__init__(file, layout, notes)
        self.comparators = Comparators()
        self._analogue = set(layout.volts)
        self._most = file.longest + MAX_TIME  # the times need not start at zero

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        masks = masks_by_net(taps)
        tapped = [channel for channel in self.channels if channel.net in masks]
        is_plain = not any("." in net or int(net) in self._analogue for net in masks)
        if is_plain or any(channel.width > 1 for channel in tapped):
            return super().read(taps)
        return changes_in(self._digitised(masks))

    def _digitised(self, masks: dict[str, int]) -> Iterator[Block]:
        places = {mask: [*map(int, net.split("."))] for net, mask in masks.items()}
        columns = sorted({place[0] for place in places.values()})
        count, now, end = 0, None, list[Block]()
        for first, lines in self._blocks():
            times, table = self._table(first, lines, columns, count)
            if not len(times):
                yield from end
                continue
            count += len(times)
            self._take_times(times, now, first, lines)
            now, words, volts = int(times[-1]), np.zeros_like(times), {}
            for mask, (column, *bit) in places.items():
                values = table[columns.index(column)]
                if bit:
                    words |= (values.astype(np.int64) >> bit[0] & 1) * mask
                    continue
                if column not in self._analogue and not np.isin(values, (0, 1)).all():
                    self._analogue.add(column)
                scale = self._layout.volts.get(column, 1.0)
                volts[mask] = values * (scale if column in self._analogue else _LOGIC_HIGH)
            times, words = self.comparators.changes(times, words, volts)
            end = [(np.array([now], np.int64), words[-1:])]
            yield from [(times, words), *end]
        self._check_some_row(now)

    def _take_times(self, times: Array, before: int | None, first: int, lines: list[str]) -> None:
        steps = np.diff(times, prepend=times[0] if before is None else before)
        if (steps < 0).any():
            line = lines[min(int(np.argmax(steps < 0)), len(lines) - 1)]
            raise self._error(line, first, lines, "time goes back here; the rows must be in order")
        self._step = int(np.gcd(self._step, np.gcd.reduce(steps)))
        all(self._grid.add(int(time)) for time in times[steps > 0])

    def _table(
        self, first: int, lines: list[str], columns: list[int], count: int
    ) -> tuple[Array, Volts]:
        """The rows' times, and a row of values for each column. `count` rows came before."""
        layout = self._layout
        ticks, values = self._plain_table(lines, columns) or self._any_table(first, lines, columns)
        if layout.time_column is None:
            ticks = count + np.arange(values.shape[1], dtype=float)
        if np.abs(ticks).max(initial=0) * float(layout.tick) + abs(layout.start) > self._most:
            raise self._file.too_long()
        return layout.start + (ticks * float(layout.tick)).round().astype(np.int64), values

    def _plain_table(self, lines: list[str], columns: list[int]) -> tuple[Volts, Volts] | None:
        layout = self._layout
        if layout.decimal_mark != ".":
            return None
        with suppress(ValueError, UserWarning), warnings.catch_warnings(action="error"):
            table = np.loadtxt(
                lines,
                delimiter=layout.delimiter.strip(" ") or None,
                usecols=[layout.time_column or 0, *columns],
                converters={column: parse_pod for column in columns if column in layout.pods},
                comments=None,
                ndmin=2,
            ).T
            if np.isfinite(table).all() and np.abs(table[0]).max() < EXACT_IN_FLOAT / layout.unit:
                return table[0] * layout.unit, table[1:]
        return None

    def _any_table(self, first: int, lines: list[str], columns: list[int]) -> tuple[Volts, Volts]:
        delimiter, rows = self._layout.delimiter, []
        parsers = [parse_pod if each in self._layout.pods else parse_volts for each in columns]
        for line in lines:
            cells = split_row(line, delimiter)
            if is_comment(line, delimiter) or not any(cells):
                continue
            wanted = ["".join(cells[column : column + 1]) for column in columns]
            values = [parse(cell) for parse, cell in zip(parsers, wanted, strict=True)]
            if None in values:
                is_words = not is_row(cells) and not is_value(next(filter(None, cells)))
                if is_words or not "".join(wanted).strip("xX"):  # a footer, or no sample yet
                    continue
                at = values.index(None)
                meant = "a voltage" if parsers[at] is parse_volts else "a group of logic levels"
                cause = f"{quoted(wanted[at])} is not {meant}"
                raise self._error(line, first, lines, cause)
            is_timed = self._layout.time_column is not None
            is_first = first == self._layout.first_line and line is lines[0]
            if is_first and is_timed and not is_value(self._time_cell(line)):
                continue  # the next sample gives the starting levels as well
            rows.append([self._stamp(line, first, lines) if is_timed else 0, *values])
        table = np.array(rows, float).reshape(-1, 1 + len(columns)).T
        return table[0], table[1:]
