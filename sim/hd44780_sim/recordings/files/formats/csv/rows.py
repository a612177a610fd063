"""CSV captures, as analysers export them and as spreadsheets save them again."""

from collections.abc import Iterator, Sequence
from math import gcd

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import Change
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.recording import Tap, TappedNet, sample_period
from hd44780_sim.common.units import MS

from ...file import File
from ...grid import SampleGrid
from ...text import blocks_of
from .cells import coarseness, is_value, parse_letters, parse_stamp, split_row
from .layout import Layout
from .preamble import is_comment, is_row

_MOST_REMEMBERED = 20_000
# Below this many ps, a float times a unit still rounds to the right picosecond.
EXACT_IN_FLOAT = 1e15
# Rows of each block whose times are read even if they change nothing, to find the resolution.
_ROWS_TIMED = 64
_NOT_A_ROW = -1
_BEFORE_THE_FIRST_TIME = MS


class CsvRecording:
    """A table with a column for each channel, and a row for each change or each sample."""

    def __init__(self, file: File, layout: Layout, notes: list[str]) -> None:
        self.source, self.notes, self.channels = file.source, notes, layout.channels
        self._file, self._layout = file, layout
        self.progress = file.progress
        self._step = self._coarseness = 0
        self._grid = SampleGrid()
        self._columns: list[tuple[int, str, int, TappedNet]] = []

    def resolution(self) -> int:
        if self._layout.rate:
            return sample_period(self._layout.rate)
        return max(self._grid.period(self._step), self._coarseness)

    def read(self, taps: Sequence[Tap]) -> Iterator[Change]:
        tapped = {tap.net for tap in taps}
        self._columns = [
            (int(channel.net), channel.name, channel.width, TappedNet(channel.net, taps))
            for channel in self.channels
            if channel.net in tapped
        ]
        if self._layout.time_column is None:
            return self._counted_rows()
        return self._file.with_rests(self._timed_rows(), self.notes)

    def _blocks(self) -> Iterator[tuple[int, list[str]]]:
        for number, block in blocks_of(self._file):
            skipped = max(self._layout.first_line - number, 0)
            lines = block.split("\n")[skipped:-1]
            if self._layout.is_floating and lines:
                last = coarseness(self._time_cell(lines[-1]), self._layout.unit)
                self._coarseness = max(self._coarseness, last)
            yield number + skipped, lines

    def _counted_rows(self) -> Iterator[Change]:
        """Each row is the next sample."""
        ps, per = self._layout.tick.as_integer_ratio()
        words: dict[str, int] = {}
        sample, sent = 0, None
        for first, lines in self._blocks():
            for line in lines:
                word = words.get(line)
                if word is None:
                    word = words[line] = self._word(line, first, lines)
                if word != sent:
                    if word == _NOT_A_ROW:
                        continue
                    sent = word
                    yield sample * ps // per, word
                sample += 1
            if len(words) > _MOST_REMEMBERED:
                words.clear()
            if sample * ps // per > self._file.longest:
                raise self._file.too_long()
            if sent is not None:
                yield sample * ps // per, sent
        self._check_some_row(sent)

    def _timed_rows(self) -> Iterator[Change]:
        """Most rows repeat an earlier one but for the time, so each is taken apart only once."""
        layout = self._layout
        delimiter, unit = layout.delimiter, layout.unit
        ps, per = layout.tick.as_integer_ratio()
        quick = layout.time_column == 0 and layout.decimal_mark == "." and delimiter != " "
        words: dict[str, int] = {}
        now = word = sent = None
        wants_times = True
        for first, lines in self._blocks():
            last_row = lines[-1] if lines else None
            to_time = _ROWS_TIMED if now is not None else len(lines)
            for line in lines:
                stamp, _, rest = line.partition(delimiter)
                found = words.get(rest)
                to_time -= 1
                if found is not None and found == word and to_time < 0 and line is not last_row:
                    continue
                try:
                    scaled = float(stamp) * unit if quick and found is not None else None
                except ValueError:
                    scaled = None
                if found is not None and scaled is not None and abs(scaled) < EXACT_IN_FLOAT:
                    ticks = round(scaled)
                else:
                    found = self._word(line, first, lines)
                    if found == _NOT_A_ROW:
                        continue
                    if not is_value(self._time_cell(line)) and word in (None, found):
                        word = found  # the starting levels, or no change: neither needs a time
                        continue
                    ticks = self._stamp(line, first, lines)
                    if layout.time_column == 0 and stamp.count('"') != 1 and delimiter != " ":
                        words[rest] = found

                time = layout.start + ticks * ps // per
                if now is None and word is not None:
                    now = min(0, time - _BEFORE_THE_FIRST_TIME)
                if now is not None and time != now:
                    if time < now:
                        cause = "time goes back here; the rows must be in time order"
                        raise self._error(line, first, lines, cause)
                    if word != sent and word is not None:
                        sent = word
                        yield now, word
                    self._step = gcd(self._step, time - now)
                    wants_times = wants_times and self._grid.add(now)
                now, word = time, found
            if len(words) > _MOST_REMEMBERED:
                words.clear()
            if now is not None and word is not None and self._file.is_at_rest:
                sent = word
                yield now, word
            if now is not None and sent is not None:
                yield now, sent
        self._check_some_row(now)
        if now is not None and word is not None:
            yield from [(now, word)] * (1 + (word != sent))

    def _check_some_row(self, seen: int | None) -> None:
        if seen is None:
            raise InputError(f"{self.source}: has no rows of logic levels")

    def _error(self, line: str, first: int, lines: list[str], cause: str) -> InputError:
        return InputError(f"{self.source}:{first + lines.index(line)}: {cause}")

    def _time_cell(self, line: str) -> str:
        column = self._layout.time_column or 0
        return "".join(split_row(line, self._layout.delimiter)[column : column + 1])

    def _stamp(self, line: str, first: int, lines: list[str]) -> int:
        try:
            return parse_stamp(self._time_cell(line), self._layout.unit, self._layout.decimal_mark)
        except InputError as error:
            raise self._error(line, first, lines, str(error)) from None

    def _word(self, line: str, first: int, lines: list[str]) -> int:
        """The levels in a row; or `_NOT_A_ROW` for a blank, a comment, a footer or a header."""
        delimiter = self._layout.delimiter
        cells = split_row(line, delimiter)
        if not any(cells) or is_comment(line, delimiter):
            return _NOT_A_ROW
        # Saleae writes X for the time before its first sample, and after its last.
        if {cell.lower() for at, cell in enumerate(cells) if at != self._layout.time_column} == {
            "x"
        }:
            return _NOT_A_ROW
        word = 0
        for column, name, width, net in self._columns:
            try:
                if column >= len(cells) or not cells[column]:
                    raise InputError("the row has no value; is the file cut off?")
                word |= net.word(
                    parse_letters(cells[column], width, self._layout.radixes.get(column))
                )
            except InputError as error:
                if not is_row(cells) and not is_value(next(filter(None, cells))):
                    return _NOT_A_ROW
                raise self._error(line, first, lines, f"under {quoted(name)}, {error}") from None
        return word
