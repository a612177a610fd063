"""Each instruction and the memory map, with values worked out from docs/behaviour.md."""

import pytest

from hd44780_sim.common.engine import ChipState
from tests.model.bench import Host

AFTER_RESET = ChipState(
    ddram=b" " * 80,
    cgram=bytes(64),
    counter=0,
    in_cgram=False,
    shift=0,
    data_register=0x20,
    eight_bit=True,
    second_nibble=False,
    two_lines=False,
    tall_font=False,
    display_on=False,
    cursor_on=False,
    blink_on=False,
    increment=True,
    shift_on_write=False,
)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        (0x00, {}),
        (0x04, {"increment": False}),
        (0x07, {"shift_on_write": True}),
        (0x09, {"blink_on": True}),
        (0x0A, {"cursor_on": True}),
        (0x0C, {"display_on": True}),
        (0x10, {"counter": 79}),
        (0x17, {"counter": 1}),
        (0x18, {"shift": 1}),
        (0x1F, {"shift": 79}),
        (0x23, {"eight_bit": False}),
        (0x34, {"tall_font": True}),
        (0x38, {"two_lines": True}),
        (0x7F, {"counter": 63, "in_cgram": True, "data_register": 0}),
        (0xCF, {"counter": 79}),
    ],
)
def test_an_instruction_changes_this_and_nothing_else(code, changes):
    assert Host(code).state == AFTER_RESET._replace(**changes)


def test_clear_sets_increment_and_keeps_s_and_cgram():
    host = Host(0x05)
    host.write(b"x" * 83)
    host.send(0x45)
    host.write(b"\xff")
    host.send(0x01)
    cgram = bytes(5) + b"\xff" + bytes(58)
    assert host.state == AFTER_RESET._replace(cgram=cgram, shift_on_write=True)


@pytest.mark.parametrize("code", [0x02, 0x03])
def test_home_keeps_the_text_and_the_direction(code):
    host = Host(0x05)
    host.write(b"ab")
    host.send(0x45, code)
    assert host.state == AFTER_RESET._replace(
        ddram=b"a" + b" " * 78 + b"b", data_register=ord("a"), increment=False, shift_on_write=True
    )


@pytest.mark.parametrize(
    ("function", "low", "high"),
    [(0x38, 0x27, 0x40), (0x38, 0x67, 0x00), (0x30, 0x4F, 0x00), (0x30, 0x27, 0x28)],
)
def test_the_counter_walks_a_ring(function, low, high):
    host = Host(function, 0x80 | low)
    host.write(b"a")
    assert host.status() == high
    host.send(0x04)
    host.read()
    assert host.status() == low


@pytest.mark.parametrize(
    ("function", "address", "status", "cell"),
    [
        (0x38, 0x28, 0x40, 40),
        (0x38, 0x3F, 0x57, 63),
        (0x38, 0x40, 0x40, 40),
        (0x38, 0x68, 0x00, 0),
        (0x38, 0x7F, 0x17, 23),
        (0x30, 0x40, 0x40, 64),
        (0x30, 0x50, 0x00, 0),
        (0x30, 0x7F, 0x2F, 47),
    ],
)
def test_addresses_fold(function, address, status, cell):
    host = Host(function, 0x80 | address)
    assert host.status() == status
    host.write(b"x")
    assert host.state.ddram.index(b"x") == cell


def test_a_change_of_n_keeps_the_counters_cell():
    assert Host(0x38, 0xC5, 0x30).status() == 45


def test_cgram_keeps_eight_bits_and_wraps():
    host = Host(0x38, 0x7F)
    assert host.status() == 0x3F
    host.write(b"\xe1\xa2")
    assert host.status() == 0x01
    host.send(0x7F)
    assert host.read(2) == b"\xe1\xa2"
    host.send(0x40, 0x10)
    assert host.status() == 0x3F
    assert host.state.ddram == b" " * 80


@pytest.mark.parametrize(("entry_mode", "shift"), [(0x07, 2), (0x05, 78), (0x06, 0)])
def test_only_ddram_writes_shift_the_display(entry_mode, shift):
    host = Host(entry_mode)
    host.write(b"ab")
    host.read(3)
    host.send(0x40)
    host.write(b"cdefg")
    assert host.state.shift == shift


@pytest.mark.parametrize(
    ("instructions", "answer"),
    [
        ([], b"Xd"),
        ([0x00, 0x06, 0x0C, 0x18, 0x38], b"Xd"),
        ([0x82], b"cd"),
        ([0x14], b"de"),
        ([0x02], b"aX"),
        ([0x01], b"  "),
        ([0x40], b"\0\0"),
    ],
)
def test_reads_come_through_the_data_register(instructions, answer):
    host = Host()
    host.write(b"abcde")
    host.send(0x81)
    host.write(b"X")
    host.send(*instructions)
    assert host.read(2) == answer
