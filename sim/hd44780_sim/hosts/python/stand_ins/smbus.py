"""`smbus`, with what smbus2 adds to it."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any

from ..hardware.i2c import Message
from ..host import current_host
from ..tracebacks import os_error
from . import StandIn

__all__ = ["SMBus", "i2c_msg"]

I2C_M_RD = 1
I2C_SMBUS_BLOCK_MAX = 32


def _low_bytes(values: Iterable[int]) -> bytes:
    """The real modules hand C an unsigned char, and drivers rely on it to cut `~E` down."""
    return bytes(value & 0xFF for value in values)


def _block(length: int) -> int:
    if length > I2C_SMBUS_BLOCK_MAX:
        raise ValueError(f"a block holds at most {I2C_SMBUS_BLOCK_MAX} bytes, not {length}")
    return length


class i2c_msg:
    def __init__(self, addr: int, flags: int, content: bytes) -> None:
        self.addr, self.flags, self.content = addr, flags, content

    @staticmethod
    def read(address: int, length: int) -> "i2c_msg":
        return i2c_msg(address, I2C_M_RD, bytes(length))

    @staticmethod
    def write(address: int, buf: str | Iterable[int]) -> "i2c_msg":
        return i2c_msg(address, 0, buf.encode("latin-1") if isinstance(buf, str) else bytes(buf))

    @property
    def buf(self) -> list[bytes]:
        return [bytes([byte]) for byte in self.content]

    @property
    def len(self) -> int:
        return len(self.content)

    def __len__(self) -> int:
        return len(self.content)

    def __iter__(self) -> Iterator[int]:
        return iter(self.content)

    def __bytes__(self) -> bytes:
        return self.content


class SMBus(AbstractContextManager[Any]):
    def __init__(self, bus: int | str | None = None, force: bool = False) -> None:
        self._bus, self._is_open = current_host().i2c, bus is not None

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        self._is_open = True

    def close(self) -> None:
        self._is_open = False

    def write_quick(self, i2c_addr: int, force: object = None) -> None:
        self._write(i2c_addr)

    def write_byte(self, i2c_addr: int, value: int, force: object = None) -> None:
        self._write(i2c_addr, value)

    def write_byte_data(
        self, i2c_addr: int, register: int, value: int, force: object = None
    ) -> None:
        self._write(i2c_addr, register, value)

    def write_word_data(
        self, i2c_addr: int, register: int, value: int, force: object = None
    ) -> None:
        self._write(i2c_addr, register, value, value >> 8)

    def write_block_data(
        self, i2c_addr: int, register: int, data: list[int], force: object = None
    ) -> None:
        self._write(i2c_addr, register, _block(len(data)), *data)

    def write_i2c_block_data(
        self, i2c_addr: int, register: int, data: list[int], force: object = None
    ) -> None:
        _block(len(data))
        self._write(i2c_addr, register, *data)

    def read_byte(self, i2c_addr: int, force: object = None) -> int:
        return self._transfer(Message(i2c_addr, 1))[0][0]

    def read_byte_data(self, i2c_addr: int, register: int, force: object = None) -> int:
        return self._ask(i2c_addr, [register], 1)[0]

    def read_word_data(self, i2c_addr: int, register: int, force: object = None) -> int:
        return int.from_bytes(self._ask(i2c_addr, [register], 2), "little")

    def process_call(self, i2c_addr: int, register: int, value: int, force: object = None) -> int:
        return int.from_bytes(self._ask(i2c_addr, [register, value, value >> 8], 2), "little")

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int = I2C_SMBUS_BLOCK_MAX, force: object = None
    ) -> list[int]:
        return list(self._ask(i2c_addr, [register], _block(length)))

    def read_block_data(self, *_: object, **__: object) -> list[int]:
        """The Pi's controller cannot read a block whose length the device chooses."""
        raise os_error(errno.EOPNOTSUPP)

    block_process_call = read_block_data

    def i2c_rdwr(self, *i2c_msgs: i2c_msg) -> None:
        answers = self._transfer(
            *(Message(m.addr, len(m) if m.flags & I2C_M_RD else m.content) for m in i2c_msgs)
        )
        for message, answer in zip(i2c_msgs, answers, strict=True):
            if message.flags & I2C_M_RD:
                message.content = answer

    def _write(self, address: int, *values: int) -> None:
        self._transfer(Message(address, _low_bytes(values)))

    def _ask(self, address: int, values: list[int], length: int) -> bytes:
        return self._transfer(Message(address, _low_bytes(values)), Message(address, length))[1]

    def _transfer(self, *messages: Message) -> list[bytes]:
        if not self._is_open:
            raise os_error(errno.EBADF)
        return self._bus.transfer(messages)


STAND_IN = StandIn(("smbus",))
