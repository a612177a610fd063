"""Tests lcd_host.v against a simulated module. It needs Icarus Verilog on PATH.

python examples/cocotb/test_lcd_host.py
"""

import sys
import tempfile
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

from hd44780_sim.cocotb import Device


@cocotb.test(timeout_time=100, timeout_unit="ms")
async def writes_its_greeting(dut):
    period_ps = 2 * round(500_000 / int(dut.CLOCK_MHZ.value))
    Clock(dut.clk, period_ps, "ps", impl="gpi").start()
    lcd = Device("16x2", rs=dut.lcd_rs, e=dut.lcd_e, db=dut.lcd_db)

    await RisingEdge(dut.done)
    await Timer(50, "us")  # for the module to take in the last letter

    assert not lcd.findings, "\n".join(map(str, lcd.findings))
    assert lcd.rows[0] == "Hello, HDL!     "


if __name__ == "__main__":
    here = Path(__file__)
    with tempfile.TemporaryDirectory() as folder:
        runner = get_runner("icarus")
        design = {"hdl_toplevel": "lcd_host", "build_dir": folder}
        runner.build(sources=[here.with_name("lcd_host.v")], timescale=("1ns", "1ps"), **design)
        _, failures = get_results(runner.test(test_module=here.stem, **design))
    sys.exit(failures)
