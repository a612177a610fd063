"""The exported Wishbone block under somebody else's master, with answers from the manual."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, Timer
from cocotbext.wishbone.driver import WBOp, WishboneMaster

from hd44780_sim.model import WishboneModel

INSTRUCTION, DATA, CONTROL, EVENTS, TEXT = 0, 1, 4, 5, 0x200
CHANGED, LOST, BF = 1, 2, 0x80
SIGNALS = {name: name for name in ("cyc", "stb", "we", "adr", "ack")}
INPUTS = ("rst", "wb_cyc", "wb_stb", "wb_we", "wb_adr", "wb_sel", "wb_dat_w")


def test_with_cocotbext_wishbone(tmp_path):
    from hd44780_sim.cli.verilog import export

    from ..simulator import build_bench

    verilog = export("--block", "wishbone", "--module", "20x4", "--clock", "1MHz", "--quick-start")
    bench = build_bench({"lcd.v": verilog}, "hd44780_wishbone", simulator="icarus")
    bench.run("cocotb_tests.ports.test_wishbone", tmp_path, log_file=tmp_path / "simulator.log")


async def compare_with_model(dut):
    model = WishboneModel(module="20x4", clock_hz=1e6, quick_start=True)
    while True:
        await RisingEdge(dut.clk)
        model.set(**{name: int(dut[name].value) for name in INPUTS})
        assert {name: int(dut[name].value) for name in model.outputs()} == model.outputs()
        model.step()


class Software:
    async def start(self, dut):
        await Timer(1, "ns")  # Icarus loses what a master drives at once at time zero
        signals = SIGNALS | {"datwr": "dat_w", "datrd": "dat_r"}
        self._master = WishboneMaster(dut, "wb", dut.clk, timeout=2000, signals_dict=signals)
        dut.rst.value = 1
        Clock(dut.clk, 1, "us").start(start_high=False)
        await ClockCycles(dut.clk, 2)
        dut.rst.value = 0
        cocotb.start_soon(compare_with_model(dut))
        return self

    async def write(self, word, *values, sel=0xF):
        await self._master.send_cycle([WBOp(word, value, sel=sel) for value in values])

    async def read(self, *words):
        answers = await self._master.send_cycle([WBOp(word) for word in words])
        return [int(answer.datrd) for answer in answers]

    async def row(self, number):
        return bytes(await self.read(*(TEXT + 0x80 * number + column for column in range(20))))

    async def await_ready(self):
        while (await self.read(INSTRUCTION))[0] & BF:
            pass


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def writes_wait_so_software_needs_no_delay(dut):
    software = await Software().start(dut)
    assert await software.read(CONTROL) == [1]
    await software.write(INSTRUCTION, 0x28, 0x0C, 0x01)  # as a driver for four lines would
    await software.write(DATA, *b"The first row ends: third")
    await software.write(INSTRUCTION, 0x84)
    assert bytes(await software.read(*[DATA] * 5)) == b"first"
    assert await software.row(0) == b"The first row ends: "
    assert await software.row(2) == b"third".ljust(20)
    await software.write(INSTRUCTION, 0x18)
    await software.await_ready()
    assert await software.row(0) == b"he first row ends: t"
    assert await software.read(INSTRUCTION, EVENTS, TEXT + 20, 6) == [0x09, CHANGED, 0x20, 0]


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def without_waiting_a_lost_write_is_flagged(dut):
    software = await Software().start(dut)
    await software.write(INSTRUCTION, 0x38, 0x0C)
    await software.await_ready()
    await software.write(CONTROL, 0)
    await software.write(EVENTS, CHANGED)
    await software.write(DATA, ord("x"), sel=0b1110)
    assert await software.read(INSTRUCTION, EVENTS) == [0, 0] and not dut.irq.value
    await software.write(DATA, *b"ab")
    await software.await_ready()
    assert await software.row(0) == b"a".ljust(20)
    assert await software.read(EVENTS) == [CHANGED | LOST] and dut.irq.value
    await software.write(EVENTS, LOST)
    assert await software.read(EVENTS) == [CHANGED]
