"""cocotb tests of the device on I²C, in which the test itself is the host."""

import cocotb
import pytest
from cocotb.triggers import Timer

from hd44780_sim.cocotb import Device

ON_GHDL = cocotb.is_simulation and "GHDL" in cocotb.SIM_NAME
ON_ICARUS = cocotb.is_simulation and "Icarus" in cocotb.SIM_NAME
GREETED = "Hi there", []
START_UP = [3, 3, 3, 2, 2, 8, 0, 0xC, 0, 1]


class Host:
    """It changes SDA just as SCL falls, as simple designs do. `sda` is where it reads the line."""

    def __init__(self, dut, sda):
        self.dut, self.sda = dut, sda

    async def lines(self, sda, scl):
        self.dut.sda_o.value, self.dut.scl_o.value = sda, scl
        await Timer(5, "us")

    async def bits(self, bits):
        seen = ""
        for bit in map(int, bits):
            await self.lines(bit, 0)
            await self.lines(bit, 1)
            seen += str(self.sda.value)
        return seen

    async def message(self, address, *content, read=False):
        """The levels at each acknowledge; or the bits of the one byte that is read."""
        await self.lines(0, 1)
        bytes_ = [address << 1 | read, *content]
        seen = "".join([(await self.bits(f"{byte:08b}1"))[8] for byte in bytes_])
        if read:
            seen = (await self.bits("1" * 9))[:8]
        for levels in ((0, 0), (0, 1), (1, 1)):
            await self.lines(*levels)
        return seen

    async def greet(self, address, port, pointer=()):
        """`port` gives an expander's outputs for a nibble, RS and E."""
        seen = ""
        nibbles = [(n, 0) for n in START_UP] + [(int(n, 16), 1) for n in b"Hi there".hex()]
        for nibble, rs in nibbles:
            seen += await self.message(address, *pointer, *(port(nibble, rs, e) for e in (0, 1, 0)))
            await Timer(5, "ms")
        return set(seen)


def usual(nibble, rs, e):
    return nibble << 4 | 8 | e << 2 | rs


def adafruit(nibble, rs, e):
    return 0x80 | nibble << 3 | e << 2 | rs << 1


async def powered(dut, reads_at, **wiring):
    host = Host(dut, reads_at)
    await host.lines(1, 1)
    lcd = Device(**wiring)
    await Timer(50, "ms")
    return host, lcd


def split(dut, **options):
    wiring = {"sda": dut.sda_o, "scl": dut.scl_o, "sda_in": dut.sda_i, "scl_in": dut.scl_i}
    return powered(dut, dut.sda_i, **wiring, **options)


def outcome(lcd):
    return lcd.rows[0].rstrip(), lcd.findings


async def read_address_counter(host):
    halves = ""
    for _ in range(2):
        await host.message(0x27, 0xFA, 0xFE)
        halves += (await host.message(0x27, read=True))[:4]
        await host.message(0x27, 0xFA)
    return halves


@cocotb.test()
async def split_lines_are_acknowledged_and_read(dut):
    host, lcd = await split(dut)
    assert await host.greet(0x27, usual) == {"0"} and outcome(lcd) == GREETED
    assert await read_address_counter(host) == "00001000"
    assert dut.scl_i.value == 1


@cocotb.test()
async def bidirectional_lines_are_too_unless_it_says_why_not(dut):
    host, lcd = await powered(dut, dut.sda_seen, sda=dut.sda, scl=dut.scl)
    acknowledges = await host.greet(0x27, usual)
    assert outcome(lcd) == GREETED
    if not ON_GHDL:
        assert acknowledges == {"0"} and await read_address_counter(host) == "00001000"
    assert ("GHDL never gives back" in str(lcd.report()["notes"])) == ON_GHDL


@cocotb.test()
async def a_test_may_end_during_an_acknowledge(dut):
    host, _ = await powered(dut, dut.sda_seen, sda=dut.sda, scl=dut.scl)
    await host.lines(0, 1)
    assert (await host.bits("010011101"))[8] == "0" or ON_GHDL


@cocotb.test()
async def and_the_next_finds_sda_free(dut):
    await Timer(1, "ns")
    assert dut.sda_seen.value != 0


@cocotb.skipif(not ON_ICARUS, reason="no other crashes")
@cocotb.xfail(raises=[pytest.RaisesExc(RuntimeError, match="put `pullup")])
@cocotb.test()
async def a_monitor_that_would_crash_icarus_is_refused(dut):
    async def monitor():
        while True:
            await dut.sda.value_change

    host = Host(dut, dut.sda_seen)
    await host.lines(0, 0)  # so that the line floats afresh
    await powered(dut, dut.sda_seen, sda=dut.sda, scl=dut.scl)
    cocotb.start_soon(monitor())
    await host.message(0x27)


@cocotb.test()
async def a_push_pull_output_is_only_listened_to(dut):
    host, lcd = await powered(dut, dut.pushed, sda=dut.pushed, scl=dut.scl_o)
    await host.greet(0x27, usual)
    assert outcome(lcd) == GREETED and "gets no acknowledge" in str(lcd.report()["notes"])


@cocotb.test()
async def an_mcp23008_is_worked_out_from_enables_alone(dut):
    host, lcd = await powered(
        dut, dut.sda_i, sda_oe=dut.sda_oe, scl_oe=dut.scl_oe, sda_in=dut.sda_i
    )
    await host.message(0x20, 0x00, 0x00)  # all outputs
    await host.message(0x20, 0x05, 0x20)  # the pointer stays
    assert await host.greet(0x20, adafruit, pointer=[9]) == {"0"} and outcome(lcd) == GREETED


@cocotb.test()
async def a_grove_module_may_be_looked_at_between_messages(dut):
    host, lcd = await split(dut)
    assert not lcd.report()["display_on"]
    for code in (0x38, 0x0C):
        await host.message(0x3E, 0x80, code)
    await host.message(0x3E, 0x40, *b"Hi")
    assert lcd.report()["rows"][0].rstrip() == "Hi"
    await host.message(0x3E, 0x40, *b" there")
    await Timer(100, "us")
    assert outcome(lcd) == GREETED


@cocotb.test()
async def only_the_given_address_answers(dut):
    host, lcd = await split(dut, address=0x3F, backpack="usual")
    assert await host.message(0x27, 8) == "11"
    assert "Nothing answered at I²C address 0x27" in str(lcd.report()["notes"])
    assert await host.greet(0x3F, usual) == {"0"} and outcome(lcd) == GREETED


@cocotb.test()
async def lines_that_stay_low_are_remarked_on(dut):
    await Host(dut, None).lines(0, 0)
    lcd = Device(sda=dut.sda_o, scl=dut.scl_o)
    await Timer(1, "ms")
    assert "never high together" in str(lcd.report()["notes"])


@cocotb.test()
async def wrong_arguments_are_refused(dut):
    lines = {"sda": dut.sda_o, "scl": dut.scl_o}
    for arguments, message in [
        ({"sda": dut.sda_o}, "needs scl"),
        (lines | {"sda": dut.db_in}, "sda must have a width of 1, not 8"),
        (lines | {"rs": dut.rs}, "rs is for the module's own pins, and scl for I²C"),
        (lines | {"address": "0x27"}, "7-bit I²C address"),
        (lines | {"backpack": "mine"}, "not a backpack"),
        (lines | {"random_memory": -1}, "whole number"),
    ]:
        with pytest.raises(ValueError, match=message):
            Device(**arguments)


@cocotb.test(skip=not ON_GHDL)
async def ghdl_can_read_an_inout_that_is_never_given_back(dut):
    host, lcd = await powered(dut, dut.sda_seen, sda=dut.sda_o, sda_in=dut.sda, scl=dut.scl)
    assert await host.greet(0x27, usual) == {"0"} and outcome(lcd) == GREETED
    assert await read_address_counter(host) == "00001000"
