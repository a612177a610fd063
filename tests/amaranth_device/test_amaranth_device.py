"""The module as a device in Amaranth's simulator."""

import runpy

import pytest
from amaranth import Module, Signal
from amaranth.sim import Simulator

from hd44780_sim.amaranth import Device


def test_a_polling_design_gets_what_the_report_says(examples, tmp_path):
    dut = runpy.run_path(str(examples / "hdl/greeter.py"))["Greeter"]("Hi")
    sim, sampled = Simulator(dut), []
    sim.add_clock(1e-5)
    lcd = Device(sim, rs=dut.rs, rw=dut.rw, e=dut.e, db=dut.db_o, db_in=dut.db_i)

    async def bench(ctx):
        for _ in range(2000):
            *_, e, rw, byte = await ctx.tick().sample(dut.e, dut.rw, dut.db_i)
            sampled.extend([byte] * (e and rw))
        assert lcd.rows[0].rstrip() == "Hi"

    sim.add_testbench(bench)
    sim.run()
    assert lcd.report()["reads"] == sampled and {byte >> 7 for byte in sampled} == {0, 1}
    assert lcd.verdict == "pass" and lcd.screens[-1].rows == lcd.rows
    assert lcd.dots()[3].startswith("#####")  # the bar of the H
    lcd.save_png(tmp_path / "a.png")


def run(bench, **pins):
    sim = Simulator(Module())
    lcd = Device(sim, **pins)
    sim.add_testbench(bench)
    sim.run()
    return lcd


def test_pins_may_be_slices_and_a_write_too_soon_is_found():
    port = Signal(10)

    async def bench(ctx):
        for wait, word in ((20e-3, 0x38), (1e-4, 0x0C), (1e-4, 0x01), (1e-4, 0x141), (3e-3, 0x142)):
            await ctx.delay(wait)
            for e in (0, 1, 0):
                ctx.set(port, e << 9 | word)
                await ctx.delay(1e-6)
        await ctx.delay(1e-3)

    lcd = run(bench, rs=port[8], e=port[9], db=port[:8])
    assert lcd.rows[0].rstrip() == "B" and lcd.verdict == "fail"
    assert [each.rule for each in lcd.findings if each.level == "error"] == ["busy-write"]


def test_a_read_with_nowhere_to_answer_fails_the_test():
    rs, rw, e, db = Signal(), Signal(init=1), Signal(), Signal(4)

    async def bench(ctx):
        await ctx.delay(1e-6)
        ctx.set(e, 1)
        await ctx.delay(1e-6)

    with pytest.raises(RuntimeError, match="give as db_in"):
        run(bench, rs=rs, rw=rw, e=e, db=db)


def test_a_backpack_acknowledges():
    sda, scl, heard, answers = Signal(init=1), Signal(init=1), Signal(), []
    nibbles = [0x30, 0x30, 0x30, 0x20, 0x20, 0x80, 0x00, 0xC0, 0x00, 0x10, 0x41, 0xF1, 0x61, 0xB1]

    async def bench(ctx):
        async def put(*steps):
            for signal, level in steps:
                ctx.set(signal, level)
                await ctx.delay(5e-6)

        await ctx.delay(50e-3)
        for nibble in nibbles:
            await put((sda, 0), (scl, 0))
            for byte in (0x27 << 1, nibble | 8, nibble | 12, nibble | 8):
                for bit in f"{byte:08b}1":
                    await put((sda, int(bit)), (scl, 1))
                    answer = ctx.get(heard)
                    await put((scl, 0))
                answers.append(answer)
            await put((sda, 0), (scl, 1), (sda, 1))
            await ctx.delay(5e-3)

    lcd = run(bench, sda=sda, scl=scl, sda_in=heard)
    assert lcd.rows[0].rstrip() == "Ok" and answers == [0] * 4 * len(nibbles)
