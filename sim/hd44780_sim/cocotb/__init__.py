"""A module for a cocotb test to attach to the signals of an LCD driver written in HDL."""

import cocotb
from cocotb.simtime import get_sim_time

from ..hosts.hdl.device import BaseDevice, I2cBus, ParallelBus
from .i2c import serve_i2c
from .parallel import serve_pins

__all__ = ["Device"]


class Device(BaseDevice):
    """Made inside a cocotb test, it is powered from then until the test ends."""

    def _time(self) -> int:
        return round(get_sim_time("ps"))

    def _attach(self, bus: ParallelBus | I2cBus) -> None:
        cocotb.start_soon(serve_i2c(bus) if isinstance(bus, I2cBus) else serve_pins(bus))
