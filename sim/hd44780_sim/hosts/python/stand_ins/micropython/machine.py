"""`machine`."""

import time
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from hd44780_sim.common.units import MS, SECOND, US

from ...timing.callbacks import Call
from ...timing.clock import NEVER, Ending
from ..absent import Absent
from .buses import I2C, SPI, UART, SoftI2C, SoftSPI
from .pins import ADC, PWM, Pin, Signal
from .utime import board

__all__ = ["ADC", "I2C", "PWM", "RTC", "SPI", "WDT", "Pin", "Signal", "SoftI2C", "SoftSPI", "Timer"]
__all__ += ["deepsleep", "disable_irq", "enable_irq", "freq", "idle", "lightsleep", "reset"]
__all__ += ["UART", "reset_cause", "soft_reset", "time_pulse_us", "unique_id"]

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)
_NOT_SIMULATED = ("ADCBlock", "DAC", "I2S", "SDCard", "TouchPad", "bitstream", "wake_reason")
globals().update({name: Absent(f"machine.{name}") for name in (*_NOT_SIMULATED, "mem32")})


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, **settings: Any) -> None:
        self._host = board()
        self._call: Call | None = None
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: float | None = None,
        period: int = -1,
        tick_hz: int = 1000,
        callback: Callable[["Timer"], object] | None = None,
        hard: bool = False,
    ) -> None:
        self.deinit()
        wait = round(SECOND / freq if freq else period * SECOND / tick_hz)
        if callback and wait >= 0:
            wait, host = max(wait, self._host.io.costs.pin), self._host
            again = wait if mode == self.PERIODIC else 0
            self._call = host.callbacks.at(host.clock.now + wait, lambda: callback(self), again)

    def deinit(self) -> None:
        if self._call:
            self._host.callbacks.cancel(self._call)


class RTC:
    def __init__(self, id: int = 0) -> None:
        self._clock = board().clock

    def datetime(self, datetimetuple: Sequence[int] | None = None, /) -> tuple[int, ...] | None:
        """Year, month, day, weekday, hours, minutes, seconds and a fraction."""
        if datetimetuple is None:
            now = time.localtime()
            return *now[:3], now[6], *now[3:6], 0
        fields: Any = (*datetimetuple[:3], *datetimetuple[4:7], 0, 0, -1)
        self._clock.epoch_ns = int(time.mktime(fields)) * 10**9 - self._clock.now // 1000
        return None

    init = datetime


class WDT:
    """It never bites."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self._clock = board().clock

    def feed(self) -> None:
        self._clock.poll()


def freq(*hz: int) -> int | None:
    setting = board().state(_usual_frequency)
    setting[:] = hz[:1] or setting
    return None if hz else setting[0]


def _usual_frequency() -> list[int]:
    return [125_000_000]


def reset_cause() -> int:
    return PWRON_RESET


def time_pulse_us(pin: Pin, pulse_level: int, timeout_us: int = 1_000_000, /) -> int:
    """-2 if the pulse does not begin in time, and -1 if it does not end."""
    clock, gpio, began = board().clock, board().gpio, 0
    for failure, level in ((-2, bool(pulse_level)), (-1, not pulse_level)):
        began, line = clock.now, pin._line
        due = began + timeout_us * US
        if gpio.level(line) != level and not gpio.await_edge([line], frozenset({level}), due):
            return failure
    return (clock.now - began) // US


def unique_id() -> bytes:
    return bytes(range(8))


def idle() -> None:
    board().clock.poll(MS)


def lightsleep(time_ms: int | None = None, /) -> None:
    clock = board().clock
    clock.wait_until(NEVER if time_ms is None else clock.now + time_ms * MS)


def deepsleep(time_ms: int | None = None, /) -> NoReturn:
    lightsleep(time_ms)
    reset()


def reset() -> NoReturn:
    host = board()
    host.remark("The board was reset, which ends the run.")
    host.clock.disconnect(Ending.FINISHED)
    raise SystemExit


soft_reset = reset


def disable_irq() -> int:
    return board().callbacks.hold()


def enable_irq(state: int, /) -> None:
    board().callbacks.resume(state)
