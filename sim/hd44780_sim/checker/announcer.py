"""Transfers and breaches, put on the stream of events in the order in which a person reads them."""

from __future__ import annotations

from collections.abc import Callable

from ..common.events import Events, Fate, Transfer
from ..common.findings import Breach
from ..common.pins import RW


class Announcer:
    """A breach in the first half of a byte waits until its transfer has been announced.

    locate: as `Stimulus.locate`. last_at: the latest transfer's time, even if nobody listens.
    """

    def __init__(self, events: Events) -> None:
        self.events = events
        self.wants_transfers = events.handlers(Transfer)
        self.wants_breaches = events.handlers(Breach)
        self.locate: Callable[[int], str | None] = lambda time: None
        self.last_at = 0
        self._waiting: dict[str, Breach] | None = None
        self._first_halves: dict[int, int] = {}  # by controller, as it drove DB

    def first_half(self, controller: int, answer: int | None) -> None:
        """`answer`: the levels on DB, if it is a read."""
        if answer is not None:
            self._first_halves[controller] = answer & 0xF0
        self._waiting = self._waiting or {}

    def taken(self, controller: int, strobe: tuple[int, int, int], fate: Fate, whole: bool) -> None:
        """The byte of a read is the levels on DB in its last strobe."""
        time, kind, byte = strobe
        if kind & RW and not whole:
            byte = self._first_halves.get(controller, 0) | byte >> 4
        self._publish(Transfer(time, controller, kind, byte, fate, False, self.locate(time)))

    def refused(
        self, controller: int, strobe: tuple[int, int, int], fate: Fate, is_half: bool
    ) -> None:
        time, kind, byte = strobe
        self.last_at = time
        if self.wants_transfers:
            self._publish(Transfer(time, controller, kind, byte, fate, is_half, self.locate(time)))

    def breach(self, breach: Breach) -> None:
        if self._waiting is None:
            self.events.publish(breach)
        else:
            self._waiting.setdefault(breach.rule, breach)

    def flush(self) -> None:
        waiting, self._waiting = self._waiting or {}, None
        for breach in waiting.values():
            self.breach(breach)

    def _publish(self, transfer: Transfer) -> None:
        self.events.publish(transfer)
        self.flush()
