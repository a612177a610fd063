"""The one stream on which a run tells what happens, and the events that travel on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

if TYPE_CHECKING:
    from array import array

    from .pins import Samples

_Event = TypeVar("_Event")


class Events:
    """Hands each event to those who asked for its type. What nobody wants is never made.

    wants_messages: set it to have each `Breach` put into words, which costs more than finding it.
    """

    def __init__(self) -> None:
        self._handlers: dict[type, list[Callable[[Any], None]]] = {}
        self.wants_messages = False

    def handlers(self, kind: type[_Event]) -> list[Callable[[_Event], None]]:
        """The list itself, so a busy loop can keep it and see whether it is empty."""
        return self._handlers.setdefault(kind, [])

    def subscribe(self, kind: type[_Event], handler: Callable[[_Event], None]) -> None:
        self.handlers(kind).append(handler)

    def unsubscribe(self, kind: type[_Event], handler: Callable[[_Event], None]) -> None:
        """It is no error if the handler has gone already."""
        if handler in self.handlers(kind):
            self.handlers(kind).remove(handler)

    def publish(self, event: object) -> None:
        for handler in tuple(self._handlers.get(type(event), ())):  # one may unsubscribe
            handler(event)


class PinsChanged(NamedTuple):
    """The host's pins, once the engines have taken them."""

    time: int
    pins: int


class Clocked(NamedTuple):
    """Each controller's outputs on the latest clocks. Wanting this records every clock."""

    controllers: Sequence[Samples]


class Scanned(NamedTuple):
    """Each controller's scan words for the last `RECALL_CLOCKS`. Far cheaper than `Clocked`."""

    controllers: Sequence[array[int]]


class Fate(Enum):
    """What became of a transfer."""

    TAKEN = "taken"
    STRAY = "stray"  # taken, though E was high as the input began and nobody meant it
    LOST = "lost"
    IGNORED = "ignored, no fault"


class Transfer(NamedTuple):
    """A whole transfer, just before its engine takes it; or what a busy chip refused.

    kind: the levels of RS and R/W.
    byte: what was written, or read. A refused half has its nibble in the upper bits.
    place: where the host's source sent it, if that is known.
    """

    time: int
    controller: int
    kind: int
    byte: int
    fate: Fate = Fate.TAKEN
    is_half: bool = False
    place: str | None = None


class Settled(NamedTuple):
    """A screen that the host has finished, and when. `codes` are what shows, row after row."""

    time: int
    codes: bytes


class Cleared(NamedTuple):
    """Clear is about to wipe some text."""

    time: int
    controller: int


class LightSwitchedOn(NamedTuple):
    time: int


class I2cByte(NamedTuple):
    """A byte on an I²C bus, at its acknowledge. `byte` is None for the address itself."""

    time: int
    address: int
    byte: int | None
    is_read: bool = False
    is_acknowledged: bool = True


# The same as a plain tuple, which is much quicker to make by the hundred thousand.
I2cFields: TypeAlias = tuple[int, int, int | None, bool, bool]


class ProgramFailed(NamedTuple):
    """The host's program, or a thread of it, died. `note` is among the report's."""

    note: str


class Progress(NamedTuple):
    """A sign of life during long work.

    seconds: simulated so far; None while an input is still being looked through.
    fraction: of the input, or 0 if its length is unknown.
    task: what the fraction is of instead, for work that follows the run.
    """

    seconds: float | None
    fraction: float
    task: str | None = None
