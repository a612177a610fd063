"""A well-behaved host: whole transfers in, pin changes at the module's minimum timing out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.instructions import INSTRUCTIONS
from ..common.pins import DB, DRIVEN_SHIFT, E2, RS, RW, Change, E
from ..common.units import MS, US

if TYPE_CHECKING:
    from hd44780_parts import Module

POWER_ON_WAIT = 100 * MS
BYTE_IDLE = 100 * US
CLEAR_IDLE = 4100 * US
NIBBLE_IDLE = 5 * MS

_WAKE_UP_IDLES = (4100 * US, 100 * US, 100 * US)
_DRIVE_ALL = DB << DRIVEN_SHIFT
_DRIVE_HIGH = 0xF0 << DRIVEN_SHIFT


def usual_idle(rs: int, byte: int) -> int:
    """How long the host rests after writing this byte, unless it is told otherwise."""
    return CLEAR_IDLE if not rs and INSTRUCTIONS[byte].is_slow else BYTE_IDLE


class BusHost:
    """Makes the changes for each transfer; the caller plays them.

    A transfer's `idle` is the rest from its last fall of E to the next transfer's first change.
    However short that is, the next transfer still keeps to the hold and cycle limits.

    time: when the host is next free, in ps after power-on.
    pins: the levels that it last set.
    enable: the E lines that it strobes: `E`, `E2` or both.
    """

    def __init__(
        self, module: Module, width: int = 8, grounded: bool = False, *, start: int = POWER_ON_WAIT
    ) -> None:
        limits = module.limits
        self._setup = limits.address_setup
        self._write_high = max(limits.enable_high_write, limits.data_setup - limits.address_setup)
        self._read_high = max(limits.enable_high_read, limits.read_delay)
        self._hold = max(limits.address_hold, limits.data_hold, limits.read_hold)
        self._cycle = limits.enable_cycle
        self._lines_and_font = module.two_lines << 3 | module.tall << 2
        self._all_enables = E | E2 if module.controllers == 2 else E
        self._earliest = 0
        self.time = start
        self.enable = E
        self.set_bus(width, grounded)
        self.pins = self._first_pins = 0xF0 | self._spare_lines

    def set_bus(self, width: int, grounded: bool = False) -> None:
        """Use 4 or 8 data lines from now on. Unused lines are open unless `grounded`."""
        if width not in (4, 8):
            raise ValueError(f"width must be 4 or 8, not {width!r}")
        if grounded and width == 8:
            raise ValueError("DB3-0 can be grounded only on a bus of width 4")
        self.width = width
        self._spare_lines = 0x00 if grounded else 0x0F

    @property
    def wired(self) -> int:
        """The pins that this host is connected to, for `Stimulus.wired`."""
        return (DB if self.width == 8 else 0xF0) | RS | RW | self._all_enables

    def begin(self) -> list[Change]:
        """The levels at power-on, with which a run starts."""
        return [(0, self._first_pins)]

    def end(self) -> list[Change]:
        """A change that changes nothing, and so carries a run to the end of the host's rest."""
        return [(self.time, self.pins)]

    def wait(self, time: int) -> list[Change]:
        """Rest for longer."""
        if time < 0:
            raise ValueError(f"cannot wait for {time} ps")
        self.time += time
        return self.end()

    def write(self, rs: int, byte: int, idle: int | None = None) -> list[Change]:
        """Write data if `rs`, else an instruction."""
        if not 0 <= byte <= 0xFF:
            raise ValueError(f"{byte!r} is not a byte")
        if idle is None:
            idle = usual_idle(rs, byte)
        select = RS if rs else 0
        high = self._write_high
        if self.width == 8:
            return self._strobe(select | _DRIVE_ALL | byte, high, idle)
        rest = select | _DRIVE_HIGH | self._spare_lines
        changes = self._strobe(rest | byte & 0xF0, high, 0)
        changes += self._strobe(rest | byte << 4 & 0xF0, high, idle)
        return changes

    def read(self, rs: int, idle: int | None = None) -> list[Change]:
        """Read data if `rs`, else the status. The answer stands just before each fall of E."""
        pins = (RS if rs else 0) | RW | 0xF0 | self._spare_lines
        changes = self._strobe(pins, self._read_high, 0) if self.width == 4 else []
        return changes + self._strobe(pins, self._read_high, BYTE_IDLE if idle is None else idle)

    def nibble(self, nibble: int, idle: int | None = None) -> list[Change]:
        """One instruction strobe that drives DB7-4 alone."""
        if not 0 <= nibble <= 0xF:
            raise ValueError(f"{nibble!r} is not a nibble")
        pins = nibble << 4 | _DRIVE_HIGH | self._spare_lines
        return self._strobe(pins, self._write_high, NIBBLE_IDLE if idle is None else idle)

    def init(self, idle: int | None = None) -> list[Change]:
        """Hitachi's initialisation by instruction, sent to every controller."""
        chosen, self.enable = self.enable, self._all_enables
        changes = []
        for pause in _WAKE_UP_IDLES:
            changes += self.write(0, 0x30, pause) if self.width == 8 else self.nibble(3, pause)
        if self.width == 4:
            changes += self.nibble(2, BYTE_IDLE)
        function_set = (0x30 if self.width == 8 else 0x20) | self._lines_and_font
        for instruction in (function_set, 0x08, 0x01, 0x06):
            changes += self.write(0, instruction)
        changes += self.write(0, 0x0C, idle)
        self.enable = chosen
        return changes

    def _strobe(self, pins: int, high: int, idle: int) -> list[Change]:
        if idle < 0:
            raise ValueError(f"cannot idle for {idle} ps")
        start = self.time if self.time > self._earliest else self._earliest
        rise = start + self._setup
        fall = rise + high
        held, cycled = fall + self._hold, start + self._cycle
        self._earliest = held if held > cycled else cycled
        self.time = fall + idle
        if pins == self.pins:
            return [(rise, pins | self.enable), (fall, pins)]
        self.pins = pins
        return [(start, pins), (rise, pins | self.enable), (fall, pins)]
