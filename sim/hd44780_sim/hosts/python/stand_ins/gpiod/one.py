"""Version 1: `get_line`, and a request on each line or bulk of them."""

import errno
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from hd44780_sim.common.units import NS

from ...host import current_host
from ...tracebacks import os_error
from .kernel import LABEL, LINES, Device, Grant, Granted, LineSettings, named_line
from .line import Bias, Direction, Drive, Edge, Value

LINE_REQ_DIR_AS_IS, LINE_REQ_DIR_IN, LINE_REQ_DIR_OUT = 1, 2, 3
LINE_REQ_EV_FALLING_EDGE, LINE_REQ_EV_RISING_EDGE, LINE_REQ_EV_BOTH_EDGES = 4, 5, 6
LINE_REQ_FLAG_OPEN_DRAIN, LINE_REQ_FLAG_OPEN_SOURCE, LINE_REQ_FLAG_ACTIVE_LOW = 1, 2, 4
LINE_REQ_FLAG_BIAS_DISABLE, LINE_REQ_FLAG_BIAS_PULL_DOWN, LINE_REQ_FLAG_BIAS_PULL_UP = 8, 16, 32

__all__ = ["Line", "LineBulk", "LineEvent", "find_line"]
__all__ += [name for name in dir() if name.startswith("LINE_")]

_EDGES = {4: Edge.FALLING, 5: Edge.RISING, 6: Edge.BOTH}


def _settings(kind: int, flags: int, value: int) -> LineSettings:
    is_up, is_down = flags & LINE_REQ_FLAG_BIAS_PULL_UP, flags & LINE_REQ_FLAG_BIAS_PULL_DOWN
    return LineSettings(
        direction=Direction.INPUT if kind in _EDGES else Direction(kind),
        edge_detection=_EDGES.get(kind, Edge.NONE),
        bias=Bias.PULL_UP if is_up else Bias.PULL_DOWN if is_down else Bias.AS_IS,
        drive=Drive.OPEN_DRAIN if flags & LINE_REQ_FLAG_OPEN_DRAIN else Drive.PUSH_PULL,
        active_low=bool(flags & LINE_REQ_FLAG_ACTIVE_LOW),
        output_value=Value(bool(value)),
    )


@dataclass
class LineEvent:
    RISING_EDGE: ClassVar[int] = 1
    FALLING_EDGE: ClassVar[int] = 2

    type: int
    sec: int
    nsec: int
    source: "Line"


class LineBulk:
    def __init__(self, lines: Sequence["Line"], /) -> None:
        if not lines:
            raise TypeError("a bulk needs at least one line")
        self._lines = list(lines)
        self._offsets = [line.offset() for line in lines]
        self._granted = current_host().state(Granted)

    def __iter__(self) -> Iterator["Line"]:
        return iter(self._lines)

    def to_list(self) -> list["Line"]:
        return list(self._lines)

    def request(
        self,
        consumer: str,
        type: int = LINE_REQ_DIR_AS_IS,
        flags: int = 0,
        default_vals: Sequence[int] | None = None,
    ) -> None:
        values = self._by_line(default_vals)
        Grant({line: _settings(type, flags, value) for line, value in values.items()})

    def get_values(self) -> list[int]:
        return [int(self._grant(line).get(line)) for line in self._offsets]

    def set_values(self, values: Sequence[int], /) -> None:
        levels = self._by_line(values)
        for grant in dict.fromkeys(map(self._grant, levels)):
            grant.set({line: level for line, level in levels.items() if line in grant.settings})

    def set_direction_input(self) -> None:
        self._turn(Direction.INPUT, None)

    def set_direction_output(self, values: Sequence[int] | None = None, /) -> None:
        self._turn(Direction.OUTPUT, values)

    def release(self) -> None:
        for line in self._offsets:
            self._granted.pop(line, None)

    def event_wait(self, sec: int = 0, nsec: int = 0) -> "LineBulk | None":
        ready = self._grant(self._offsets[0]).wait(self._offsets, sec + nsec / 1e9)
        return LineBulk([each for each in self if each.offset() in ready]) if ready else None

    def _turn(self, direction: Direction, values: Sequence[int] | None) -> None:
        for line, value in self._by_line(values).items():
            old = self._grant(line).settings[line]
            new = replace(old, direction=direction, output_value=Value(value))
            self._grant(line).configure({line: new})

    def _by_line(self, values: Sequence[int] | None) -> dict[int, bool]:
        values = [0] * len(self._offsets) if values is None else values
        if len(values) != len(self._offsets):
            raise TypeError(f"there are {len(self._offsets)} lines but {len(values)} values")
        return dict(zip(self._offsets, map(bool, values), strict=True))

    def _grant(self, line: int) -> Grant:
        if line not in self._granted:
            raise os_error(errno.EPERM)
        return self._granted[line]


class Line:
    DIRECTION_INPUT, DIRECTION_OUTPUT = 1, 2

    def __init__(self, chip: "Chip", offset: int) -> None:
        self._chip, self._line = chip, offset
        self._bulk = LineBulk([self])

    def owner(self) -> "Chip":
        return self._chip

    def offset(self) -> int:
        return self._line

    def name(self) -> str:
        return f"GPIO{self._line}"

    def direction(self) -> int:
        return 1 + (self._line in current_host().gpio.outputs)

    def is_requested(self) -> bool:
        return self._line in self._bulk._granted

    is_used = is_requested

    def request(
        self,
        consumer: str,
        type: int = LINE_REQ_DIR_AS_IS,
        flags: int = 0,
        default_val: int = 0,
        default_vals: Sequence[int] | None = None,
    ) -> None:
        self._bulk.request(consumer, type, flags, default_vals or [default_val])

    def get_value(self) -> int:
        return self._bulk.get_values()[0]

    def set_value(self, value: int, /) -> None:
        self._bulk._grant(self._line).set({self._line: bool(value)})

    def set_direction_input(self) -> None:
        self._bulk.set_direction_input()

    def set_direction_output(self, value: int = 0, /) -> None:
        self._bulk.set_direction_output([value])

    def release(self) -> None:
        self._bulk.release()

    def event_wait(self, sec: int = 0, nsec: int = 0) -> bool:
        return self._bulk.event_wait(sec, nsec) is not None

    def event_read(self) -> LineEvent:
        [(time, _, rose)] = self._bulk._grant(self._line).take([self._line], 1)
        return LineEvent(2 - rose, *divmod(time // NS, 10**9), self)


class Chip(Device):
    OPEN_LOOKUP, OPEN_BY_PATH, OPEN_BY_NAME, OPEN_BY_LABEL, OPEN_BY_NUMBER = range(1, 6)

    def name(self) -> str:
        return self._name

    def label(self) -> str:
        return LABEL

    def num_lines(self) -> int:
        return LINES

    def get_line(self, offset: int, /) -> Line:
        self._check_open()
        if offset not in range(LINES):
            raise os_error(errno.EINVAL)
        return Line(self, offset)

    def get_lines(self, offsets: Sequence[int], /) -> LineBulk:
        return LineBulk([self.get_line(offset) for offset in offsets])

    def find_line(self, name: str, /) -> Line | None:
        offset = named_line(name)
        return None if offset is None else self.get_line(offset)


def find_line(name: str, /) -> Line | None:
    return Chip("0").find_line(name)
