"""The one interface behind which the model and the design both stand."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..common.pins import Samples

if TYPE_CHECKING:
    from array import array

    from hd44780_fonts import Font
    from hd44780_parts import Chip


__all__ = ["RECALL_CLOCKS", "ChipState", "Engine", "EngineConfig", "Samples"]

RECALL_CLOCKS = 2048  # `RECALL` in engines/rtl/harness.cpp is the same


class EngineConfig(NamedTuple):
    """Everything that decides what one controller does."""

    chip: Chip
    font: Font
    clock_hz: int = 540_000
    osc_hz: int = TYPICAL_OSC_HZ
    bus: str = "async"
    wake: int | None = None  # these four are as `hd44780_hdl.Controller` has them
    wake_lines: int = 2
    quick_start: bool = False
    power_on_seed: int | None = None


class ChipState(NamedTuple):
    """A controller's own RAM and registers."""

    ddram: bytes  # cells 0-79
    cgram: bytes
    counter: int  # a DDRAM cell, not an address; or a CGRAM address
    in_cgram: bool
    shift: int  # 0-79, raised by a left shift
    data_register: int
    eight_bit: bool
    second_nibble: bool
    two_lines: bool
    tall_font: bool  # F as written, whatever N is
    display_on: bool
    cursor_on: bool
    blink_on: bool
    increment: bool
    shift_on_write: bool


class Engine(Protocol):
    """One controller, stepped in clock edges. It starts at power-on with every input low."""

    def set_pins(self, pins: int) -> None:
        """Change DB, RS, RW, E and RST between two edges; other bits are ignored.

        If E falls, the strobe takes the other pins as they were before this call.
        """

    def run(self, clocks: int) -> None:
        """Let that many edges pass."""

    def record(self, clocks: int) -> Samples:
        """Let that many edges pass, and give the outputs after each."""

    def recall(self, clocks: int) -> array[int]:
        """The glass's pins after each of the last edges, of which `RECALL_CLOCKS` are kept.

        It is far cheaper than `record` between transfers. A reset may wipe what came before it.
        """

    def bus(self) -> int:
        """`db_o` and `db_oe` now."""

    def scan(self) -> int:
        """The glass's pins now."""

    def busy(self) -> bool:
        """BF now, whatever the pins are."""

    def state(self) -> ChipState:
        """The RAM and registers now."""
