"""Scripts: checked from end to end first, then played a step at a time."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from hd44780_fonts import FontError
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MAX_SCRIPT_TRANSFERS, MAX_TIME, too_long
from hd44780_sim.common.pins import E2, Change, E
from hd44780_sim.common.quoting import with_article
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.simulation.bus_host import (
    BYTE_IDLE,
    NIBBLE_IDLE,
    POWER_ON_WAIT,
    BusHost,
    usual_idle,
)

from ...file import File
from ...text import lines_of
from .steps import Step, parse_step

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

_ENABLES = {"1": E, "2": E2, "both": E | E2}
_LONGEST_REMEMBERED_LINE, _MOST_REMEMBERED_LINES = 100, 4096
_LINES_KEPT = 8  # a refused half is announced a strobe late


def script_stimulus(text: str, module: Module, font: Font, source: str = "<script>") -> Stimulus:
    """The pin changes for a script that is already in memory."""
    lines = re.split(r"\r\n?|\n", text.removeprefix("\ufeff"))
    return _Script(lambda: enumerate(lines, 1), module, font, source).stimulus()


def script_file_stimulus(file: File, module: Module, font: Font) -> Stimulus:
    """The pin changes for a script of any length, which is never held whole."""
    script = _Script(partial(lines_of, file), module, font, file.source)
    stimulus = script.stimulus()
    stimulus.locate = script.locate
    if file.encoding == "cp1252":
        stimulus.notes.append("The script is not UTF-8, and was read as Windows-1252.")
    return stimulus


class _Line(NamedTuple):
    """A step, with how many transfers it makes and about how long it takes, `init` aside."""

    step: Step
    transfers: int
    duration: int


def _measured(step: Step) -> _Line:
    transfers, duration = int(step.verb == "init"), step.time or 0
    for values, count in step.runs:
        transfers += len(values) * count
        if step.verb == "cmd":
            duration += usual_idle(0, values[0]) * count
        else:
            duration += (NIBBLE_IDLE if step.verb == "nibble" else BYTE_IDLE) * len(values) * count
    return _Line(step, transfers, duration)


class _Script:
    def __init__(
        self,
        lines: Callable[[], Iterable[tuple[int, str]]],
        module: Module,
        font: Font,
        source: str,
    ) -> None:
        self._lines = lines
        self._module = module
        self._source = source
        self._font = font
        self._known: dict[str, _Line | None] = {}
        self._start = POWER_ON_WAIT
        self._buses: list[str] = []  # those that carry a strobe, the first one first
        self._transfers = 0
        self._played = 0
        self._begun: deque[tuple[int, int]] = deque(maxlen=_LINES_KEPT)  # times and line numbers

    def stimulus(self) -> Stimulus:
        self._check()
        buses = self._buses or ["8"]
        host = BusHost(self._module, *_bus(buses[0]), start=self._start)
        widest = BusHost(self._module, 8 if "8" in buses else 4)
        changes = chain.from_iterable(self._play(host))
        stimulus = Stimulus(changes, source=self._source, wired=widest.wired)
        stimulus.progress = lambda: self._played / max(self._transfers, 1)
        return stimulus

    def locate(self, time: int) -> str | None:
        """The line that sent the strobe which ended at `time`. The next may begin just then."""
        for start, number in reversed(self._begun):
            if start < time:
                return f"{self._source}:{number}"
        return None

    def _steps(self) -> Iterator[tuple[int, _Line]]:
        for number, text in self._lines():
            if line := self._known.get(text) or self._parse(number, text):
                yield number, line

    def _parse(self, number: int, text: str) -> _Line | None:
        """Long scripts repeat their lines, so the short ones are remembered in `_known`."""
        try:
            step = parse_step(text, self._font)
        except (InputError, FontError) as error:
            raise self._error(number, str(error)) from None
        line = step and _measured(step)
        if len(self._known) == _MOST_REMEMBERED_LINES:
            self._known.clear()
        if len(text) <= _LONGEST_REMEMBERED_LINE:
            self._known[text] = line
        return line

    def _error(self, number: int, cause: str) -> InputError:
        return InputError(f"{self._source}:{number}: {cause}")

    def _check(self) -> None:
        """Find every fault, and the script's length, without making a single change."""
        trial = BusHost(self._module, start=0)
        trial.init()
        time, transfers, bus, enable, is_first = 0, 0, "8", "1", True
        for number, ((verb, _, choice, then), count, duration) in self._steps():
            if verb == "power-on":
                if not is_first:
                    raise self._error(number, "power-on can only be the first step")
                self._start = POWER_ON_WAIT if then is None else then
            elif verb == "bus":
                bus = choice
            elif verb == "enable":
                enable = choice
                if enable != "1" and self._module.controllers == 1:
                    cause = (
                        f"{with_article(self._module.name)} has one controller; use --module 40x4"
                    )
                    raise self._error(number, cause)
            elif verb == "read" and enable == "both":
                raise self._error(number, "both controllers would answer; enable 1 or 2 first")
            elif verb != "wait" and bus not in self._buses:
                self._buses.append(bus)
            is_first = False
            time += duration + trial.time * (verb == "init")
            transfers += count
            if time > MAX_TIME:
                raise too_long(f"{self._source}:{number}")
            if transfers > MAX_SCRIPT_TRANSFERS:
                raise self._error(number, f"over the limit of {MAX_SCRIPT_TRANSFERS:,} transfers")
        if is_first:
            raise InputError(f"{self._source}: the script is empty: it has no steps")
        self._transfers = transfers

    def _play(self, host: BusHost) -> Iterator[list[Change]]:
        senders: dict[str, Callable[[int, int | None], list[Change]]] = {
            "cmd": partial(host.write, 0),
            "data": partial(host.write, 1),
            "text": partial(host.write, 1),
            "nibble": host.nibble,
            "read": host.read,
        }
        yield host.begin()
        host.set_bus(8)
        for number, ((verb, runs, choice, time), transfers, _) in self._steps():
            if transfers:
                self._begun.append((host.time, number))
            if runs:
                send, last = senders[verb], self._played + transfers
                for values, count in runs:
                    for _ in range(count):
                        for value in values:
                            self._played += 1
                            yield send(value, time if self._played == last else None)
            elif verb == "init":
                self._played += 1
                yield host.init(time)
            elif verb == "bus":
                host.set_bus(*_bus(choice))
            elif verb == "enable":
                host.enable = _ENABLES[choice]
            elif verb != "power-on":
                host.wait(time or 0)
        yield host.end()


def _bus(choice: str) -> tuple[int, bool]:
    return int(choice[0]), choice.endswith("grounded")
