"""The notation of `--pins`. What a pin's name means is for the host or the capture to say."""

import re
from collections.abc import Collection

from .errors import InputError
from .quoting import quoted

_SPELLINGS = {
    **{f"db{bit}": f"d{bit}" for bit in range(8)},
    **dict.fromkeys(("en", "e1", "enable"), "e"),
    **dict.fromkeys(("backlight", "light"), "bl"),
    **dict.fromkeys(("d", "data"), "db"),
    "r/w": "rw",
}
# A channel's name may hold commas and spaces, so an entry ends only where the next begins.
_NEXT_ENTRY = re.compile(r"[,;\s]+(?=[\w/]+\s*=)")


def parse_pins(text: str, signals: Collection[str]) -> dict[str, str]:
    """The name that the text gives for each signal. Only those in `signals` are allowed."""
    names: dict[str, str] = {}
    for entry in filter(None, _NEXT_ENTRY.split(text.strip(",; "))):
        key, _, name = (part.strip() for part in entry.partition("="))
        signal = _SPELLINGS.get(key.lower(), key.lower())
        if not name:
            raise InputError(f"--pins: {quoted(entry)} is not SIGNAL=PIN, as in rs=12,e=11,d4=5")
        if signal not in signals:
            raise InputError(f"--pins: {quoted(key)} is no signal; they are {', '.join(signals)}")
        if signal in names:
            raise InputError(f"--pins: {signal} is given twice")
        names[signal] = name
    return names
