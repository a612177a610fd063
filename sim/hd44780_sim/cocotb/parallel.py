"""Serving a design on the module's own pins."""

from collections.abc import Coroutine
from typing import Any

from cocotb.handle import Force, Release
from cocotb.triggers import First, ReadOnly, Timer

from ..common.pins import DB
from ..hosts.hdl.device import ParallelBus
from .signals import is_on, read, why_unanswered


class _DataLines:
    """Except in Verilator, a shared bus is overwritten and restored, so that a fight shows.

    ours: the levels that we have put on a shared bus.
    """

    def __init__(self, bus: ParallelBus) -> None:
        self._bus = bus
        self.ours: int | None = None
        self._beneath: dict[Any, Any] = {}

    def read(self, signal: Any) -> str:
        """What the design puts on a signal, even beneath our answer."""
        return str(self._beneath.get(signal, signal.value))

    def look(self) -> bool:
        """Whether our answer is on the bus. Anything else there is the design's."""
        if self._bus.db.levels(read) == (self.ours, 0):
            return True
        self._beneath = {signal: signal.value for signal in self._bus.db.members}
        return False

    def put(self, answer: int | None) -> None:
        bus = self._bus
        if bus.db_in:
            for signal, value in bus.db_in.values(DB if answer is None else answer):
                signal.value = value
        elif answer is not None:
            if is_on("ghdl"):
                raise _unanswered()
            self.look()
            self.ours = answer & bus.data_lines
            for signal, value in bus.db.values(answer):
                signal.value = Force(value) if is_on("verilator") else value
        elif self.ours is not None:
            self.look()
            for signal, value in self._beneath.items():
                signal.value = Release() if is_on("verilator") else value
            self.ours = None


def _unanswered() -> RuntimeError:
    return RuntimeError(f"the design began a read, but {why_unanswered('db')}")


def serve_pins(bus: ParallelBus) -> Coroutine[Any, Any, None]:
    data = _DataLines(bus)
    data.put(None)
    return _watch(bus, data)


async def _watch(bus: ParallelBus, data: _DataLines) -> None:
    edges = [signal.value_change for signal in bus.watched]
    try:
        while True:
            await ReadOnly()  # pins that change at one time must reach the module together
            if not data.look() and data.ours is not None and is_on("verilator"):
                data.ours = None
                raise _unanswered()  # it has ignored us without a word
            bus.sample(data.read, zero_is_driven=not (bus.db_in or is_on("verilator")))
            waits = [] if bus.due is None else [max(bus.due - bus.now(), 1)]
            await First(*edges, *(Timer(each, "ps", round_mode="ceil") for each in waits))
            if bus.due is not None and bus.now() >= bus.due:
                data.put(bus.answer())
    finally:
        if data.ours is not None:  # the test has ended in mid-read, and another may follow
            data.put(None)
