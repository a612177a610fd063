"""The wiring as the program's own variables give it: LCD_RS, `self.d4_pin`, `pins.e`."""

import re
from collections.abc import Container, Iterator, Mapping
from typing import Any

from hd44780_sim.adapters.wires import NEEDED, Wiring

from ..tracebacks import calling_frame
from .header import LOW_LINES, Header

_PADDING = re.compile(r"lcd|pin|gpio|line|_")
_SIGNAL = re.compile(r"(rs|rw)|(?:e|en|enable)([12]?)|(?:d|db|data)([0-7])")
_MOST_FRAMES, _MOST_NAMES = 8, 500


def named_wiring(header: Header, outputs: Container[int]) -> Wiring | None:
    """From the first set of names, outwards from the caller, that has a whole bus of outputs."""
    for names in _namespaces():
        wiring: Wiring = {}
        for name, value in names.items():
            if (signal := _signal(name)) and (line := _line(value, header)) in outputs:
                wiring[signal] = line
        is_whole = all(pin in wiring for pin in NEEDED) and len(set(wiring.values())) == len(wiring)
        if is_whole and len(wiring.keys() & LOW_LINES) in (0, 4):
            return wiring
    return None


def _signal(name: object) -> str | None:
    match = isinstance(name, str) and _SIGNAL.fullmatch(_PADDING.sub("", name.lower()))
    if not match:
        return None
    return match[1] or (f"d{match[3]}" if match[3] else "e2" if match[2] == "2" else "e")


def _line(value: object, header: Header) -> int:
    """Of a number, or of one of the stand-ins' pins; otherwise -1."""
    if type(value) is int:
        try:
            return header.line(str(value)) if value >= 0 else -1
        except ValueError:
            return -1
    line = _attributes(value).get("_line")
    return line if type(line) is int else -1


def _namespaces() -> Iterator[Mapping[Any, Any]]:
    frame = calling_frame()
    for _ in range(_MOST_FRAMES):
        if frame is None:
            return
        owner = frame.f_locals.get("self")
        for names in (_attributes(owner), dict(vars(type(owner))), dict(frame.f_globals)):
            yield names
            yield from (_attributes(value) for value in names.values() if _is_record(value))
        frame = frame.f_back


def _is_record(value: Any) -> bool:
    return type(value) is dict or issubclass(type(value), tuple)


def _attributes(value: Any) -> Mapping[Any, Any]:
    """Without running any of the program's code."""
    if issubclass(type(value), tuple):
        return dict(zip(getattr(type(value), "_fields", ()), value, strict=False))
    try:
        names = value if type(value) is dict else object.__getattribute__(value, "__dict__")
    except AttributeError:
        return {}
    return dict(names) if len(names) < _MOST_NAMES else {}
