"""Times and frequencies, as people write and read them. Time is whole picoseconds."""

import re

from .errors import InputError

NS = 10**3
US = 10**6
MS = 10**9
SECOND = 10**12

_TIME_UNITS = {"ps": 1, "ns": NS, "us": US, "µs": US, "μs": US, "ms": MS, "s": SECOND}
_FREQUENCY_UNITS = {"": 1, "hz": 1, "k": 10**3, "khz": 10**3, "m": 10**6, "mhz": 10**6}
_FREQUENCY_UNITS["ghz"] = 10**9
_QUANTITY = r"([-+]?)(?=\.?\d)(\d{0,20})(?:\.(\d{0,20}))?(?:e([-+]?\d{1,2}))?\s*(\S*)"


def _scaled(text: str, units: dict[str, int]) -> int | None:
    match = re.fullmatch(_QUANTITY, text.strip().lower(), re.ASCII)
    if not match or match[5] not in units:
        return None
    sign, whole, decimals, exponent, unit = match.groups("")
    power = int(exponent or 0) - len(decimals)
    numerator: int = int(whole + decimals) * units[unit] * 10 ** max(power, 0)
    denominator: int = 10 ** max(-power, 0)
    value = (2 * numerator + denominator) // (2 * denominator)
    return -value if sign == "-" else value


def parse_time(text: str) -> int:
    """Picoseconds from text such as `4.1ms`. The time may be negative."""
    time = _scaled(text, _TIME_UNITS)
    if time is None:
        raise InputError(f"{text!r} is not a time; write a number and ns, us, ms or s, as in 4.1ms")
    return time


def parse_frequency(text: str) -> int:
    """Hertz from text such as `12MHz`."""
    frequency = _scaled(text, _FREQUENCY_UNITS)
    if frequency is None or frequency <= 0:
        raise InputError(f"{text!r} is not a frequency; write it like 270kHz or 12MHz")
    return frequency


def format_time(time: int) -> str:
    """A span of time to three or four figures, in the unit that suits it."""
    if abs(time) >= 9999 * SECOND:
        return f"{time / SECOND:,.0f} s"
    for unit, size in (("s", SECOND), ("ms", MS), ("µs", US)):
        if abs(time) >= size:
            return f"{time / size:.4g} {unit}"
    return f"{time / NS:.4g} ns"


def format_frequency(frequency: float) -> str:
    """A frequency in the unit that suits it."""
    for unit, size in (("MHz", 10**6), ("kHz", 10**3)):
        if frequency >= size:
            return f"{frequency / size:.9g} {unit}"
    return f"{frequency:.9g} Hz"


def edges_by(time: int, clock_hz: int) -> int:
    """How many clock edges have come by `time` after power-on, one at that very time included."""
    return time * clock_hz // SECOND


def edge_time(edge: int, clock_hz: int) -> int:
    """When clock edge number `edge` comes."""
    return -(-edge * SECOND // clock_hz)
