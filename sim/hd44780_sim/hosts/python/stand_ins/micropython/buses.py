"""`machine`'s buses."""

import errno
from collections.abc import Iterable
from typing import Any

from hd44780_sim.common.units import SECOND

from ...hardware.spi import Port
from .pins import Pin
from .utime import board

# The Pico's, for a program that names no pins.
_SPI_PINS = {0: Port(data=19, clock=18), 1: Port(data=11, clock=10)}


def buffer_of(data: Any) -> bytes:
    """MicroPython's strings are buffers too, which hold UTF-8."""
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))


class I2C:
    """Every bus and pair of pins leads to the one bus."""

    _SILENCE = errno.EIO

    def __init__(self, id: object = 0, /, *pins: object, **settings: Any) -> None:
        self._bus, self._hertz = board().i2c, 400_000
        self._id = settings.pop("id", id)
        self.init(**settings)

    def __repr__(self) -> str:
        return f"I2C({self._id}, freq={self._hertz})"

    def init(
        self, scl: object = None, sda: object = None, *, freq: int = 400_000, timeout: int = 50_000
    ) -> None:
        if freq <= 0:
            raise ValueError(f"the frequency must be above 0, not {freq!r}")
        self._hertz = freq

    def deinit(self) -> None:
        """The pins stay as they are."""

    def scan(self) -> list[int]:
        return self._bus.scan(self._hertz)

    def writeto(self, addr: int, buf: Any, stop: bool = True, /) -> int:
        self._transfer(addr, content := buffer_of(buf))
        return len(content)

    def writevto(self, addr: int, vector: Iterable[Any], stop: bool = True, /) -> int:
        return self.writeto(addr, b"".join(map(buffer_of, vector)))

    def readfrom(self, addr: int, nbytes: int, stop: bool = True, /) -> bytes:
        return self._transfer(addr, nbytes)

    def readfrom_into(self, addr: int, buf: Any, stop: bool = True, /) -> None:
        buf[:] = self.readfrom(addr, len(buf))

    def writeto_mem(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        self._transfer(addr, _pointer(memaddr, addrsize) + buffer_of(buf))

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        return self._transfer(addr, _pointer(memaddr, addrsize), nbytes)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        buf[:] = self.readfrom_mem(addr, memaddr, len(buf), addrsize=addrsize)

    def _transfer(self, address: int, *contents: bytes | int) -> bytes:
        try:
            return self._bus.exchange(address & 0x7F, *contents, hertz=self._hertz)
        except OSError:
            raise OSError(self._SILENCE, errno.errorcode[self._SILENCE]) from None


class SoftI2C(I2C):
    _SILENCE = errno.ENODEV
    _is_answered: bool | None = False  # None until the address has been sent

    def start(self) -> None:
        self._is_answered = None

    def stop(self) -> None:
        self._is_answered = False

    def write(self, buf: Any, /) -> int:
        """Gives how many bytes were acknowledged."""
        host, bit, content = board(), SECOND // self._hertz, buffer_of(buf)
        host.clock.spend(0, host.io.costs.pin)
        for byte in content:
            if self._is_answered is None:
                self._is_answered = self._bus.start(byte >> 1, bool(byte & 1), bit)
            elif self._is_answered:
                self._bus.write(byte, bit)
        return len(content) if self._is_answered else 0

    def readinto(self, buf: Any, nack: bool = True, /) -> None:
        buf[:] = bytes(self._bus.read(SECOND // self._hertz) for _ in buf)


def _pointer(memaddr: int, addrsize: int) -> bytes:
    if addrsize not in (0, 8, 16, 24, 32):
        raise ValueError(f"addrsize must be a multiple of 8 up to 32, not {addrsize!r}")
    return (memaddr % (1 << addrsize)).to_bytes(addrsize // 8, "big")


class SPI:
    LSB, MSB = 0, 1

    def __init__(self, id: int = 0, baudrate: int = 1_000_000, **settings: Any) -> None:
        self._bus, self._port = board().spi, _SPI_PINS.get(id, _SPI_PINS[0])
        self.init(baudrate, **settings)

    def init(
        self,
        baudrate: int = 1_000_000,
        *,
        polarity: int = 0,
        phase: int = 0,
        bits: int = 8,
        firstbit: int = MSB,
        sck: Any = None,
        mosi: Any = None,
        miso: Any = None,
    ) -> None:
        self._hertz, self._is_reversed = baudrate, firstbit == self.LSB
        if sck is not None and mosi is not None:
            self._port = Port(Pin(mosi)._line, Pin(sck)._line)

    def deinit(self) -> None:
        """The pins stay as they are."""

    def write(self, buf: Any, /) -> None:
        content = buffer_of(buf)
        if self._is_reversed:
            content = bytes(int(f"{byte:08b}"[::-1], 2) for byte in content)
        self._bus.transfer(self._port, content, self._hertz)

    def read(self, nbytes: int, write: int = 0, /) -> bytes:
        self.write(bytes([write]) * nbytes)
        return bytes(nbytes)

    def readinto(self, buf: Any, write: int = 0, /) -> None:
        buf[:] = self.read(len(buf), write)

    def write_readinto(self, write_buf: Any, read_buf: Any, /) -> None:
        self.write(write_buf)
        read_buf[:] = bytes(len(read_buf))


class SoftSPI(SPI):
    def __init__(self, baudrate: int = 500_000, **settings: Any) -> None:
        super().__init__(0, baudrate, **settings)


class UART:
    def __init__(self, *_: object, **__: object) -> None:
        board().remark("No UART is simulated: what is sent is lost, and nothing comes.")

    init = __init__

    def write(self, buf: Any, /) -> int:
        return len(buffer_of(buf))

    def any(self) -> int:
        self.read()
        return 0

    def read(self, *_: object) -> None:
        board().clock.poll(board().io.costs.pin)

    readline = readinto = flush = deinit = read
