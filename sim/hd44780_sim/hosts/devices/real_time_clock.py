"""A DS3231 or DS1307 on I²C. They keep the time in the same registers; alarms never go off."""

from datetime import datetime, timedelta

from ...common.units import SECOND

ADDRESS = 0x68

_START = datetime(2025, 6, 15, 12, 34, 56)
_SECONDS, _MINUTES, _HOURS, _WEEKDAY, _DAY, _MONTH, _YEAR = range(7)
_CONTROL, _TEMPERATURE = 0x0E, 0x11
_TWELVE_HOURS, _PM = 0x40, 0x20
_HALTED, _CONVERTING = 0x80, 0x20


def _bcd(number: int) -> int:
    return number // 10 << 4 | number % 10


def _number(bcd: int) -> int:
    return (bcd >> 4) * 10 + (bcd & 0xF)


class RealTimeClock:
    """It runs by simulated time from a fixed date, so a run repeats. note: for the report."""

    def __init__(self, name: str) -> None:
        self.note = f"The {name.upper()} is simulated: it starts at {_START:%H:%M:%S on %Y-%m-%d}."
        # A DS3231 has no RAM, but it is given the DS1307's so that it can serve for both.
        self._registers = bytearray(64)
        self._is_ds1307 = name == "ds1307"
        if not self._is_ds1307:
            self._registers[_CONTROL], self._registers[_TEMPERATURE] = 0x1C, 25
        self._registers[_WEEKDAY] = _START.isoweekday()
        self._store(_START)
        self._pointer = self._ticked_at = 0
        self._wants_pointer = False

    def start(self, time: int, is_read: bool) -> None:
        """The time is copied to the registers as a message starts, so it cannot change in one."""
        self._wants_pointer = not is_read
        seconds = (time - self._ticked_at) // SECOND
        self._ticked_at += seconds * SECOND
        is_halted = self._is_ds1307 and self._registers[_SECONDS] & _HALTED
        if seconds and not is_halted and (before := self._load()):
            after = before + timedelta(seconds=seconds)
            if days := (after.date() - before.date()).days:
                self._registers[_WEEKDAY] = (self._registers[_WEEKDAY] + days - 1) % 7 + 1
            self._store(after)

    def write(self, time: int, byte: int) -> None:
        if self._wants_pointer:
            self._pointer, self._wants_pointer = byte % len(self._registers), False
            return
        if self._pointer == _SECONDS:
            self._ticked_at = time
        elif self._pointer == _CONTROL and not self._is_ds1307:
            byte &= ~_CONVERTING  # a reading of the temperature is done at once
        self._registers[self._step()] = byte

    def read(self) -> int:
        return self._registers[self._step()]

    def _step(self) -> int:
        pointer, self._pointer = self._pointer, (self._pointer + 1) % len(self._registers)
        return pointer

    def _load(self) -> datetime | None:
        """None while the host has set a date that does not exist."""
        second, minute, hours, _, day, month, year = self._registers[: _YEAR + 1]
        hour = _number(hours & 0x3F)
        if hours & _TWELVE_HOURS:
            hour = _number(hours & 0x1F) % 12 + 12 * bool(hours & _PM)
        try:
            date = 2000 + _number(year), _number(month & 0x1F), _number(day)
            return datetime(*date, hour, _number(minute), _number(second & 0x7F))
        except ValueError:
            return None

    def _store(self, now: datetime) -> None:
        registers, hours = self._registers, _bcd(now.hour)
        if registers[_HOURS] & _TWELVE_HOURS:
            hours = _TWELVE_HOURS | _PM * (now.hour >= 12) | _bcd(now.hour % 12 or 12)
        registers[_SECONDS : _HOURS + 1] = _bcd(now.second), _bcd(now.minute), hours
        registers[_DAY : _YEAR + 1] = _bcd(now.day), _bcd(now.month), _bcd(now.year % 100)
