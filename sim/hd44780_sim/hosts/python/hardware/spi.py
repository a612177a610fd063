"""The host's SPI controller. Nothing answers on it, but a shift register may be listening."""

from collections.abc import Iterable
from typing import NamedTuple

from hd44780_sim.common.units import SECOND

from .gpio import Gpio
from .io import Io


class Port(NamedTuple):
    """The lines of one bus, and the chip select that the controller itself works, if any."""

    data: int
    clock: int
    select: int | None = None


def pi_port(bus: int, device: int | None) -> Port | None:
    """None if a Pi has no such device."""
    data, clock, selects = {0: (10, 11, (8, 7)), 1: (20, 21, (18, 17, 16))}.get(bus, (0, 0, ()))
    if not selects or device not in (None, *range(len(selects))):
        return None
    return Port(data, clock, None if device is None else selects[device])


class Spi:
    def __init__(self, io: Io, gpio: Gpio) -> None:
        self._io, self._gpio = io, gpio

    def transfer(self, port: Port, content: Iterable[int], hertz: int) -> bytes:
        """Highest bit first, each steady while the clock rises. Gives what was read: zeros."""
        gpio, clock, content = self._gpio, self._io.clock, bytes(content)
        for line, level in zip(port, (False, False, True), strict=True):
            if line is not None and line not in gpio.outputs:
                gpio.set_output(line, level)
        clock.spend(0, self._io.costs.message)
        half = max(SECOND // int(hertz) // 2, 1)
        select = {} if port.select is None else {port.select: False}
        gpio.put(select)
        for byte in content:
            for bit in range(7, -1, -1):
                gpio.put({port.data: bool(byte >> bit & 1), port.clock: False})
                clock.spend(half)
                gpio.put({port.clock: True})
                clock.spend(half)
        gpio.put({port.clock: False})
        clock.spend(half)
        gpio.put(dict.fromkeys(select, True))
        return bytes(len(content))
