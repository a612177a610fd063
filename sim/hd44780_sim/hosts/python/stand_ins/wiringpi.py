"""WiringPi's pins and I²C. Its own LCD driver and other devices are left out."""

from hd44780_sim.common.units import MS, US

from ..hardware.header import HEADER_PLACES
from ..host import current_host
from . import StandIn

INPUT, OUTPUT = 0, 1
LOW, HIGH = 0, 1
PUD_OFF, PUD_DOWN, PUD_UP = range(3)

# The GPIO that has each of WiringPi's own numbers.
_OWN_NUMBERS = (
    *(17, 18, 27, 22, 23, 24, 25, 4, 2, 3, 8, 7, 10, 9, 11, 14),
    *(15, 28, 29, 30, 31, 5, 6, 13, 19, 26, 12, 16, 20, 21, 0, 1),
)
_FIRST_DESCRIPTOR = 3


class _State:
    def __init__(self) -> None:
        self.lines: dict[int, int] = {}
        self.addresses: dict[int, int] = {}


def _state() -> _State:
    return current_host().state(_State)


def _set_up(lines: dict[int, int]) -> int:
    _state().lines = lines
    return 0


def wiringPiSetup() -> int:
    return _set_up(dict(enumerate(_OWN_NUMBERS)))


def wiringPiSetupGpio() -> int:
    return _set_up({line: line for line in _OWN_NUMBERS})


def wiringPiSetupPhys() -> int:
    current_host().io.header.counts_places = True
    return _set_up({place: line for line, place in enumerate(HEADER_PLACES)})


def pinMode(pin: int, mode: int) -> None:
    """As in the real library, a call for a pin that is not there does nothing."""
    if (line := _state().lines.get(pin)) is not None:
        current_host().gpio.set_direction(line, is_output=mode == OUTPUT)


def pullUpDnControl(pin: int, pud: int) -> None:
    if (line := _state().lines.get(pin)) is not None:
        current_host().gpio.set_pull(line, {PUD_DOWN: False, PUD_UP: True}.get(pud))


def digitalWrite(pin: int, value: int) -> None:
    if (line := _state().lines.get(pin)) is not None:
        current_host().gpio.write(line, bool(value))


def digitalRead(pin: int) -> int:
    line = _state().lines.get(pin)
    return int(line is not None and current_host().gpio.read(line))


def delay(howLong: int) -> None:
    current_host().clock.sleep(howLong * MS)


def delayMicroseconds(howLong: int) -> None:
    """A short one spins, and so does not oversleep."""
    clock = current_host().clock
    clock.spend(howLong * US, clock.oversleep * (howLong >= 100))


def millis() -> int:
    return current_host().clock.poll() // MS


def micros() -> int:
    return current_host().clock.poll() // US % (1 << 32)


def wiringPiI2CSetup(devId: int) -> int:
    addresses = _state().addresses
    addresses[descriptor := _FIRST_DESCRIPTOR + len(addresses)] = devId
    return descriptor


def _transfer(fd: int, *contents: bytes | int) -> int:
    """What was read, or -1."""
    try:
        answer = current_host().i2c.exchange(_state().addresses[fd], *contents)
    except (KeyError, OSError):
        return -1
    return int.from_bytes(answer, "little")


def wiringPiI2CWrite(fd: int, data: int) -> int:
    return _transfer(fd, bytes([data & 0xFF]))


def wiringPiI2CWriteReg8(fd: int, reg: int, data: int) -> int:
    return _transfer(fd, bytes([reg & 0xFF, data & 0xFF]))


def wiringPiI2CRead(fd: int) -> int:
    return _transfer(fd, 1)


def wiringPiI2CReadReg8(fd: int, reg: int) -> int:
    return _transfer(fd, bytes([reg & 0xFF]), 1)


STAND_IN = StandIn(("wiringpi", "wiringpi2"))
