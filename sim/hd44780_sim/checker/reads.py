"""What the host reads, from the host's side of the bus."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ..common.pins import DB, DB_OE, E2, RW, UNKNOWN_SHIFT, E
from .tally import Tally
from .words import KIND, moment

if TYPE_CHECKING:
    from ..common.engine import Engine

_BUSY_FLAG = 0x80


def driven_byte(engines: Sequence[Engine]) -> int | None:
    """The byte that the controllers drive now. Where two disagree, the 0 wins."""
    byte = None
    for engine in engines:
        bus = engine.bus()
        if bus & DB_OE:
            byte = bus & (DB if byte is None else byte)
    return byte


class Reads:
    """Collects each byte that the host read. It pairs halves whether or not the chip took them.

    sees_real_chip: DB is a recording of both sides, so a read shows a real chip's answer.
    catch_up: runs an engine ahead of the input's time until it is idle.
    early_count: how often a status read needed that.
    bytes: the first `most_kept` of them. count: how many there were.
    sampled: what a running host has taken from the bus during this strobe, if anything.
    first_half: of a read on four lines. Any write ends it.
    """

    def __init__(
        self, engines: Sequence[Engine], tally: Tally, catch_up: Callable[[Engine], None]
    ) -> None:
        self._engines = engines
        self._tally = tally
        self.catch_up = catch_up
        self.first_half: tuple[int, int] | None = None  # its kind, and the byte so far
        self.bytes = bytearray()
        self.sampled: int | None = None
        self.count = 0
        self.most_kept = sys.maxsize
        self.sees_real_chip = False
        self.early_count = 0

    def strobe(self, controller: int, time: int, pins: int, eight_bit: bool) -> None:
        """Take any strobe, before the engines do."""
        if not pins & RW:
            self.first_half = None
            return
        if self.sees_real_chip:
            self._tally.cannot_see("contention")
        if len(self._engines) > 1 and pins & E and pins & E2:
            if controller:
                return
            self._check_agreement(time)
        byte = self.answer(pins)
        first, self.first_half = self.first_half, None
        if eight_bit:
            self._take(byte)
        elif first and first[0] == pins & KIND:
            self._take(first[1] | byte >> 4)
        else:
            self.first_half = (pins & KIND, byte & 0xF0)

    def answer(self, pins: int) -> int:
        """What the host gets from the strobe that is ending."""
        if self.sees_real_chip and not pins >> UNKNOWN_SHIFT & DB:
            return pins & DB
        return (driven_byte(self._engines) or 0) if self.sampled is None else self.sampled

    def follow_real_chip(self, engine: Engine, pins: int) -> None:
        """A host that saw a real chip ready did no wrong by going on, even if ours is slower."""
        is_ready = not pins & (_BUSY_FLAG | _BUSY_FLAG << UNKNOWN_SHIFT)
        if self.sees_real_chip and is_ready and engine.busy():
            self.early_count += 1
            self.catch_up(engine)

    def _take(self, byte: int) -> None:
        self.count += 1
        if self.count <= self.most_kept:
            self.bytes.append(byte)

    def _check_agreement(self, time: int) -> None:
        if len({engine.bus() for engine in self._engines}) > 1:
            self._tally.add(
                "contention",
                time,
                lambda: (
                    f"The read at {moment(time)} raised E1 and E2 together, so the two controllers "
                    "drove the bus against each other. Read from one at a time."
                ),
            )
