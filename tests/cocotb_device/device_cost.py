"""A cocotb test that counts how often the example host makes the device look at its pins."""

from unittest import mock

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge

from hd44780_sim.cocotb import Device
from hd44780_sim.hosts.hdl.device import ParallelBus

STROBES = 34


@cocotb.test(timeout_time=100, timeout_unit="ms")
async def it_wakes_on_bus_edges_only(dut):
    Clock(dut.clk, 20, "ns", impl="gpi").start()
    with mock.patch.object(
        ParallelBus, "sample", autospec=True, side_effect=ParallelBus.sample
    ) as sample:
        Device(rs=dut.lcd_rs, e=dut.lcd_e, db=dut.lcd_db)
        await RisingEdge(dut.done)
    assert 2 * STROBES <= sample.call_count <= 3 * STROBES + 1
