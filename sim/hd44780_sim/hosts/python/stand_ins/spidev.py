"""`spidev` 3."""

import errno
import os
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

from ..hardware.spi import Port, pi_port
from ..host import current_host
from ..tracebacks import os_error
from . import StandIn

__all__ = ["SpiDev"]

_LONGEST = 4096


class SpiDev(AbstractContextManager[Any]):
    def __init__(self, bus: int = -1, client: int = -1) -> None:
        self.mode, self.bits_per_word, self.max_speed_hz = 0, 8, 125_000_000
        self.cshigh = self.loop = self.lsbfirst = self.no_cs = self.threewire = self.read0 = False
        self._bus = current_host().spi
        self._port: Port | None = None
        if bus >= 0:
            self.open(bus, client)

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, bus: int, device: int) -> None:
        self._port = pi_port(bus, device)
        if self._port is None:
            raise os_error(errno.ENOENT)

    def open_path(self, path: str) -> None:
        match = re.fullmatch(r"/dev/spidev(\d)\.(\d)", os.fspath(path))
        self.open(*map(int, match.groups() if match else (-1, -1)))

    def close(self) -> None:
        self._port = None

    def readbytes(self, length: int, /) -> list[int]:
        return self._send(bytes(min(max(length, 1), _LONGEST)))

    def writebytes(self, values: Iterable[int], /) -> None:
        self.xfer(values)

    def writebytes2(self, values: Iterable[int], /) -> None:
        self._send(_bytes(values))

    def xfer(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits: int = 0, /
    ) -> list[int]:
        if len(content := _bytes(values)) > _LONGEST:
            raise OverflowError(f"a transfer holds at most {_LONGEST} bytes, not {len(content)}")
        return self._send(content, speed_hz)

    xfer2 = xfer

    def xfer3(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits: int = 0, /
    ) -> tuple[int, ...]:
        return tuple(self._send(_bytes(values), speed_hz))

    def _send(self, content: bytes, hertz: int = 0) -> list[int]:
        if self._port is None:
            raise os_error(errno.EBADF)
        port = self._port._replace(select=None) if self.no_cs else self._port
        return list(self._bus.transfer(port, content, hertz or self.max_speed_hz))


def _bytes(values: Iterable[int]) -> bytes:
    if not (content := bytes(value & 0xFF for value in values)):
        raise TypeError("there is nothing to send")
    return content


STAND_IN = StandIn(("spidev",))
