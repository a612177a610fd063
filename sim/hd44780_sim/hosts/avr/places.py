"""Naming the place in the firmware's source that helps: its own line, and what that called."""

from __future__ import annotations

import re
from pathlib import PurePosixPath
from statistics import mode
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .debug_info import DebugInfo, Frame

_MOST_FRAMES = 4
# What only passes a call on to the pins: Arduino's core, its bus libraries, and avr-libc.
_PLUMBING_FILES = re.compile(r"/cores/|/(Wire|SPI|Adafruit_BusIO)/|/avr/include/")
_PLUMBING_FUNCTIONS = re.compile(
    r"(digital(Write|Read)|pinMode|shiftOut|turnOffPWM|delay|delayMicroseconds|micros|millis)$"
    r"|(Print|TwoWire|SPIClass)::|twi_|_"
)


class Place:
    """A call on the stack, or at its top the instruction that changed a pin.

    was_interrupted: this is no call, but where an interrupt came.
    """

    __slots__ = ("_address", "_caller", "_debug", "_text", "_was_interrupted")

    def __init__(
        self, debug: DebugInfo, caller: Place | None, address: int, was_interrupted: bool
    ) -> None:
        self._debug, self._caller = debug, caller
        self._address, self._was_interrupted = address, was_interrupted
        self._text: str | None = None

    def __str__(self) -> str:
        if self._text is None:
            self._text = _cited(self._stack())
        return self._text

    def is_cited_in(self, message: str) -> bool:
        return bool(self._text) and message.endswith(f" from {self._text}.")

    def library(self) -> str | None:
        """The outermost one on the stack, unless that has called the user's own code."""
        names = [self._debug.library_of(frame.file) for frame in self._stack()]
        return next(filter(None, names)) if names and names[-1] else None

    def _stack(self) -> list[Frame]:
        """The outermost first. An interrupt's handler is its own stack, unless it is plumbing."""
        frames: list[Frame] = []
        place: Place | None = self
        while place and not (place._was_interrupted and frames):
            frames[:0] = [f for f in self._debug.frames(place._address) if not _is_plumbing(f)]
            place = place._caller
        return frames


def never_left(places: list[Place], *, even_main: bool) -> str:
    """The calls that all these places are inside. even_main: if that is only `main` or `loop`."""
    calls = []
    for frames in zip(*(place._stack() for place in places), strict=False):
        if len({frame.function for frame in frames}) == 1:
            calls.append(mode(frames))
        if len(set(frames)) > 1:
            break
    is_telling = even_main or any(call.function not in ("main", "loop") for call in calls)
    return _cited(calls) * is_telling


def _cited(stack: list[Frame]) -> str:
    return ", called from ".join(map(str, reversed(_helpful(stack))))


def _is_plumbing(frame: Frame) -> bool:
    if _PLUMBING_FILES.search(frame.file):
        return not _is_in_sketch(frame)
    is_own = _is_in_sketch(frame) or (frame.file and frame.function.startswith("__vector_"))
    return not is_own and bool(_PLUMBING_FUNCTIONS.match(frame.function))


def _is_in_sketch(frame: Frame) -> bool:
    return PurePosixPath(frame.file).suffix.lower() in (".ino", ".pde")


def _helpful(stack: list[Frame]) -> list[Frame]:
    """The sketch's last line and what it called; or, if the driver is its own, the first calls."""
    # The compiler may split a function in two, and have one part call the other.
    stack = [
        frame
        for frame, callee in zip(stack, [*stack[1:], None], strict=False)
        if not callee or callee.function != frame.function
    ]
    own = [index for index, frame in enumerate(stack) if _is_in_sketch(frame)]
    if own and own[-1] < len(stack) - 1:
        return stack[own[-1] : own[-1] + 2]
    return stack[:_MOST_FRAMES]
