"""A module to attach to the signals of an LCD driver in Amaranth's simulator."""

from functools import partial
from typing import Any

from amaranth import Value
from amaranth.sim import Simulator

from ..common.pins import DB
from ..common.units import SECOND
from ..hosts.hdl.device import BaseDevice, I2cBus, ParallelBus

__all__ = ["Device"]


class Device(BaseDevice):
    """Make it before `simulator.run()`. The other arguments are those of the cocotb `Device`.

    Amaranth has no bidirectional nets, so a design that reads needs `db_in` or `sda_in`.
    """

    def __init__(self, simulator: Simulator, module: str = "16x2", **arguments: Any) -> None:
        if not isinstance(simulator, Simulator):
            raise TypeError("a Device's first argument is the Simulator: Device(sim, '16x2', ...)")
        self._simulator = simulator
        super().__init__(module, **arguments)

    def _time(self) -> int:
        return int(self._simulator._engine.now) // 1000  # Amaranth 0.5 tells it nowhere else

    def _attach(self, bus: ParallelBus | I2cBus) -> None:
        async def serve(context: Any) -> None:
            await (
                _serve_i2c(bus, context) if isinstance(bus, I2cBus) else _serve_pins(bus, context)
            )

        self._simulator.add_testbench(serve, background=True)


def _read(context: Any, signal: Any) -> str:
    return f"{context.get(Value.cast(signal).as_unsigned()):0{len(signal)}b}"


def _changed(context: Any, bus: ParallelBus | I2cBus) -> Any:
    """A pin may be a slice or any other expression, and only a whole signal can be waited for."""
    return context.changed(*(s for each in bus.watched for s in Value.cast(each)._rhs_signals()))


async def _serve_pins(bus: ParallelBus, context: Any) -> None:
    answer = None
    while True:
        for signal, value in (
            bus.db_in.values(DB if answer is None else answer) if bus.db_in else ()
        ):
            context.set(signal, value)
        bus.sample(partial(_read, context))
        change = _changed(context, bus)
        await (change if bus.due is None else change.delay(max(bus.due - bus.now(), 1) / SECOND))
        if bus.due is not None and bus.now() >= bus.due:
            answer = bus.answer()
            if answer is not None and not bus.db_in:
                raise RuntimeError(
                    "the design began a read; give as db_in the signal that it reads"
                )


async def _serve_i2c(bus: I2cBus, context: Any) -> None:
    read, seen = partial(_read, context), None
    while True:
        if seen == (seen := [*map(read, bus.watched)]):  # our answer may change them at once
            await _changed(context, bus)
        pulls_low = bus.sample(read)
        for line, is_pulled in ((bus.sda, pulls_low), (bus.scl, False)):
            if line.input:
                context.set(line.input.members[0], line.is_high and not is_pulled)
