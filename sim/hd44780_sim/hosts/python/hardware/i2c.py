"""The host's I²C controller. Every bus number leads to the one bus."""

import errno
from collections.abc import Iterator, Sequence
from threading import get_ident
from types import FrameType
from typing import NamedTuple

from hd44780_sim.common.units import SECOND
from hd44780_sim.hosts.buses import Buses

from ..timing.clock import NEVER
from ..tracebacks import calling_frame, os_error
from .io import Io

STANDARD_HZ = 100_000
_NO_ANSWER = 121  # Linux's EREMOTEIO, whatever system this runs on
_USUAL_ADDRESSES = (0x27, 0x3F, 0x20, 0x3E)


class Message(NamedTuple):
    """Bytes to write to an address, or how many to read from it."""

    address: int
    content: bytes | int


class I2c:
    def __init__(self, io: Io) -> None:
        self._io, self._clock = io, io.clock
        self._user: int | None = None  # the thread that has the bus

    def transfer(self, messages: Sequence[Message], hertz: int = STANDARD_HZ) -> list[bytes]:
        """One transaction, with a repeated start between messages. Gives what each one read."""
        if not all(0 <= message.address <= 0x7F for message in messages):
            raise os_error(errno.EINVAL)
        clock, bit = self._clock, SECOND // int(hertz)
        clock.spend(0, self._io.costs.message)
        # A finalizer may call in the middle of its own thread's transfer, and must not wait for it.
        while (before := self._user) not in (None, get_ident()) and not clock.ending:
            clock.alone, alone = None, clock.alone  # an interrupt comes between transactions
            clock.wait_until(NEVER, lambda: self._user is None)
            clock.alone = alone
        self._user = get_ident()
        try:
            return [self._send(message, bit) for message in messages]
        finally:
            self._user = before
            clock.spend(bit)

    def exchange(self, address: int, *contents: bytes | int, hertz: int = STANDARD_HZ) -> bytes:
        """A transaction with one device. Gives what its last message read."""
        return self.transfer([Message(address, content) for content in contents], hertz)[-1]

    @property
    def scan_address(self) -> int:
        """Where a scan would find the display, without making one."""
        found = self._io.ask(lambda b, _: (b.route and b.route.address) or b.scan_address)
        return found or _USUAL_ADDRESSES[0]

    def scan(self, hertz: int = STANDARD_HZ) -> list[int]:
        """The display is found where the caller seems to expect it, if it has not been used yet."""
        if (expected := _expected_address()) is not None:
            self._io.ask(lambda buses, _: setattr(buses, "scan_address", expected))
        return [address for address in range(0x08, 0x78) if self.answers(address, hertz)]

    def answers(self, address: int, hertz: int) -> bool:
        try:
            self.exchange(address, b"", hertz=hertz)
        except OSError:
            return False
        return True

    def start(self, address: int, is_read: bool, bit: int) -> bool:
        """Whether the address is acknowledged. `bit` is the time that each takes."""
        self._clock.spend(10 * bit)
        return self._io.ask(Buses.i2c_start, address, is_read) is not False

    def write(self, byte: int, bit: int) -> None:
        self._clock.spend(9 * bit)
        self._io.send(Buses.i2c_write, byte)

    def read(self, bit: int) -> int:
        byte = self._io.ask(Buses.i2c_read) or 0
        self._clock.spend(9 * bit)
        return byte

    def _send(self, message: Message, bit: int) -> bytes:
        address, content = message
        if not self.start(address, isinstance(content, int), bit):
            raise OSError(_NO_ANSWER, "Remote I/O error")
        if isinstance(content, int):
            return bytes([self.read(bit) for _ in range(content)])
        for byte in content:
            self.write(byte, bit)
        return b""


def _expected_address() -> int | None:
    """The first usual address of a display that the calling code holds."""
    return next((each for each in _numbers(calling_frame()) if each in _USUAL_ADDRESSES), None)


def _numbers(frame: FrameType | None) -> Iterator[int]:
    if frame:
        own = getattr(frame.f_locals.get("self"), "__dict__", {})
        for names in (frame.f_locals, own, frame.f_globals):
            for name, value in list(names.items()):
                if type(value) is int and "adr" in name.lower().replace("dd", "d"):
                    yield value
        constants = [each for each in frame.f_code.co_consts if type(each) is int]
        yield from sorted(constants, key=lambda each: each == 0x20)  # which may be a space
