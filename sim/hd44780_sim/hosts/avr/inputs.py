"""What reaches the board from outside: voltages, levels, buttons and typed text."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import parse_time
from hd44780_sim.hosts.presses import Press

from .boards import Board

_SUPPLY_VOLTS = 5.0
_STEPS = 1024
# What A0 reads for each button of the LCD keypad shield, as DFRobot's example lists them.
KEYPAD = {"right": 0, "up": 144, "down": 329, "left": 504, "select": 741}
_LEVELS = {"0": 0, "low": 0, "1": 1, "high": 1}
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\"}


class Input(NamedTuple):
    """kind: `volts` on a channel, a `level` or a `press` on a line, or a `serial` byte."""

    time: int
    kind: str
    target: int
    value: float


class Stimuli(NamedTuple):
    """The options' values, as typed."""

    analog: Sequence[str] = ()
    digital: Sequence[str] = ()
    serial: Sequence[str] = ()
    presses: Sequence[Press] = ()


def resting(board: Board) -> list[Input]:
    """A keypad shield pulls an Arduino's A0 up, and a backpack its two lines."""
    pulled_up = board.lines([*board.i2c, *board.analog[: bool(board.fqbn)]])
    inputs = [Input(0, "volts", channel, _SUPPLY_VOLTS) for channel in range(board.channels)]
    return inputs + [Input(0, "level", line, 1) for line in pulled_up]


def schedule(board: Board, stimuli: Stimuli) -> list[Input]:
    """What the user asks for, in time order."""
    inputs = []
    for text in stimuli.analog:
        inputs += _analog(board, text)
    for text in stimuli.digital:
        pin, level, time = _setting(text, "--digital", "2=high or 2=low@1.5s")
        if level not in _LEVELS:
            raise InputError(f"--digital: a level is high or low, not {quoted(level)}")
        inputs.append(Input(time, "level", board.needed_line(pin, "--digital"), _LEVELS[level]))
    for text in stimuli.serial:
        inputs += _typed(text)
    inputs.sort(key=lambda each: each.time)
    pressed = [each for press in stimuli.presses for each in _pressed(board, press, inputs)]
    # A button is let go before the next goes down.
    pressed.sort(key=lambda each: not each[1])
    return sorted([*inputs, *(each for each, _ in pressed)], key=lambda each: each.time)


def _setting(text: str, option: str, example: str) -> tuple[str, str, int]:
    match = re.fullmatch(r"([^=@]+)=([^=@]+)(?:@(.+))?", text)
    if not match:
        raise InputError(f"{option}: {quoted(text)} is not PIN=VALUE; write it like {example}")
    return match[1].strip(), match[2].strip().lower(), max(parse_time(match[3] or "0s"), 0)


def _analog(board: Board, text: str) -> list[Input]:
    pin, value, time = _setting(text, "--analog", "A0=512 or A1=2.5V@1.5s")
    # analogRead(0) is A0.
    channel = board.channel(pin) if board.channel(pin) is not None else board.channel(f"A{pin}")
    if channel is None:
        raise InputError(
            f"--analog: the {board.name} has A0 to A{board.channels - 1}, not {quoted(pin)}"
        )
    volts = None
    if re.fullmatch(r"[0-9]{1,4}", value) and int(value) < _STEPS:
        volts = _volts(int(value))
    elif match := re.fullmatch(r"([0-9]*\.?[0-9]+) *(m?)v", value):
        volts = float(match[1]) / (1000 if match[2] else 1)
    if volts is None or volts > _SUPPLY_VOLTS:
        raise InputError(
            f"--analog: {quoted(value)} is neither a reading from 0 to 1023, nor 0V to 5V"
        )
    return _at_volts(board, time, channel, volts)


def _volts(reading: int) -> float:
    return (reading + 0.5) * _SUPPLY_VOLTS / _STEPS


def _at_volts(board: Board, time: int, channel: int, volts: float) -> list[Input]:
    inputs = [Input(time, "volts", channel, volts)]
    if (line := board.line(f"A{channel}")) is not None:
        inputs.append(Input(time, "level", line, int(volts >= _SUPPLY_VOLTS / 2)))
    return inputs


def _pressed(board: Board, press: Press, settings: list[Input]) -> Iterator[tuple[Input, bool]]:
    """Each with whether it is the release."""
    if (reading := KEYPAD.get(press.button.lower())) is not None:
        on_a0 = [each for each in settings if each[1:3] == ("volts", 0) and each.time <= press.end]
        volts = on_a0[-1].value if on_a0 else _SUPPLY_VOLTS
        yield from ((each, False) for each in _at_volts(board, press.start, 0, _volts(reading)))
        yield from ((each, True) for each in _at_volts(board, press.end, 0, volts))
    elif (line := board.line(press.button)) is not None:
        yield Input(press.start, "press", line, 1), False
        yield Input(press.end, "press", line, 0), True
    else:
        raise InputError(
            f"--press: {quoted(press.button)} is neither a pin of the {board.name}, such as 2 or "
            f"A1, nor a shield's button: {', '.join(KEYPAD)}"
        )


def _typed(text: str) -> list[Input]:
    time = 0
    if match := re.fullmatch(r"(?s)(.*)@([0-9.]+ *[mµu]?s)", text):
        text, time = match[1], parse_time(match[2])
    text = re.sub(r"\\([nrt\\])", lambda escape: _ESCAPES[escape[1]], text)
    return [Input(time, "serial", 0, byte) for byte in text.encode(errors="surrogateescape")]
