"""`busio`. The frequency that a program asks for is honoured, as on a microcontroller."""

from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from ...hardware.spi import Port
from ...host import current_host

__all__ = ["I2C", "SPI", "UART"]


class Pin(NamedTuple):
    id: int

    def __repr__(self) -> str:
        return f"board.D{self.id}"


class Resource(AbstractContextManager[Any]):
    """What Blinka's objects share: `with` ends in `deinit`."""

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def deinit(self) -> None:
        """Give back the pins, for a class that holds any."""


class _Lockable(Resource):
    _is_locked = False

    def try_lock(self) -> bool:
        if self._is_locked:
            current_host().clock.poll()  # the caller is spinning, and the holder needs a turn
            return False
        self._is_locked = True
        return True

    def unlock(self) -> None:
        self._is_locked = False


class I2C(_Lockable):
    def __init__(self, scl: Pin, sda: Pin, frequency: int = 100_000, timeout: int = 255) -> None:
        if frequency <= 0:
            raise ValueError(f"the frequency must be above 0, not {frequency!r}")
        self._bus, self._hertz = current_host().i2c, frequency

    def scan(self) -> list[int]:
        return self._bus.scan(self._hertz)

    def probe(self, address: int) -> bool:
        return self._bus.answers(address, self._hertz)

    def writeto(
        self,
        address: int,
        buffer: Any,
        *,
        start: int = 0,
        end: int | None = None,
        stop: bool = True,
    ) -> None:
        content = buffer.encode("latin-1") if isinstance(buffer, str) else buffer
        self._bus.exchange(address, bytes(content[start:end]), hertz=self._hertz)

    def readfrom_into(
        self, address: int, buffer: Any, *, start: int = 0, end: int | None = None
    ) -> None:
        buffer[start:end] = self._bus.exchange(address, len(buffer[start:end]), hertz=self._hertz)

    def writeto_then_readfrom(
        self,
        address: int,
        buffer_out: Any,
        buffer_in: Any,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
        stop: bool = False,
    ) -> None:
        contents = bytes(buffer_out[out_start:out_end]), len(buffer_in[in_start:in_end])
        buffer_in[in_start:in_end] = self._bus.exchange(address, *contents, hertz=self._hertz)


class SPI(_Lockable):
    def __init__(self, clock: Pin, MOSI: Pin | None = None, MISO: Pin | None = None) -> None:
        self._bus, self.frequency = current_host().spi, 100_000
        self._port = Port(MOSI.id, clock.id) if MOSI else None

    def configure(
        self, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8
    ) -> None:
        if not self._is_locked:
            raise RuntimeError("call try_lock() first")
        self.frequency = baudrate

    def write(self, buf: Any, start: int = 0, end: int | None = None) -> None:
        if self._port:
            self._bus.transfer(self._port, buf[start:end], self.frequency)

    def readinto(
        self, buf: Any, start: int = 0, end: int | None = None, write_value: int = 0
    ) -> None:
        self.write_readinto(bytes([write_value]) * len(buf[start:end]), buf, 0, None, start, end)

    def write_readinto(
        self,
        buffer_out: Any,
        buffer_in: Any,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self.write(buffer_out, out_start, out_end)
        buffer_in[in_start:in_end] = bytes(len(buffer_in[in_start:in_end]))


class UART:
    """Libraries import the name for their annotations."""

    def __init__(self, *_: object, **__: object) -> None:
        raise NotImplementedError("UART is not simulated; I²C, SPI and GPIO are")
