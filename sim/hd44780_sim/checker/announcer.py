"""Transfers and breaches, put on the stream of events in the order in which a person reads them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..common.events import Events, Fate, Transfer
from ..common.findings import Breach
from ..common.pins import RW

if TYPE_CHECKING:
    from ..common.engine import Engine


class Announcer:
    """A breach in the first half of a byte waits until its transfer has been announced.

    locate: as `Stimulus.locate`.
    """

    def __init__(self, events: Events) -> None:
        self._events = events
        self.wants_transfers = events.handlers(Transfer)
        self.wants_breaches = events.handlers(Breach)
        self.locate: Callable[[int], str | None] = lambda time: None
        self._waiting: dict[str, Breach] | None = None
        self._first_halves: dict[int, int] = {}  # by controller, as it drove DB

    def first_half(self, controller: int, engine: Engine) -> None:
        self._first_halves[controller] = engine.bus() & 0xF0
        self._waiting = self._waiting or {}

    def taken(self, transfer: Transfer, engine: Engine, eight_bit: bool) -> None:
        """The byte of a read is filled in from the engine."""
        if transfer.kind & RW:
            bus = engine.bus() & 0xFF
            first = self._first_halves.get(transfer.controller, 0)
            transfer = transfer._replace(byte=bus if eight_bit else first | bus >> 4)
        self._publish(transfer)

    def refused(
        self, controller: int, strobe: tuple[int, int, int], fate: Fate, is_half: bool
    ) -> None:
        if self.wants_transfers:
            time, kind, byte = strobe
            self._publish(Transfer(time, controller, kind, byte, fate, is_half))

    def breach(self, breach: Breach) -> None:
        if self._waiting is None:
            self._events.publish(breach)
        else:
            self._waiting.setdefault(breach.rule, breach)

    def flush(self) -> None:
        waiting, self._waiting = self._waiting or {}, None
        for breach in waiting.values():
            self.breach(breach)

    def _publish(self, transfer: Transfer) -> None:
        self._events.publish(transfer._replace(place=self.locate(transfer.time)))
        self.flush()
