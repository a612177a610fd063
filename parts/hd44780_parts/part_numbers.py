"""Fordata's and Bolymin's part numbers, read as far as the code tables in their datasheets go."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from .errors import PartError
from .looks import Look, make_look
from .series import SERIES

_T = TypeVar("_T")


class PartNumber(NamedTuple):
    """What a part number says, with defaults where it says nothing."""

    name: str
    series: str
    columns: int
    rows: int
    chip: str
    supply: int
    font: str
    look: Look
    assumed: dict[str, str]  # field: the code that stood there, or "" if there was none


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
    "N": None,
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
    "N": None,  # not in the table, which has no code for the unlit version that the sheet lists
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

# The series (maker, type, size, version), then the options. Fordata's options come in two groups,
# and the second starts with a digit: so a letter lost from the first does not shift the second.
_FORDATA = r"(F[A-Z]{2}([CGD])(\d{4,6})[A-Z]?)([A-Z]*)([A-Z0-9]*)"
_BOLYMIN = r"(B([CGPOF])(\d{4,6})(?:[A-Z]\d?)?)([A-Z0-9]*)\$?"


class _Fields:
    """Looks codes up, and remembers which fields had to take a default."""

    def __init__(self) -> None:
        self.assumed: dict[str, str] = {}

    def read(self, field: str, code: str, table: Mapping[str, _T], default: _T) -> _T:
        if code not in table:
            self.assumed[field] = code
        return table.get(code, default)

    def light(self, code: str, table: Mapping[str, str | None], polariser: str) -> str | None:
        default = None if polariser == _POLARISERS["R"] else "yellow-green"
        return self.read("backlight", code, table, default)

    def chip(self, code: str, table: Mapping[str, str], series_name: str) -> str:
        series = SERIES.get(series_name)
        if code or not series:
            return self.read("chip", code, table, "hd44780u")
        if series.listed_as != series_name:  # the datasheet speaks of only one of the series
            self.assumed["chip"] = code
        return series.chip


def _size(name: str, kind: str, digits: str) -> tuple[int, int]:
    if kind == "G" or len(digits) > 4 or int(digits[2:]) > 4:
        raise PartError(f"{name} is a graphic module; an HD44780 drives only character modules")
    return int(digits[:2]), int(digits[2:])


def _fordata(series: str, kind: str, digits: str, optics: str, electrics: str) -> PartNumber:
    name = "-".join(filter(None, (series, optics, electrics[:4], electrics[4:])))
    columns, rows = _size(name, kind, digits)
    fields = _Fields()
    panel = fields.read("glass", optics[3:4], _FORDATA_PANELS, "STN yellow-green")
    polariser = fields.read("polariser", optics[:1], _FORDATA_POLARISERS, "positive transflective")
    light = None if optics[1:2] == "N" else fields.light(optics[2:3], _FORDATA_LIGHTS, polariser)
    supply = fields.read("supply", electrics[:1], _FORDATA_SUPPLIES, 5)
    chip = fields.chip(electrics[2:3], _FORDATA_CHIPS, series)
    font = fields.read("font", electrics[3:4], _FORDATA_FONTS, "japanese")
    response = 120 if panel in ("TN", "HTN") else 150
    look = make_look(panel, polariser, light, (response, response))
    return PartNumber(name, series, columns, rows, chip, supply, font, look, fields.assumed)


def _bolymin(series: str, kind: str, digits: str, codes: str) -> PartNumber:
    name = series + codes
    columns, rows = _size(name, kind, digits)
    fields = _Fields()
    panel = fields.read("glass", codes[:1], _PANELS, "STN yellow-green")
    polariser = fields.read("polariser", codes[1:2], _BOLYMIN_POLARISERS, "positive transflective")
    light = fields.light(codes[2:3], _BOLYMIN_LIGHTS, polariser)
    # The special code is some of 3 (for 3 V), n, c, t and p, or else a customer's own number.
    supply = 3 if re.fullmatch(r"[NCTP]*3[NCTP]*", codes[5:]) else 5
    chip = fields.chip("", {}, series)  # these numbers have no field for it
    font = fields.read("font", codes[3:4], _BOLYMIN_FONTS, "japanese")
    look = make_look(panel, polariser, light, (100, 150))
    return PartNumber(name, series, columns, rows, chip, supply, font, look, fields.assumed)


def decode(compact: str) -> PartNumber | None:
    """Read a part number in capitals with no hyphens. None if it is neither maker's."""
    if match := re.fullmatch(_FORDATA, compact, re.ASCII):
        return _fordata(*match.groups())
    if match := re.fullmatch(_BOLYMIN, compact, re.ASCII):
        return _bolymin(*match.groups())
    return None
