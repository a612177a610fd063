"""The rules about edges and levels on one controller's pins."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..common.instructions import INSTRUCTIONS, Op
from ..common.pins import DB, DRIVEN_SHIFT, RW, UNKNOWN_SHIFT
from ..common.units import format_time
from .tally import LONG_AGO, Minimum, Tally
from .words import INSTRUCTION, KIND, moment, pin_names

if TYPE_CHECKING:
    from hd44780_parts import Module

    from .transfers import Transfers

_HIGH_LINES, _LOW_LINES = 0xF0, 0x0F


def _with_unknown(pins: int) -> int:
    """Going to X or Z is a change too."""
    return pins | pins << UNKNOWN_SHIFT


_ADDRESS = _with_unknown(KIND)
_DATA = _with_unknown(DB)
_HIGH_DATA = _with_unknown(_HIGH_LINES)
_LOW_DATA = _with_unknown(_LOW_LINES)
_HELD_ON_EIGHT, _HELD_ON_FOUR = _ADDRESS | _DATA, _ADDRESS | _HIGH_DATA
_ANY_UNKNOWN = (KIND | DB) << UNKNOWN_SHIFT


class PinTiming:
    """Measures each strobe of one E line, and hands it on to `transfers`."""

    def __init__(
        self, module: Module, enable: int, name: str, tally: Tally, transfers: Transfers
    ) -> None:
        def minimum(rule: str, limit: int) -> Minimum:
            return tally.minimum(rule, limit, between_edges=True)

        limits = module.limits
        self._write_width = minimum("enable-width", limits.enable_high_write)
        self._read_width = minimum("enable-width", limits.enable_high_read)
        self._cycle = minimum("enable-cycle", limits.enable_cycle)
        self._address_setup = minimum("address-setup", limits.address_setup)
        self._address_hold = minimum("address-hold", limits.address_hold)
        self._data_setup = minimum("data-setup", limits.data_setup)
        self._data_hold = minimum("data-hold", limits.data_hold)
        self._needs = f"this module needs {{}} at {module.supply} V"
        self._enable, self._name = enable, name
        self._controls = _with_unknown(enable) | RW
        # Samples too coarse to prove a hold of twice the limit leave the rule unchecked anyway.
        holds = limits.address_hold, limits.data_hold
        self._ample_hold = 2 * max(holds) if min(holds) else -LONG_AGO
        self._tally, self._transfers = tally, transfers

        self._wired_data = DB
        self._stray = False
        self._rise = self._previous_rise = self._fall = self._last_change = LONG_AGO
        self._address_change = self._high_data_change = self._low_data_change = LONG_AGO
        self._held = 0  # the pins that have stood still since the last strobe, and had to
        self._contended_rise = LONG_AGO

    def begin(self, pins: int, wired: int) -> None:
        """Take the starting levels. If E is high already, nobody meant its fall as a strobe."""
        self._stray = bool(pins & self._enable)
        self._wired_data = wired & DB

    def change(self, time: int, before: int, pins: int) -> None:
        """Take a change, before the engine does."""
        changed = before ^ pins
        if changed == self._enable and not before & RW:  # two changes in three are just this
            if pins > before:
                self._previous_rise, self._rise = self._rise, time
            else:
                self._strobe(time, before)
            return
        if changed & self._controls or before & RW:
            self._change_controls(time, before, pins)
        if changed & self._held:
            if time - self._fall < self._ample_hold:
                self._check_holds(time - self._fall, changed & self._held)
            else:
                self._held = 0
        if changed & _ADDRESS:
            self._address_change = time
        if changed & _HIGH_DATA:
            self._high_data_change = time
        if changed & _LOW_DATA:
            self._low_data_change = time

    def _change_controls(self, time: int, before: int, pins: int) -> None:
        enable = self._enable
        if before & RW and before & enable:
            self._check_contention(time, before)
        self._last_change = time
        if pins & ~before & enable << UNKNOWN_SHIFT:
            self._unknown_level(time, f"{self._name} became X or Z at {moment(time)}")
        if before & ~pins & enable:
            self._strobe(time, before)
        elif pins & ~before & enable:
            self._previous_rise, self._rise = self._rise, time

    def _strobe(self, time: int, pins: int) -> None:
        """E falls, and `pins` are the levels just before."""
        rise = self._rise
        transfers = self._transfers
        eight_bit = transfers.eight_bit
        if self._stray:
            self._stray = False
            transfers.strobe(time, pins, True)
            return
        transfers.strobe(time, pins, False)
        self._fall = time
        if pins & RW:
            self._held = _ADDRESS
            width = self._read_width
        else:
            self._held = _HELD_ON_EIGHT if eight_bit else _HELD_ON_FOUR
            width = self._write_width
            settled = self._high_data_change
            if eight_bit and self._low_data_change > settled:
                settled = self._low_data_change
            if time - settled < self._data_setup.watch:
                self._judge(self._data_setup, time - settled, _data_setup)
        if time - rise < width.watch:
            self._judge(width, time - rise, _read_width if pins & RW else _write_width)
        if rise - self._previous_rise < self._cycle.watch:
            self._judge(self._cycle, rise - self._previous_rise, _cycle, rise)
        if rise - self._address_change < self._address_setup.watch:
            self._judge(self._address_setup, rise - self._address_change, _address_setup, rise)
        if pins & _ANY_UNKNOWN:
            self._check_levels(time, pins, eight_bit)

    def _check_holds(self, hold: int, changed: int) -> None:
        if changed & _ADDRESS:
            self._held &= ~_ADDRESS
            if hold < self._address_hold.watch:
                self._judge(self._address_hold, hold, _address_hold, self._fall + hold)
        if changed & _DATA:
            self._held &= ~_DATA
            if hold < self._data_hold.watch:
                self._judge(self._data_hold, hold, _data_hold, self._fall + hold)

    def _judge(self, minimum: Minimum, reading: int, story: _Story, end: int | None = None) -> None:
        def wording() -> str:
            fault, cure = story(self._name, reading)
            needs = self._needs.format(format_time(minimum.limit))
            return f"In the strobe at {moment(self._fall)}, {fault}; {needs}. {cure}"

        minimum.judge(reading, self._fall, wording, end)

    def _check_contention(self, time: int, pins: int) -> None:
        """`pins` are the levels that last until `time`, and the chip drives DB during them."""
        driven = pins >> DRIVEN_SHIFT & self._wired_data
        since = self._last_change
        if driven and time > since and not self._stray:
            self._contention(since, f"the host drove {pin_names(driven)}")

    def _contention(self, time: int, fault: str) -> None:
        if self._contended_rise == self._rise:
            return
        self._contended_rise = self._rise
        self._tally.add(
            "contention",
            time,
            lambda: (
                f"At {moment(time)} {fault} while {self._name} and R/W were high, when the chip "
                f"drives the bus. Make the data lines inputs before raising {self._name} for a "
                "read, or write 1s to them on a PCF8574; if no read was meant, hold R/W low."
            ),
        )

    def _check_levels(self, time: int, pins: int, eight_bit: bool) -> None:
        if pins & RW:
            # Z is pulled up, so an unknown line at 0 is X. Two drivers make X where they differ,
            # whereas X on every line is a host's "don't care".
            lines = self._wired_data & (DB if eight_bit else _HIGH_LINES)
            fought = pins >> UNKNOWN_SHIFT & ~pins & lines
            if fought not in (0, lines):
                self._contention(time, f"two drivers made X of {pin_names(fought)}")
        # A host on four lines starts with Function sets whose low halves mean nothing.
        is_start_up = pins & KIND == INSTRUCTION and INSTRUCTIONS[pins & DB].op is Op.FUNCTION_SET
        data = 0 if pins & RW else DB if eight_bit and not is_start_up else _HIGH_LINES
        if unknown := pins >> UNKNOWN_SHIFT & (KIND | data):
            self._unknown_level(
                time, f"{self._name} fell at {moment(time)} with X or Z on {pin_names(unknown)}"
            )

    def _unknown_level(self, time: int, fault: str) -> None:
        self._tally.add(
            "unknown-level",
            time,
            lambda: (
                f"{fault}, so there is no knowing what a real chip would take. Give the host's "
                f"outputs a reset value, and drive them for as long as {self._name} is high."
            ),
        )


# From E's name and a reading: what the host did, and the cure.
_Story = Callable[[str, int], tuple[str, str]]


def _write_width(enable: str, reading: int) -> tuple[str, str]:
    return (
        f"{enable} was high for only {format_time(reading)}",
        f"The chip may miss such a pulse: wait longer before lowering {enable}.",
    )


def _read_width(enable: str, reading: int) -> tuple[str, str]:
    return (
        f"a read, {enable} was high for only {format_time(reading)}",
        f"Wait longer before taking the data and lowering {enable}.",
    )


def _cycle(enable: str, reading: int) -> tuple[str, str]:
    return (
        f"{enable} rose only {format_time(reading)} after its last rise",
        "Pause between strobes, also between the two halves of a byte.",
    )


def _data_setup(enable: str, reading: int) -> tuple[str, str]:
    return (
        f"the data settled only {format_time(reading)} before {enable} fell",
        f"Set the data lines before raising {enable}, or keep {enable} high for longer.",
    )


def _address_setup(enable: str, reading: int) -> tuple[str, str]:
    gap = format_time(abs(reading))
    when = f"only {gap} before" if reading > 0 else f"{gap} after" if reading else "just as"
    return (
        f"RS or R/W changed {when} {enable} rose{'' if reading > 0 else ', not before'}",
        f"Many drivers get away with it, but to be safe set RS and R/W first, and raise {enable} "
        "in a step of its own.",
    )


def _hold(lines: str, enable: str, reading: int) -> tuple[str, str]:
    when = f"only {format_time(reading)} after" if reading else "just as"
    return (
        f"{lines} changed {when} {enable} fell",
        f"The chip may take the new level: lower {enable} in a step of its own, and change the "
        "other pins afterwards.",
    )


def _address_hold(enable: str, reading: int) -> tuple[str, str]:
    return _hold("RS or R/W", enable, reading)


def _data_hold(enable: str, reading: int) -> tuple[str, str]:
    return _hold("the data", enable, reading)
