"""An open `/dev/i2c-N`, on which smbus2, Adafruit's PureIO and python-periphery run as they are."""

import ctypes
import errno
import io
from typing import Any

from ...hardware.i2c import I2c, Message
from ...tracebacks import os_error

_SLAVE, _FUNCS, _SLAVE_FORCE, _RDWR, _SMBUS = 0x0703, 0x0705, 0x0706, 0x0707, 0x0720
_SETTINGS = (0x0701, 0x0702, 0x0704, 0x0708)  # retries, time-out, ten bits, checksums
_ABILITIES = 0x0EFF0009  # plain I²C, and the SMBus that the kernel makes from it
_QUICK, _BYTE, _BYTE_DATA, _WORD_DATA, _CALL, _BLOCK, _I2C_BLOCK = 0, 1, 2, 3, 4, 5, 8
_LENGTHS = {_BYTE: 1, _BYTE_DATA: 1, _WORD_DATA: 2, _CALL: 2}


class _Message(ctypes.Structure):
    _fields_ = (
        ("address", ctypes.c_uint16),
        ("flags", ctypes.c_uint16),
        ("length", ctypes.c_uint16),
        ("buffer", ctypes.c_void_p),
    )


class _Messages(ctypes.Structure):
    _fields_ = (("messages", ctypes.POINTER(_Message)), ("count", ctypes.c_uint32))


class _SmbusCall(ctypes.Structure):
    _fields_ = (
        ("is_read", ctypes.c_uint8),
        ("command", ctypes.c_uint8),
        ("size", ctypes.c_uint32),
        ("data", ctypes.c_void_p),
    )


class I2cDevice(io.RawIOBase):
    """Its descriptor is a real one, of the null device, so that the number is not used twice."""

    def __init__(self, bus: I2c, descriptor: int) -> None:
        self._bus, self._descriptor, self._address = bus, descriptor, 0

    def fileno(self) -> int:
        return self._descriptor

    def readable(self) -> bool:
        return True

    writable = readable

    def write(self, content: Any) -> int:
        self._transfer(bytes(content))
        return len(content)

    def readinto(self, buffer: Any) -> int:
        buffer[:] = self._transfer(len(buffer))
        return len(buffer)

    def ioctl(self, request: int, argument: Any = 0, mutate: bool = True) -> int:
        if request in (_SLAVE, _SLAVE_FORCE):
            if argument not in range(0x80):
                raise os_error(errno.EINVAL)
            self._address = argument
        elif request == _FUNCS:
            ctypes.c_uint32.from_buffer(argument).value = _ABILITIES
        elif request == _RDWR:
            return self._exchange(_Messages.from_buffer_copy(argument))
        elif request == _SMBUS:
            self._smbus(_SmbusCall.from_buffer_copy(argument))
        elif request not in _SETTINGS:
            raise os_error(errno.ENOTTY)
        return 0

    def _exchange(self, call: _Messages) -> int:
        parts = call.messages[: call.count]
        contents = [
            part.length if part.flags & 1 else ctypes.string_at(part.buffer, part.length)
            for part in parts
        ]
        messages = [Message(p.address, each) for p, each in zip(parts, contents, strict=True)]
        for part, answer in zip(parts, self._bus.transfer(messages), strict=True):
            ctypes.memmove(part.buffer, answer, len(answer))
        return len(parts)

    def _smbus(self, call: _SmbusCall) -> None:
        command, size, data = bytes([call.command]), call.size, call.data
        if size == _QUICK or (size == _BYTE and not call.is_read):
            self._transfer(b"" if size == _QUICK else command)
            return
        if size in _LENGTHS:
            length = _LENGTHS[size]
        elif size == _I2C_BLOCK:  # a block starts with its length, which this kind does not send
            length, data = ctypes.string_at(data, 1)[0], data + 1
        elif size == _BLOCK and not call.is_read:
            length = ctypes.string_at(data, 1)[0] + 1
        else:  # a Pi's controller cannot read a block whose length the device chooses
            raise os_error(errno.EOPNOTSUPP)
        sent = command if call.is_read else command + ctypes.string_at(data, length)
        if size == _BYTE:
            ctypes.memmove(data, self._transfer(length), length)
        elif call.is_read or size == _CALL:
            ctypes.memmove(data, self._transfer(sent, length), length)
        else:
            self._transfer(sent)

    def _transfer(self, *contents: bytes | int) -> bytes:
        return self._bus.exchange(self._address, *contents)
