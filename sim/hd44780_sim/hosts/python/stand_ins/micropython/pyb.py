"""The pyboard's older `pyb`, as far as a display needs it."""

from typing import Any

from . import buses, pins
from .utime import sleep_ms as delay
from .utime import sleep_us as udelay
from .utime import ticks_ms as millis
from .utime import ticks_us as micros

__all__ = ["I2C", "Pin", "delay", "micros", "millis", "udelay"]


class Pin(pins.Pin):
    OUT_PP, OUT_OD, PULL_NONE = pins.Pin.OUT, pins.Pin.OPEN_DRAIN, 0


def _buffer(data: Any) -> Any:
    return bytes([data & 0xFF]) if isinstance(data, int) else data


class I2C:
    CONTROLLER = MASTER = 0

    def __init__(self, bus: int | str, *arguments: int, **settings: int) -> None:
        self._bus = buses.I2C(bus)
        self.init(*arguments, **settings)

    def init(self, mode: int = MASTER, *, addr: int = 0x12, baudrate: int = 400_000) -> None:
        self._bus.init(freq=baudrate)

    def scan(self) -> list[int]:
        return self._bus.scan()

    def is_ready(self, addr: int) -> bool:
        return self._bus._bus.answers(addr, self._bus._hertz)

    def send(self, send: Any, addr: int = 0, *, timeout: int = 5000) -> None:
        self._bus.writeto(addr, _buffer(send))

    def recv(self, recv: int, addr: int = 0, *, timeout: int = 5000) -> bytes:
        return self._bus.readfrom(addr, recv)

    def mem_write(self, data: Any, addr: int, memaddr: int, *, timeout: int = 5000) -> None:
        self._bus.writeto_mem(addr, memaddr, _buffer(data))

    def mem_read(self, data: int, addr: int, memaddr: int, *, timeout: int = 5000) -> bytes:
        return self._bus.readfrom_mem(addr, memaddr, data)
