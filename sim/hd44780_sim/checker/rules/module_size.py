"""A program that was written for a bigger module."""

from collections.abc import Iterator
from itertools import count

from ...common.events import Events, Fate, Transfer
from ...common.findings import Breach, Finding
from ...common.instructions import INSTRUCTIONS
from ...common.quoting import with_article
from ...common.stimulus import Stage, Stimulus
from ...engines.screen import SPACE
from ..words import DATA_WRITE, INSTRUCTION, moment
from . import Conclusions, Scene
from .programs import once_a_program_runs

RULE = "module-size"

_COLUMN, _LINE_LENGTH = 0x3F, 40
_WIDTHS = (16, 20, 24, 40)
_TRANSFERS_STUDIED = 10_000


def instead_of_off_glass(findings: list[Finding]) -> list[Finding]:
    is_explained = any(finding.rule == RULE for finding in findings)
    return [finding for finding in findings if not (is_explained and finding.rule == "off-glass")]


class _LayoutWanted:
    """An event: a host runs that sends no `ProgramOutput`."""


def watch_layout(events: Events, stimulus: Stimulus) -> None:
    """Have the rule apply to firmware or an HDL driver, as it does to a Python program."""
    events.publish(_LayoutWanted())
    stimulus.add_review(Stage.HOST, instead_of_off_glass)


def watch(scene: Scene) -> Conclusions | None:
    if scene.module.rows != 2:
        return None
    layout = _Layout(scene.module.columns)
    heard = count(1)

    def hear(transfer: Transfer) -> None:
        layout.hear(transfer)
        if next(heard) == _TRANSFERS_STUDIED and not layout.wanted():
            scene.events.unsubscribe(Transfer, hear)  # listening slows a busy host by a sixth

    once_a_program_runs(scene.events, lambda: scene.events.subscribe(Transfer, hear))
    scene.events.subscribe(_LayoutWanted, lambda _: scene.events.subscribe(Transfer, hear))

    def conclusions(_: int) -> Iterator[Breach]:
        if not scene.has_errors and (wanted := layout.wanted()):
            time, evidence, size = wanted
            yield Breach(
                RULE,
                time,
                f"From {moment(time)} the program {evidence}, but this module is "
                f"{with_article(f'{scene.module.columns}x2')}. Name the one that it is for: "
                f"--module {size}",
            )

    return conclusions


class _Layout:
    """Where runs of text begin and end. Setting the address that comes next does not break one."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._runs: dict[tuple[int, int], int] = {}  # when each address and length first came
        self._start: int | None = 0
        self._length = self._time = 0
        self._has_text = self._scrolls = False

    def hear(self, transfer: Transfer) -> None:
        byte = transfer.byte
        if transfer.fate is not Fate.TAKEN:
            return
        if transfer.kind == DATA_WRITE:
            self._time = self._time if self._has_text else transfer.time
            self._length = min(self._length + 1, 2 * _LINE_LENGTH)
            self._has_text |= byte != SPACE
        elif transfer.kind == INSTRUCTION:
            instruction = INSTRUCTIONS[byte]
            address = instruction.ddram_address
            is_odd_entry = instruction.shift_on_write or instruction.increment is False
            if instruction.display_step or is_odd_entry:
                self._scrolls = True  # or writes from right to left
            elif address is not None or instruction.cgram_address is not None:
                following = None if self._start is None else self._start + self._length
                if following is not None and address == following + 1:
                    self._length += 1  # RPLCD steps over a cell that is right already
                elif following is None or address != following:
                    self._note_run(self._runs)
                    self._start, self._length, self._has_text = address, 0, False

    def wanted(self) -> tuple[int, str, str] | None:
        """Since when, the evidence, and the size."""
        runs = dict(self._runs)
        self._note_run(runs)
        beyond = {
            run: time
            for run, time in runs.items()
            if self._columns <= run[0] & _COLUMN < _LINE_LENGTH
        }
        whole_rows = {run: time for run, time in runs.items() if not run[0] & _COLUMN}
        if self._scrolls:
            return None
        if beyond:
            time, starts = min(beyond.values()), {start for start, _ in beyond}
            spans = [(start & _COLUMN, (start & _COLUMN) + length) for start, length in beyond]
            first, last = min(spans)[0], max(end for _, end in spans)
            if starts & {0x14, 0x54} or (first >= 20 and last <= _LINE_LENGTH):
                return time, "writes where rows 3 and 4 of a 20x4 are", "20x4"
            if starts & {0x10, 0x50} and 20 < last <= 32 and self._columns == 16:
                return time, "writes where rows 3 and 4 of a 16x4 are", "16x4"
            if starts & {0x10, 0x50} and last <= 20 and self._columns == 16:
                evidence = (
                    "writes where rows 3 and 4 of a 16x4 begin, or the last columns of a 20x2"
                )
                return time, evidence, "16x4 or --module 20x2"
            if width := next((width for width in _WIDTHS if last <= width), None):
                return time, f"places text as far as column {last}", f"{width}x2"
        lengths = {length for _, length in whole_rows}
        if len(whole_rows) == 2 and len(lengths) == 1:
            width = lengths.pop()
            if width in _WIDTHS and width > self._columns:
                return min(whole_rows.values()), f"fills rows of {width} characters", f"{width}x2"
        return None

    def _note_run(self, runs: dict[tuple[int, int], int]) -> None:
        if self._start is not None and self._has_text:
            runs.setdefault((self._start, self._length), self._time)
