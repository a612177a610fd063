"""The three usual libraries for a DHT11 or DHT22. They read the sensor that `--device` adds."""

import errno
import time
from functools import partial
from typing import Any

from hd44780_sim.common.units import MS

from ..host import current_host
from . import StandIn, module_of

_REPLY = 5 * MS


def _measure(kind: int, line: int) -> tuple[float, float] | None:
    """Humidity and temperature, as a library for that kind of sensor reads the bytes."""
    host = current_host()
    host.inputs.last_lows[line] = start_pulse = 18 * MS if kind == 11 else MS
    host.clock.sleep(start_pulse + _REPLY)
    if not (sensor := host.gpio.sensor(line)):
        host.inputs.wait_for(line)
        return None
    data = sensor.data
    if kind == 11:
        return data[0], data[2]
    return (data[0] << 8 | data[1]) / 10, (data[2] << 8 | data[3]) / 10


class _MicroPython:
    def __init__(self, kind: int, pin: Any) -> None:
        self.pin, self._kind, self._reading = pin, kind, (0.0, 0.0)

    def measure(self) -> None:
        if not (reading := _measure(self._kind, getattr(self.pin, "_line", self.pin))):
            raise OSError(errno.ETIMEDOUT, "ETIMEDOUT")
        self._reading = reading

    def humidity(self) -> float:
        return self._reading[0]

    def temperature(self) -> float:
        return self._reading[1]


class _CircuitPython:
    def __init__(self, kind: int, pin: Any, use_pulseio: bool = True) -> None:
        self._kind, self._line = kind, pin.id

    def measure(self) -> tuple[float, float]:
        if not (reading := _measure(self._kind, self._line)):
            raise RuntimeError("DHT sensor not found, check wiring")
        return reading

    humidity = property(lambda self: self.measure()[0])
    temperature = property(lambda self: float(self.measure()[1]))

    def exit(self) -> None:
        """It holds nothing."""


def _read_retry(
    sensor: int, pin: Any, retries: int = 15, delay_seconds: float = 2, platform: object = None
) -> tuple[float, ...] | tuple[None, None]:
    for _ in range(retries):
        current_host().clock.sleep(500 * MS)  # for which it holds the line high
        if reading := _measure(sensor, int(pin)):
            return tuple(map(float, reading))
        time.sleep(delay_seconds)
    return None, None


def _classes(library: Any, **kinds: int) -> dict[str, object]:
    return {name: partial(library, kind) for name, kind in kinds.items()}


_KINDS = {"DHT11": 11, "DHT22": 22}
_LIBRARIES = {
    "dht": _classes(_MicroPython, **_KINDS),
    "adafruit_dht": _classes(_CircuitPython, **_KINDS, DHT21=22),
    "Adafruit_DHT": {
        **_KINDS,
        "AM2302": 22,
        "read": partial(_read_retry, retries=1, delay_seconds=0),
        "read_retry": _read_retry,
    },
}
STAND_IN = StandIn(
    others={name: module_of(name, **each) for name, each in _LIBRARIES.items()},
    yields_to_own_file=True,
)
