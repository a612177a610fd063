"""The two companions that a clock or a thermometer needs before it shows anything."""

from collections.abc import Callable
from typing import TypeAlias

from ...common.errors import InputError
from ...common.quoting import quoted
from .dht import Dht
from .real_time_clock import RealTimeClock

__all__ = ["Device", "Dht", "RealTimeClock", "make_device"]

Device: TypeAlias = Dht | RealTimeClock


def make_device(text: str, line_of: Callable[[str], int]) -> Device:
    """From the text of `--device`."""
    name, _, pin = (part.strip() for part in text.partition("@"))
    name = name.lower()
    if name in ("ds3231", "ds1307") and not pin:
        return RealTimeClock(name)
    if name in ("dht22", "dht11") and pin:
        return Dht(name, line_of(pin))
    raise InputError(
        f"--device: {quoted(text)} is not ds3231, ds1307, or dht22 or dht11 with its pin, as in "
        "dht22@7"
    )
