"""I²C and SPI devices by handle, as lgpio and pigpio both have them."""

import itertools
from collections.abc import Callable
from typing import Any, TypeVar

from ..hardware.spi import Port
from ..host import PythonHost
from ..patches import Patches

_BLOCK = 32

_T = TypeVar("_T")


class Failure(Exception):
    """Holds the name of one of the library's error codes."""


def require(condition: object, code: str) -> None:
    if not condition:
        raise Failure(code)


class Errors:
    """A library's codes, and their texts, by name. `module` is its globals."""

    def __init__(
        self, codes: dict[str, tuple[int, str]], module: dict[str, Any], prefix: str
    ) -> None:
        self._codes, self._module = codes, module
        module.update({prefix + name: code for name, (code, _) in codes.items()})

    def install(self, patches: Patches, _: PythonHost) -> None:
        patches.set_item(self._module, "exceptions", True)

    def text(self, errnum: int) -> str:
        return dict(self._codes.values()).get(errnum, f"unknown error ({errnum})")

    def call(self, method: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """No result is the code 0. A `Failure` is raised as the library's own, or is its code."""
        try:
            result = method(*arguments, **keywords)
            return 0 if result is None else result
        except Failure as failure:
            code, text = self._codes.get(failure.args[0]) or self._codes["BAD_PARAM"]
        if self._module["exceptions"]:
            raise error(text)
        gives_pair = method.__annotations__.get("return") == tuple[int, bytearray]
        return (code, bytearray()) if gives_pair else code


def _bytes(data: Any) -> bytes:
    return data.encode("latin-1") if isinstance(data, str) else bytes(data)


class Handles:
    """The public methods are the libraries' own."""

    def __init__(self, host: PythonHost) -> None:
        self._host = host
        self._numbers = itertools.count()
        self._addresses: dict[int, int] = {}
        self._ports: dict[int, tuple[Port, int]] = {}

    def i2c_open(self, i2c_bus: int, i2c_address: int, i2c_flags: int = 0) -> int:
        require(0 <= i2c_address <= 0x7F, "BAD_I2C_ADDR")
        return self._open(self._addresses, i2c_address)

    def i2c_close(self, handle: int) -> None:
        require(self._addresses.pop(handle, None) is not None, "BAD_HANDLE")

    def i2c_write_quick(self, handle: int, bit: int) -> None:
        self._write(handle)

    def i2c_write_byte(self, handle: int, byte_val: int) -> None:
        self._write(handle, byte_val)

    def i2c_write_byte_data(self, handle: int, reg: int, byte_val: int) -> None:
        self._write(handle, reg, byte_val)

    def i2c_write_word_data(self, handle: int, reg: int, word_val: int) -> None:
        self._write(handle, reg, word_val & 0xFF, word_val >> 8)

    def i2c_write_block_data(self, handle: int, reg: int, data: Any) -> None:
        self._write(handle, reg, len(_bytes(data)), *self._block(data))

    def i2c_write_i2c_block_data(self, handle: int, reg: int, data: Any) -> None:
        self._write(handle, reg, *self._block(data))

    def i2c_write_device(self, handle: int, data: Any) -> None:
        self._write(handle, *_bytes(data))

    def i2c_read_byte(self, handle: int) -> int:
        return self._read(handle, 1)[0]

    def i2c_read_byte_data(self, handle: int, reg: int) -> int:
        return self._read(handle, 1, reg)[0]

    def i2c_read_word_data(self, handle: int, reg: int) -> int:
        return int.from_bytes(self._read(handle, 2, reg), "little")

    def i2c_read_i2c_block_data(self, handle: int, reg: int, count: int) -> tuple[int, bytearray]:
        require(0 < count <= _BLOCK, "BAD_I2C_PARAM")
        return count, bytearray(self._read(handle, count, reg))

    def i2c_read_device(self, handle: int, count: int) -> tuple[int, bytearray]:
        return count, bytearray(self._read(handle, count))

    def spi_close(self, handle: int) -> None:
        require(self._ports.pop(handle, None), "BAD_HANDLE")

    def spi_write(self, handle: int, data: Any) -> int:
        return len(self._shift(handle, _bytes(data)))

    def spi_read(self, handle: int, count: int) -> tuple[int, bytearray]:
        return count, self._shift(handle, bytes(count))

    def spi_xfer(self, handle: int, data: Any) -> tuple[int, bytearray]:
        return len(_bytes(data)), self._shift(handle, _bytes(data))

    def _open_spi(self, port: Port | None, baud: int) -> int:
        require(port, "BAD_SPI_CHANNEL")
        require(baud > 0, "BAD_SPI_SPEED")
        assert port
        return self._open(self._ports, (port, baud))

    def _open(self, table: dict[int, _T], device: _T) -> int:
        table[handle := next(self._numbers)] = device
        return handle

    def _shift(self, handle: int, content: bytes) -> bytearray:
        require(handle in self._ports, "BAD_HANDLE")
        port, baud = self._ports[handle]
        return bytearray(self._host.spi.transfer(port, content, baud))

    def _block(self, data: Any) -> bytes:
        require(len(content := _bytes(data)) <= _BLOCK, "BAD_I2C_PARAM")
        return content

    def _write(self, handle: int, *values: int) -> None:
        require(all(0 <= value <= 0xFF for value in values), "BAD_I2C_PARAM")
        self._transfer(handle, "I2C_WRITE_FAILED", bytes(values))

    def _read(self, handle: int, count: int, *register: int) -> bytes:
        pointer = [bytes(register)] if register else []
        return self._transfer(handle, "I2C_READ_FAILED", *pointer, count)

    def _transfer(self, handle: int, code: str, *contents: bytes | int) -> bytes:
        require(handle in self._addresses, "BAD_HANDLE")
        try:
            return self._host.i2c.exchange(self._addresses[handle], *contents)
        except OSError:
            raise Failure(code) from None


class Tally:
    """What `callback` gives. With no function of the program's, it counts the edges."""

    def __init__(self, function: Callable[..., object] | None, cancel: Callable[["Tally"], object]):
        self.count = 0
        self._function, self._cancel = function, cancel

    def __call__(self, *arguments: int) -> None:
        if self._function:
            self._function(*arguments)
        else:
            self.count += 1

    def cancel(self) -> None:
        self._cancel(self)

    def tally(self) -> int:
        return self.count

    def reset_tally(self) -> None:
        self.count = 0


class error(Exception):
    def __init__(self, value: str) -> None:
        super().__init__(value)
        self.value = value

    def __str__(self) -> str:
        return repr(self.value)
