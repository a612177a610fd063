"""Each instruction, with answers worked out from the datasheets. Each runs in both bus widths.

A scenario starts with two lines, the display on and empty, and the counter at 00.
"""

from .picture import SOLID, expect_glass, glyph

DIGITS = b"0123456789"


def clear(host):
    host.data(b"#" * 80)
    host.cmd(0x18, 0x05, 0x45)  # shifted, decrementing with S=1, and in CGRAM
    host.cmd(0x01)
    host.expect_status(0x00)
    host.expect_data(b" " * 80)
    host.data(b"AB")  # I/D is 1 again and S is kept, so the display moves left twice
    host.expect_status(0x02)
    expect_glass(host, b" " * 38 + b"AB", b"")


def home(host):
    host.data(b"Home")
    for instruction in (0x02, 0x03):
        host.cmd(0x1C, 0x04, 0x7F, instruction)
        host.expect_status(0x00)
        host.expect_data(b"H")
        host.expect_status(0x67)  # still decrementing
    expect_glass(host, b"Home", b"")


def entry_mode(host):
    host.cmd(0x06, 0x84)
    host.data(b"ab")
    host.expect_status(0x06)
    host.cmd(0x04, 0xC4)
    host.data(b"cd")
    host.expect_status(0x42)
    host.cmd(0x07, 0x86)
    host.data(b"efg")  # three to the left
    host.expect_status(0x09)
    host.cmd(0x05, 0xC8)
    host.data(b"h")  # one back to the right
    host.expect_status(0x47)
    expect_glass(host, b"  abefg", b" dc   h")


def only_ddram_writes_shift(host):
    host.data(b"still")
    host.cmd(0x07, 0x80)
    host.expect_data(b"st")
    host.cmd(0x14, 0x40)
    host.data(bytes(3))
    expect_glass(host, b"still", b"")


def display_control(host):
    host.data(b"On")
    host.cmd(0x81, 0x0E)
    host.expect_status(0x01)
    expect_glass(host, [ord("O"), [*glyph(host.config.font, ord("n"), 7), SOLID]], b"")
    host.cmd(0x0B)
    expect_glass(host, *[[[0] * 8] * 40] * 2)
    host.cmd(0x0C)
    expect_glass(host, b"On", b"")


def cursor_shift(host):
    host.data(DIGITS)
    for left, right in zip(range(0x10, 0x14), range(0x14, 0x18), strict=True):
        host.cmd(0x85, left)
        host.expect_status(0x04)
        host.expect_data(b"4")
        host.cmd(right)
        host.expect_status(0x06)
        host.expect_data(b"6")


def display_shift(host):
    host.data(DIGITS)
    host.cmd(0xC0)
    host.data(b"abc")
    host.cmd(0x18, 0x1B)
    host.expect_status(0x43)
    expect_glass(host, b"23456789".ljust(38) + b"01", b"c".ljust(38) + b"ab")
    host.cmd(0x1C, 0x1D, 0x1F)
    expect_glass(host, b" " + DIGITS, b" abc")
    # The offset is 79, and one line is a single ring of 80.
    host.function_set(8)
    expect_glass(host, (b" " + DIGITS).ljust(41) + b"abc")


def function_set(host):
    host.cmd(0xC5)
    host.data(b"x")
    host.function_set(8)
    host.expect_status(46)  # the same cell
    host.cmd(0x80 | 45)
    host.expect_data(b"x")
    host.function_set(16)
    host.expect_status(0x46)
    for instruction in (0x2F, 0x3C, 0x28, 0x3B, 0x2C):
        host.cmd(instruction)
        host.expect_status(0x46)
    expect_glass(host, b"", b"     x")  # F has no effect while N=1


def set_cgram_address(host):
    contents = bytes(address * 37 + 0xC5 & 0xFF for address in range(64))
    host.cmd(0x40)
    host.data(contents)
    host.expect_status(0x00)
    for address in range(64):
        host.cmd(0x40 | address)
        host.expect_status(address)
        host.expect_data([contents[address]])
    host.cmd(0x80)
    host.expect_data(b"  ")


def set_ddram_address(host):
    host.data(range(0x30, 0x80))  # so that cell n holds 30 + n
    # Runs of addresses: the first, how many, and the address and cell that the first leads to.
    two_lines = [(0x00, 40, 0x00, 0), (0x28, 24, 0x40, 40), (0x40, 40, 0x40, 40), (0x68, 24, 0, 0)]
    one_line = [(0x00, 80, 0x00, 0), (0x50, 48, 0x00, 0)]
    for duty, runs in ((16, two_lines), (8, one_line)):
        host.function_set(duty)
        for first, count, address, cell in runs:
            for offset in range(count):
                host.cmd(0x80 | first + offset)
                host.expect_status(address + offset)
                host.expect_data([0x30 + cell + offset])


def no_operation(host):
    host.data(b"ab")
    host.cmd(0x80)
    host.send(0, 0x00)
    host.expect_busy()
    host.rest(host.config.chip.instruction_ticks)
    host.expect_status(0x00)
    host.expect_data(b"ab")


def data_register(host):
    host.data(b"abcd")
    host.cmd(0x80)
    host.data(b"X")
    host.expect_data(b"Xcd")  # the byte just written, then the one two further on
    host.cmd(0x81, 0x0C, 0x06, 0x18)  # only the first of these loads the register
    host.expect_data(b"b")
    host.data(b"Y")
    host.cmd(0x0C, 0x1C)
    host.expect_data(b"Y")


def counter_wraps(host):
    ends = [(16, 0xA7, 0xC0), (16, 0xE7, 0x80), (8, 0xCF, 0x80), (16, 0x7F, 0x40), (8, 0xA7, 0xA8)]
    for duty, last, first in ends:
        host.function_set(duty)
        for entry, shift, start, end in ((0x06, 0x14, last, first), (0x04, 0x10, first, last)):
            address = end & (0x7F if end & 0x80 else 0x3F)
            host.cmd(entry, start)
            host.data([start])
            host.expect_status(address)
            host.cmd(start)
            host.expect_data([start])
            host.expect_status(address)
            host.cmd(start, shift)
            host.expect_status(address)


def shift_wraps(host):
    """Right round the ring and back, by instruction and then by writing."""
    text = bytes(range(0x21, 0x71))
    for duty, lines in ((16, (text[:40], text[40:])), (8, (text,))):
        host.function_set(duty)
        host.cmd(0x02, *[0x18] * 81, *[0x1C] * 82, 0x07)
        host.data(b"?" * 82)
        host.cmd(0x05, 0x80 | (0x67 if duty == 16 else 0x4F))
        host.data(text[::-1])
        expect_glass(host, *(line[1:] + line[:1] for line in lines))  # 81 - 82 + 82 - 80 is 1


SCENARIOS = (
    clear,
    home,
    entry_mode,
    only_ddram_writes_shift,
    display_control,
    cursor_shift,
    display_shift,
    function_set,
    set_cgram_address,
    set_ddram_address,
    no_operation,
    data_register,
    counter_wraps,
    shift_wraps,
)


def instructions(host, width):
    for scenario in SCENARIOS:
        host.restart(width)
        scenario(host)
