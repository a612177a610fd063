"""What the kernel does for either version: it grants lines, and queues their edges."""

import errno
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from ...hardware import gpio as lines
from ...host import current_host
from ...timing.clock import NEVER
from ...timing.timekeeping import deadline
from ...tracebacks import os_error
from .line import Bias, Clock, Direction, Drive, Edge, Value

LINES, LABEL = 58, "pinctrl-bcm2711"

_EDGES = {Edge.RISING: lines.RISING, Edge.FALLING: lines.FALLING, Edge.BOTH: lines.BOTH}


@dataclass
class LineSettings:
    direction: Direction = Direction.AS_IS
    edge_detection: Edge = Edge.NONE
    bias: Bias = Bias.AS_IS
    drive: Drive = Drive.PUSH_PULL
    active_low: bool = False
    debounce_period: timedelta = timedelta()
    event_clock: Clock = Clock.MONOTONIC
    output_value: Value = Value.INACTIVE


class ChipClosedError(ValueError):
    """Version 1 raises a plain ValueError."""


def named_line(name: str) -> int | None:
    match = re.fullmatch(r"GPIO(\d\d?)", name)
    return int(match[1]) if match and int(match[1]) < LINES else None


class Device:
    """Every chip's name or number leads to the header."""

    def __init__(self, path: str, how: int = 1, /) -> None:
        match = re.fullmatch(r"(?:(?:/dev/)?gpiochip)?(\d+)|pinctrl-\w+", path)
        if not match:
            raise os_error(errno.ENOENT)
        self.path, self._name = path, f"gpiochip{match[1] or 0}"
        self._is_open = True

    def __bool__(self) -> bool:
        return self._is_open

    def __enter__(self) -> Self:
        self._check_open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._is_open = False

    def _check_open(self) -> None:
        if not self._is_open:
            raise ChipClosedError("the chip has been closed")


class Granted(dict[int, "Grant"]):
    """Who has each line."""


class Grant:
    """Some lines, requested together. Its values are logical: an active-low line's are inverted."""

    def __init__(self, settings: Mapping[int, LineSettings]) -> None:
        host = current_host()
        self._gpio, self._clock, self._granted = host.gpio, host.clock, host.state(Granted)
        if not self._granted.keys().isdisjoint(settings):
            raise os_error(errno.EBUSY)
        self._granted.update(dict.fromkeys(settings, self))
        self._heard_until = dict.fromkeys(settings, self._clock.now)
        self.settings: dict[int, LineSettings] = {}
        self.configure(settings)

    def configure(self, settings: Mapping[int, LineSettings]) -> None:
        self.settings.update(settings)
        for line, each in settings.items():
            if each.direction is Direction.OUTPUT:
                level = bool(each.output_value) != each.active_low
                self._gpio.set_output(line, level, open_drain=each.drive is Drive.OPEN_DRAIN)
            elif each.direction is Direction.INPUT or each.edge_detection is not Edge.NONE:
                self._gpio.set_input(
                    line, {Bias.PULL_UP: True, Bias.PULL_DOWN: False}.get(each.bias)
                )

    def release(self) -> None:
        """A Pi's pin keeps its direction and its level."""
        for line in self.settings:
            self._granted.pop(line, None)

    def get(self, line: int) -> bool:
        if line not in self.settings:
            raise ValueError(f"line {line} was not requested")
        return self._gpio.read(line) != self.settings[line].active_low

    def set(self, values: Mapping[int, bool]) -> None:
        if absent := values.keys() - self.settings.keys():
            raise ValueError(f"line {min(absent)} was not requested")
        if not self._gpio.outputs.issuperset(values):
            raise os_error(errno.EPERM)
        self._gpio.write_together(
            {line: value != self.settings[line].active_low for line, value in values.items()}
        )

    def wait(self, chosen: list[int], timeout: float | None) -> list[int]:
        """Those of the lines that have an edge to be read, once any has."""
        first = min((time for time, _, _ in self._edges(chosen)), default=NEVER)
        self._clock.wait_until(max(min(first, deadline(self._clock, timeout)), self._clock.now))
        return [line for time, line, _ in self._edges(chosen) if time <= self._clock.now]

    def take(self, chosen: list[int], most: int | None) -> list[tuple[int, int, bool]]:
        """Wait for edges. Each is its time, its line, and whether it rose."""
        while not self.wait(chosen, None):
            pass
        taken = [edge for edge in self._edges(chosen) if edge[0] <= self._clock.now][:most]
        self._heard_until.update({line: time for time, line, _ in taken})
        return taken

    def _edges(self, chosen: list[int]) -> list[tuple[int, int, bool]]:
        return sorted(
            (time, line, rose)
            for line in chosen
            for time, level in self._gpio.edges(line, lines.BOTH, self._heard_until[line])
            if (rose := level != self.settings[line].active_low)
            in _EDGES.get(self.settings[line].edge_detection, ())
        )
