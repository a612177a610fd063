"""`RPi.GPIO` 0.7 on a Pi 4. What its C takes only by position is so here too."""

import operator
import sys
from collections.abc import Callable, Sequence
from typing import TypeAlias

from hd44780_sim.common.units import MS

from ..hardware import gpio as lines
from ..hardware.header import HEADER_PLACES
from ..host import current_host
from ..timing.clock import current_clock
from ..timing.timekeeping import deadline
from . import StandIn, module_of

LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43
VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {
    "P1_REVISION": RPI_REVISION,
    "REVISION": "c03111",
    "TYPE": "Pi 4 Model B",
    "MANUFACTURER": "Sony",
    "PROCESSOR": "BCM2711",
    "RAM": "4G",
}

_Channels: TypeAlias = int | Sequence[int]
_Callback: TypeAlias = Callable[[int], object]
_PULLS = {PUD_OFF: None, PUD_DOWN: False, PUD_UP: True}
_EDGES = {RISING: lines.RISING, FALLING: lines.FALLING, BOTH: lines.BOTH}
_SEVERAL = list, tuple
_CHIP_LINES = 54
_NOT_GIVEN = -666


class _Detector:
    def __init__(self, channel: int, edges: frozenset[bool], bouncetime: int) -> None:
        self.callbacks: list[_Callback] = []
        self.has_fired = False
        self._channel = channel
        self.cancel = current_host().gpio.watch(_line(channel), edges, self._hear, bouncetime * MS)

    def _hear(self, _: bool) -> None:
        self.has_fired = True
        for callback in self.callbacks:
            callback(self._channel)


class _State:
    def __init__(self) -> None:
        self.mode: int | None = None
        self.directions: dict[int, int] = {}
        self.detectors: dict[int, _Detector] = {}


def _state() -> _State:
    return current_host().state(_State)


def _line(channel: int) -> int:
    mode, channel = _state().mode, operator.index(channel)
    if mode is None:
        raise RuntimeError("call GPIO.setmode(GPIO.BCM) or GPIO.setmode(GPIO.BOARD) first")
    valid = HEADER_PLACES if mode == BOARD else range(_CHIP_LINES)
    if channel not in valid:
        raise ValueError(f"channel {channel!r} is not a GPIO pin of a Raspberry Pi")
    return valid.index(channel)


def _lines(channels: _Channels) -> list[int]:
    if isinstance(channels, int):
        return [_line(channels)]
    if not (isinstance(channels, _SEVERAL) and all(isinstance(c, int) for c in channels)):
        raise ValueError(f"a channel must be an integer, not {channels!r}")
    return list(map(_line, channels))


def _output(line: int) -> int:
    if _state().directions.get(line) != OUT:
        raise RuntimeError(f"GPIO {line} has not been set up as an output")
    return line


def _input(channel: int) -> int:
    if _state().directions.get(line := _line(channel)) != IN:
        raise RuntimeError(f"channel {channel} has not been set up as an input")
    return line


def _edges(edge: int, bouncetime: int) -> frozenset[bool]:
    if edge not in _EDGES:
        raise ValueError(f"the edge must be RISING, FALLING or BOTH, not {edge!r}")
    if bouncetime <= 0 and bouncetime != _NOT_GIVEN:
        raise ValueError(f"the bounce time must be above 0, not {bouncetime!r}")
    return _EDGES[edge]


def setmode(mode: int, /) -> None:
    if getmode() not in (None, mode):
        raise ValueError("a different numbering mode has already been set")
    if mode not in (BCM, BOARD):
        raise ValueError(f"the mode must be GPIO.BCM or GPIO.BOARD, not {mode!r}")
    _state().mode = mode
    current_host().io.header.counts_places = mode == BOARD


def getmode() -> int | None:
    return _state().mode


def setwarnings(state: bool, /) -> None:
    """The real warnings are about pins that another program left in use."""


def setup(
    channel: _Channels, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1
) -> None:
    if direction not in (IN, OUT):
        raise ValueError(f"the direction must be GPIO.IN or GPIO.OUT, not {direction!r}")
    if pull_up_down not in (_PULLS if direction == IN else [PUD_OFF]):
        raise ValueError("pull_up_down is for inputs, and is PUD_OFF, PUD_UP or PUD_DOWN")
    if direction == IN and initial != -1:
        raise ValueError("initial is for outputs")
    gpio = current_host().gpio
    for line in _lines(channel):
        _state().directions[line] = direction
        if direction == IN:
            gpio.set_input(line, _PULLS[pull_up_down])
        else:
            gpio.set_output(line, bool(initial) if initial in (LOW, HIGH) else None)


def output(channel: _Channels, value: int | Sequence[int], /) -> None:
    gpio, chosen = current_host().gpio, _lines(channel)
    levels = value if isinstance(value, _SEVERAL) else [value] * len(chosen)
    if len(levels) != len(chosen) or (levels is value and isinstance(channel, int)):
        raise RuntimeError(f"there are {len(chosen)} channels but {len(levels)} values")
    for line, level in zip(chosen, levels, strict=True):
        if not isinstance(level, int):
            raise ValueError(f"a level must be an integer or a boolean, not {level!r}")
        gpio.write(_output(line), bool(level))


def input(channel: int, /) -> int:
    if (line := _line(channel)) not in _state().directions:
        raise RuntimeError(f"channel {channel} has not been set up")
    return int(current_host().gpio.read(line))


def cleanup(channel: _Channels | None = None) -> None:
    if current_clock() is None:
        return  # a finalizer, after the run
    state = _state()
    if state.directions:
        for line in sorted(state.directions) if channel is None else _lines(channel):
            if detector := state.detectors.pop(line, None):
                detector.cancel()
            if state.directions.pop(line, None) is not None:
                current_host().gpio.set_input(line)
        if channel is None:
            state.mode = None


def gpio_function(channel: int, /) -> int:
    return OUT if _line(channel) in current_host().gpio.outputs else IN


def add_event_detect(
    gpio: int, edge: int, callback: _Callback | None = None, bouncetime: int = _NOT_GIVEN
) -> None:
    if callback is not None and not callable(callback):
        raise TypeError(f"the callback must be callable, not {callback!r}")
    line, edges, detectors = _input(gpio), _edges(edge, bouncetime), _state().detectors
    if line in detectors:
        raise RuntimeError(f"edge detection is already on for channel {gpio}")
    detectors[line] = _Detector(gpio, edges, max(bouncetime, 0))
    detectors[line].callbacks += filter(None, [callback])


def add_event_callback(gpio: int, callback: _Callback) -> None:
    if not callable(callback):
        raise TypeError(f"the callback must be callable, not {callback!r}")
    if not (detector := _state().detectors.get(_input(gpio))):
        raise RuntimeError("call add_event_detect before adding a callback")
    detector.callbacks.append(callback)


def remove_event_detect(channel: int, /) -> None:
    if detector := _state().detectors.pop(_line(channel), None):
        detector.cancel()


def event_detected(channel: int, /) -> bool:
    detector = _state().detectors.get(_line(channel))
    current_host().clock.poll()
    if detector is None or not detector.has_fired:
        return False
    detector.has_fired = False
    return True


def wait_for_edge(
    channel: int, edge: int, bouncetime: int = _NOT_GIVEN, timeout: int = -1
) -> int | None:
    host, line, edges = current_host(), _input(channel), _edges(edge, bouncetime)
    if timeout <= 0 and timeout != -1:
        raise ValueError(f"the time-out must be above 0, not {timeout!r}")
    due = deadline(host.clock, None if timeout == -1 else timeout / 1000)
    return channel if host.gpio.await_edge([line], edges, due) else None


class PWM:
    def __init__(self, channel: int, frequency: float, /) -> None:
        self._gpio, self._line = current_host().gpio, _output(_line(channel))
        self._is_running = False
        self.ChangeFrequency(frequency)

    def start(self, dutycycle: float, /) -> None:
        self._is_running = True
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float, /) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError(f"the duty cycle must be from 0 to 100, not {dutycycle!r}")
        if self._is_running:
            self._gpio.dim(self._line, dutycycle / 100)

    def ChangeFrequency(self, frequency: float, /) -> None:
        if frequency <= 0:
            raise ValueError(f"the frequency must be above 0, not {frequency!r}")

    def stop(self) -> None:
        self._is_running = False
        self._gpio.dim(self._line, 0)


__all__ = [name for name in dir() if name.isupper() and not name.startswith(("_", "HEADER", "MS"))]
__all__ += ["add_event_callback", "add_event_detect", "cleanup", "event_detected", "getmode"]
__all__ += ["gpio_function", "input", "output", "remove_event_detect", "setmode", "setup"]
__all__ += ["setwarnings", "wait_for_edge"]

STAND_IN = StandIn(("RPi.GPIO",), {"RPi": module_of("RPi", GPIO=sys.modules[__name__])})
