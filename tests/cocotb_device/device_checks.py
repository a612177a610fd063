"""cocotb tests of the device, in which the test itself is the host. test_cocotb.py runs them."""

import cocotb
import pytest
from cocotb.triggers import Timer

from hd44780_sim.cocotb import Device

READ_DELAY_NS, READ_HOLD_NS = 160, 5  # the HD44780U's at 5 V
SIMULATOR = cocotb.SIM_NAME.split()[0].lower() if cocotb.is_simulation else ""
LET_GO = "0000" if SIMULATOR == "verilator" else "ZZZZ"
on_a_shared_bus = cocotb.skipif(SIMULATOR == "ghdl", reason="it never gives a net back")
with_x_and_z = cocotb.skipif(SIMULATOR == "verilator", reason="it has two levels")


def rules(lcd):
    return [finding.rule for finding in lcd.findings]


async def set_pins(dut, ns=500, **levels):
    for name, level in levels.items():
        getattr(dut, name).value = level
    await Timer(ns, "ns")


async def write(dut, rs, byte, us=100):
    await set_pins(dut, rs=rs, rw=0, oe=1, db_out=byte)
    await set_pins(dut, e=1)
    await set_pins(dut, 1000 * us, e=0)


async def powered(dut, **wiring):
    """An initialised module, on eight lines unless the bus is the shared one."""
    await set_pins(dut, rs=0, rw=0, e=0, oe=1, db_out=0)
    if "db" not in wiring:
        wiring |= {"db": dut.db_out, "db_in": dut.db_in, "db_oe": dut.oe}
    lcd = Device(rs=dut.rs, rw=dut.rw, e=dut.e, **wiring)
    await Timer(20, "ms")
    four_lines = [0x20, 0x20, 0x80, 0x00, 0xC0]
    for code in [0x30] * 3 + (four_lines if len(wiring["db"]) == 4 else [0x38, 0x0C]):
        await write(dut, 0, code, 5000)
    return lcd


@cocotb.test()
async def a_split_read_has_the_modules_delay_and_hold(dut):
    lcd = await powered(dut)
    await write(dut, 0, 0xC5)
    await set_pins(dut, rw=1, oe=0)
    await set_pins(dut, READ_DELAY_NS - 1, e=1)
    assert dut.db_in.value == 0xFF
    await Timer(2, "ns")
    assert dut.db_in.value == 0x45
    await Timer(200, "ns")
    await set_pins(dut, READ_HOLD_NS - 1, e=0)
    assert dut.db_in.value == 0x45
    await Timer(2, "ns")
    assert dut.db_in.value == 0xFF
    assert (lcd.report()["reads"], rules(lcd)) == ([0x45], [])


@on_a_shared_bus
@cocotb.test()
async def a_shared_bus_is_driven_and_given_back(dut):
    lcd = await powered(dut, db=dut.shared)
    for byte in (0xC0, 0x50):
        await write(dut, 0, byte)
    await set_pins(dut, rw=1, oe=0)
    for half in (4, 5):
        await set_pins(dut, e=1)
        assert dut.shared_seen.value == half
        await set_pins(dut, e=0)
        assert dut.shared_seen.value == LET_GO
    for byte in (0x40, 0x10):
        await write(dut, 1, byte)
    assert (lcd.rows[1][5], rules(lcd)) == ("A", [])


@on_a_shared_bus
@cocotb.test()
async def a_design_may_take_the_shared_bus_back_as_e_falls(dut):
    await powered(dut, db=dut.shared)
    await set_pins(dut, rw=1, oe=0, db_out=0x90)
    await set_pins(dut, e=1)
    await set_pins(dut, e=0, oe=1)
    assert dut.shared_seen.value == 9


@on_a_shared_bus
@cocotb.test()
async def a_test_may_end_in_mid_read(dut):
    await powered(dut, db=dut.shared)
    await set_pins(dut, rw=1, oe=0)
    await set_pins(dut, e=1)
    assert dut.shared_seen.value == 0


@on_a_shared_bus
@cocotb.test()
async def and_the_next_finds_the_bus_free(dut):
    await Timer(1, "ns")
    assert dut.shared_seen.value == LET_GO


@cocotb.test()
async def the_busy_flag_falls_while_e_is_held(dut):
    await powered(dut)
    await write(dut, 0, 0x01, 1)
    await set_pins(dut, rw=1, oe=0)
    await set_pins(dut, 1_500_000, e=1)
    assert int(dut.db_in.value) & 0x80
    await Timer(22, "us")
    assert dut.db_in.value == 0


@cocotb.test()
@cocotb.parametrize(shared=[False, True][: 1 + (SIMULATOR == "icarus")])
async def driving_during_a_read_is_contention(dut, shared):
    lcd = await powered(dut, **({"db": dut.shared} if shared else {}))
    await set_pins(dut, rw=1)
    await set_pins(dut, e=1)
    await set_pins(dut, e=0)
    assert rules(lcd) == ["contention"]


@with_x_and_z
@cocotb.test()
async def an_unknown_level_is_found(dut):
    lcd = await powered(dut)
    await write(dut, "X", 0x41)
    assert "unknown-level" in rules(lcd)


@cocotb.test()
async def data_that_changes_as_e_falls_breaks_the_hold_time(dut):
    lcd = await powered(dut)
    await set_pins(dut, rs=1, db_out=0x41)
    await set_pins(dut, e=1)
    await set_pins(dut, 50_000, db_out=0x42, e=0)
    assert (lcd.rows[0][0], rules(lcd)) == ("A", ["data-hold"])


@cocotb.test()
async def the_design_may_go_on_after_the_dots_are_read(dut):
    lcd = await powered(dut)
    await write(dut, 1, ord("T"))
    assert lcd.dots()[0][:6] == "#####."
    await write(dut, 1, ord("o"))
    assert (lcd.rows[0][:3], rules(lcd)) == ("To ", [])


@cocotb.test()
async def single_lines_count_from_the_lowest(dut):
    lines = [dut.d4, dut.d5, dut.d6, dut.d7]
    await set_pins(dut, rs=0, e=0)
    lcd = Device(rs=dut.rs, e=dut.e, db=lines)
    await Timer(20, "ms")
    await set_pins(dut, rs=1, d4=0, d5=0, d6=1, d7=0)
    await set_pins(dut, e=1)
    await set_pins(dut, e=0)
    assert lcd.report()["codes"][0][0] == 0x4F  # DB3-0 are open


@cocotb.test()
@cocotb.parametrize(seed=[None, 1])
async def random_memory_fills_cgram(dut, seed):
    lcd = await powered(dut, random_memory=seed)
    await write(dut, 1, 0)
    assert any("#" in row for row in lcd.dots()) == (seed is not None)


@cocotb.skipif(SIMULATOR == "icarus", reason="it can drive any net")
@cocotb.xfail(raises=[pytest.RaisesExc(RuntimeError, match="began a read, but .* db_in")])
@cocotb.test()
async def a_read_that_cannot_be_answered_fails_the_test(dut):
    await powered(dut, db=dut.unforceable)
    for byte in (0xC0, 0x50):
        await write(dut, 0, byte)
    await set_pins(dut, rw=1, oe=0)
    await set_pins(dut, e=1)


@cocotb.test()
async def signals_of_the_wrong_width_are_refused(dut):
    with pytest.raises(ValueError, match="db must have a width of 4 or 8, not 1"):
        Device(rs=dut.rs, e=dut.e, db=dut.d4)
    with pytest.raises(ValueError, match="e must have a width of 1, not 8"):
        Device(rs=dut.rs, e=dut.db_in, db=dut.db_out)
