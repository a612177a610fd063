"""Fordata's and Bolymin's part numbers, read as far as the code tables in their datasheets go."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from .errors import PartError
from .looks import Look, make_look
from .series import SERIES

_T = TypeVar("_T")


class PartNumber(NamedTuple):
    """What a part number says, with defaults, and a note of each, where it says nothing."""

    name: str
    series: str
    columns: int
    rows: int
    chip: str
    supply: int
    font: str
    look: Look
    notes: tuple[str, ...]


_PANELS = {"T": "TN", "Y": "STN yellow-green", "G": "STN grey", "B": "STN blue", "F": "FSTN"}
_POLARISERS = {
    "R": "positive reflective",
    "M": "positive transmissive",
    "N": "negative transmissive",
}

_FORDATA_PANELS = _PANELS | {"H": "HTN"}
_FORDATA_POLARISERS = _POLARISERS | {
    "F": "positive transflective",
    "E": "negative transflective",
    "B": "negative double-film transmissive",
}
_FORDATA_LIGHTS = {
    "N": "no",
    "Y": "yellow-green",
    "W": "white",
    "R": "red",
    "A": "amber",
    "C": "blue-green",
    "B": "blue",
    "G": "green",
}
# 3.0 V and 3.6 V both take the 3 V limits.
_FORDATA_SUPPLIES = dict.fromkeys("123789", 3) | dict.fromkeys("456", 5)
_FORDATA_CHIPS = {"X": "ks0066u", "L": "splc780d", "S": "st7066u"}
_FORDATA_FONTS = {"E": "japanese", "R": "cyrillic", "U": "european", "K": "european", "H": "hebrew"}

_BOLYMIN_POLARISERS = _POLARISERS | {"P": "positive transflective"}
_BOLYMIN_LIGHTS = {
    "N": "no",  # not in the table, which has no code for the unlit version that the sheet lists
    "L": "yellow-green",
    "G": "yellow-green",
    "H": "white",
    "E": "white",
    "C": "white",
    "R": "red",
    "D": "blue",
    "B": "blue",
}
_BOLYMIN_FONTS = {"J": "japanese", "E": "european", "C": "cyrillic", "H": "hebrew"}

# Maker, packing, type, size, serial letter, then the options.
_FORDATA = r"F[DE][A-Z]([CGD])(\d{4,6})([A-Z]?)([A-Z0-9]*)"
# Type, size, version (a letter and sometimes a number), then the options.
_BOLYMIN = r"B([CGPOF])(\d{4,6})((?:[A-Z]\d?)?)([A-Z0-9]*)"


class _Options:
    """The one-character fields after the series name."""

    def __init__(self, codes: str) -> None:
        self.codes = codes
        self._absent: list[str] = []
        self._unknown: list[str] = []

    def read(self, index: int, field: str, table: Mapping[str, _T], default: _T) -> _T:
        code = self.codes[index : index + 1]
        if code in table:
            return table[code]
        taken = f"{default} V" if field == "supply" else default
        if code:
            self._unknown.append(f"{field} code {code} is not one that we know: assumed {taken}")
        else:
            self._absent.append(f"{field} ({taken})")
        return default

    def light(self, index: int, table: Mapping[str, str], polariser: str) -> str | None:
        default = "no" if polariser == _POLARISERS["R"] else "yellow-green"
        light = self.read(index, "backlight", table, default)
        return None if light == "no" else light

    def notes(self) -> tuple[str, ...]:
        absent = f"not in the part number, so assumed: {', '.join(self._absent)}"
        return (*self._unknown, absent) if self._absent else tuple(self._unknown)


def _size(name: str, kind: str, digits: str) -> tuple[int, int]:
    if kind == "G" or len(digits) > 4 or int(digits[2:]) > 4:
        raise PartError(f"{name} is a graphic module; an HD44780 drives only character modules")
    return int(digits[:2]), int(digits[2:])


def _fordata(match: re.Match[str]) -> PartNumber:
    kind, digits, _, codes = match.groups()
    series = match.string[: match.start(4)]
    name = "-".join(filter(None, (series, codes[:6], codes[6:10], codes[10:])))
    columns, rows = _size(name, kind, digits)
    options = _Options(codes)
    polariser = options.read(0, "polariser", _FORDATA_POLARISERS, "positive transflective")
    light = None if codes[1:2] == "N" else options.light(2, _FORDATA_LIGHTS, polariser)
    panel = options.read(3, "glass", _FORDATA_PANELS, "STN yellow-green")
    supply = options.read(6, "supply", _FORDATA_SUPPLIES, 5)
    if series in SERIES and len(codes) <= 8:
        chip = SERIES[series].chip
    else:
        chip = options.read(8, "chip", _FORDATA_CHIPS, "hd44780u")
    font = options.read(9, "font", _FORDATA_FONTS, "japanese")
    response = 120 if panel in ("TN", "HTN") else 150
    look = make_look(panel, polariser, light, (response, response))
    return PartNumber(name, series, columns, rows, chip, supply, font, look, options.notes())


def _bolymin(match: re.Match[str]) -> PartNumber:
    kind, digits, _, codes = match.groups()
    name, series = match.string, match.string[: match.start(4)]
    columns, rows = _size(name, kind, digits)
    options = _Options(codes)
    panel = options.read(0, "glass", _PANELS, "STN yellow-green")
    polariser = options.read(1, "polariser", _BOLYMIN_POLARISERS, "positive transflective")
    light = options.light(2, _BOLYMIN_LIGHTS, polariser)
    font = options.read(3, "font", _BOLYMIN_FONTS, "japanese")
    # The special code is some of 3 (for 3 V), n, c, t and p, or else a customer's own number.
    supply = 3 if re.fullmatch(r"[NCTP]*3[NCTP]*", codes[5:]) else 5
    # These part numbers have no field for the chip.
    chip = (
        SERIES[series].chip
        if series in SERIES
        else options.read(len(codes), "chip", {}, "hd44780u")
    )
    look = make_look(panel, polariser, light, (100, 150))
    return PartNumber(name, series, columns, rows, chip, supply, font, look, options.notes())


def decode(compact: str) -> PartNumber | None:
    """Read a part number in capitals with no hyphens. None if it is neither maker's."""
    if match := re.fullmatch(_FORDATA, compact, re.ASCII):
        return _fordata(match)
    if match := re.fullmatch(_BOLYMIN, compact, re.ASCII):
        return _bolymin(match)
    return None
