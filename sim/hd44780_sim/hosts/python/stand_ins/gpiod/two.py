"""Version 2: `request_lines`."""

import errno
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from enum import Enum
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

from hd44780_sim.common.units import NS

from ...host import current_host
from ...tracebacks import os_error
from .kernel import LABEL, LINES, Device, Grant, Granted, LineSettings, named_line
from .line import Direction, Value

__all__ = [
    *("EdgeEvent", "LineRequest", "LineSettings", "RequestReleasedError"),
    "is_gpiochip_device",
]

_Id: TypeAlias = int | str
_Config: TypeAlias = Mapping[_Id | Iterable[_Id], LineSettings | None]


class RequestReleasedError(Exception):
    pass


class ChipInfo(NamedTuple):
    name: str
    label: str
    num_lines: int


@dataclass(frozen=True)
class EdgeEvent:
    class Type(Enum):
        RISING_EDGE, FALLING_EDGE = 1, 2

    event_type: Type
    timestamp_ns: int
    line_offset: int
    global_seqno: int
    line_seqno: int


def is_gpiochip_device(path: str) -> bool:
    return path.startswith("/dev/gpiochip")


def _offset(name: _Id) -> int:
    offset = name if isinstance(name, int) else int(name) if name.isdigit() else named_line(name)
    if offset is None:
        raise os_error(errno.ENOENT)
    if offset not in range(LINES):
        raise ValueError(f"the chip has no line {offset}")
    return offset


def _each(config: _Config) -> list[tuple[_Id, LineSettings]]:
    return [
        (name, settings or LineSettings())
        for names, settings in config.items()
        for name in ([names] if isinstance(names, int | str) else names)
    ]


class LineRequest(AbstractContextManager[Any]):
    def __init__(self, grant: Grant, lines: list[_Id], chip_name: str) -> None:
        self.lines, self.chip_name = lines, chip_name
        self.offsets, self.num_lines = list(grant.settings), len(lines)
        self._held: Grant | None = grant
        self._events: list[int] = []  # the line of each so far

    def __bool__(self) -> bool:
        return self._held is not None

    def __exit__(self, *_: object) -> None:
        self.release()

    def __del__(self) -> None:
        self.release()

    def release(self) -> None:
        if self._held:
            self._held.release()
            self._held = None

    def get_value(self, line: _Id) -> Value:
        return Value(self._grant.get(_offset(line)))

    def get_values(self, lines: Iterable[_Id] | None = None) -> list[Value]:
        return [self.get_value(line) for line in lines or self.lines]

    def set_value(self, line: _Id, value: Value) -> None:
        self.set_values({line: value})

    def set_values(self, values: Mapping[_Id, Value]) -> None:
        # The real module takes `.value` too, so a plain number is an AttributeError.
        self._grant.set({_offset(line): bool(value.value) for line, value in values.items()})

    def reconfigure_lines(self, config: _Config) -> None:
        given = {_offset(name): settings for name, settings in _each(config)}
        self._grant.configure({line: given[line] for line in self.offsets if line in given})

    def wait_edge_events(self, timeout: timedelta | float | None = None) -> bool:
        seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
        return bool(self._grant.wait(self.offsets, seconds))

    def read_edge_events(self, max_events: int | None = None) -> list[EdgeEvent]:
        events = []
        for time, line, rose in self._grant.take(self.offsets, max_events):
            self._events.append(line)
            numbers = len(self._events), self._events.count(line)
            events.append(EdgeEvent(EdgeEvent.Type(2 - rose), time // NS, line, *numbers))
        return events

    @property
    def _grant(self) -> Grant:
        if self._held is None:
            raise RequestReleasedError("the lines have been released")
        return self._held


class Chip(Device):
    def get_info(self) -> ChipInfo:
        self._check_open()
        return ChipInfo(self._name, LABEL, LINES)

    def get_line_info(self, line: _Id) -> SimpleNamespace:
        offset, host = self.line_offset_from_id(line), current_host()
        grant = host.state(Granted).get(offset)
        settings = asdict(grant.settings[offset] if grant else LineSettings())
        settings["direction"] = Direction(2 + (offset in host.gpio.outputs))
        use = {"used": bool(grant), "consumer": "?" * bool(grant), "debounced": False}
        return SimpleNamespace(offset=offset, name=f"GPIO{offset}", **use, **settings)

    def line_offset_from_id(self, id: _Id) -> int:
        self._check_open()
        return _offset(id)

    def request_lines(
        self,
        config: _Config,
        consumer: str | None = None,
        event_buffer_size: int | None = None,
        output_values: dict[_Id, Value] | None = None,
    ) -> LineRequest:
        self._check_open()
        wanted = _each(config)
        settings = {_offset(name): each for name, each in wanted}
        if len(settings) < len(wanted):
            raise ValueError("a line must be configured only once")
        if values := {_offset(name): value for name, value in (output_values or {}).items()}:
            for line, each in settings.items():
                settings[line] = replace(each, output_value=values.get(line, Value.INACTIVE))
        return LineRequest(Grant(settings), [name for name, _ in wanted], self._name)
