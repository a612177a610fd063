"""What each instruction means: the one decoder of the tools. The model has its own."""

from enum import IntEnum
from typing import NamedTuple


class Op(IntEnum):
    """An instruction is known by its highest set bit, which is its value here."""

    NONE = 0x00
    CLEAR = 0x01
    HOME = 0x02
    ENTRY_MODE = 0x04
    DISPLAY_CONTROL = 0x08
    SHIFT = 0x10
    FUNCTION_SET = 0x20
    SET_CGRAM_ADDRESS = 0x40
    SET_DDRAM_ADDRESS = 0x80


class Instruction(NamedTuple):
    """A field is None where the instruction leaves that alone.

    settings: in words. is_slow: Clear and Home take forty times as long as the others.
    """

    op: Op
    name: str
    settings: str = ""
    is_slow: bool = False
    ddram_address: int | None = None  # Clear and Home set it too
    cgram_address: int | None = None
    eight_bit: bool | None = None
    two_lines: bool | None = None
    tall_font: bool | None = None
    display_on: bool | None = None
    cursor_on: bool | None = None
    blink_on: bool | None = None
    increment: bool | None = None
    shift_on_write: bool | None = None
    cursor_step: int = 0  # 1 is to the right
    display_step: int = 0

    @property
    def meaning(self) -> str:
        """The name with the settings."""
        return f"{self.name}{self.settings}" if self.op else "no effect"


def _decode(code: int) -> Instruction:
    op = Op(1 << code.bit_length() >> 1)
    b0, b1, b2, b3, b4 = (bool(code >> bit & 1) for bit in range(5))
    if op is Op.SET_DDRAM_ADDRESS:
        return Instruction(op, "Set DDRAM address", f" {code - op:02X}", ddram_address=code - op)
    if op is Op.SET_CGRAM_ADDRESS:
        return Instruction(op, "Set CGRAM address", f" {code - op:02X}", cgram_address=code - op)
    if op is Op.FUNCTION_SET:
        lines = "2 lines" if b3 else f"1 line, 5x{10 if b2 else 8} dots"
        words = f": {8 if b4 else 4} bits, {lines}"
        return Instruction(op, "Function set", words, eight_bit=b4, two_lines=b3, tall_font=b2)
    if op is Op.SHIFT:
        words = f": {'display' if b3 else 'cursor'} {'right' if b2 else 'left'}"
        step = 1 if b2 else -1
        return Instruction(op, "Shift", words, cursor_step=step * (not b3), display_step=step * b3)
    if op is Op.DISPLAY_CONTROL:
        display, cursor, blink = ("on" if bit else "off" for bit in (b2, b1, b0))
        words = f": display {display}, cursor {cursor}, blink {blink}"
        return Instruction(op, "Display control", words, display_on=b2, cursor_on=b1, blink_on=b0)
    if op is Op.ENTRY_MODE:
        words = f": {'increment' if b1 else 'decrement'}, {'shift' if b0 else 'no shift'}"
        return Instruction(op, "Entry mode", words, increment=b1, shift_on_write=b0)
    if op is Op.HOME:
        return Instruction(op, "Home", is_slow=True, ddram_address=0)
    if op is Op.CLEAR:
        return Instruction(op, "Clear", is_slow=True, ddram_address=0, increment=True)
    return Instruction(op, "the empty instruction")


# Index it by the byte.
INSTRUCTIONS = tuple(map(_decode, range(256)))
