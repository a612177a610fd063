"""From whatever a person types to a module."""

import re
from collections.abc import Mapping
from types import MappingProxyType

from .chips import CHIPS, Chip, find_chip
from .errors import PartError, either, quoted
from .module import Module
from .part_numbers import PartNumber, decode
from .series import SERIES
from .sizes import COMMON_SIZES, WIRINGS, generic_module

_LONGEST_NAME = 60
# Names pasted from a PDF or a shop's page bring these with them.
_SEPARATORS = dict.fromkeys(map(ord, "-_\u00ad\u200b\ufeff\u2010\u2011\u2012\u2013\u2014\u2212"))
_SIZE = rf"(\d+)[X×*Х](\d+)({'|'.join(WIRINGS).upper()})?"


def _compact(name: str) -> str:
    return "".join(name.split()).translate(_SEPARATORS).upper()


def _fitted(module: Module, chip: Chip, supply: int, series_name: str = "") -> Module:
    """The module with this chip and supply, and the bus limits that follow from them."""
    limits = chip.limits_5v if supply == 5 else chip.limits_3v
    series = SERIES.get(series_name)
    if series and series.own_limits and (chip.name, supply) == (series.chip, 5):
        limits = series.own_limits
    return module._replace(chip=chip, supply=supply, limits=limits)


def _from_part_number(part: PartNumber, chip: Chip | None, supply: int | None) -> Module:
    module = generic_module(part.columns, part.rows)
    notes = part.notes
    if part.series in SERIES:
        module = module._replace(geometry=SERIES[part.series].geometry)
    else:
        notes += (f"no datasheet for {part.series}: assumed a {module.name}'s wiring and sizes",)
    module = module._replace(name=part.name, font=part.font, look=part.look, notes=notes)
    return _fitted(module, chip or CHIPS[part.chip], supply or part.supply, part.series)


def _unknown(name: str) -> PartError:
    from difflib import get_close_matches

    compact = _compact(name[:_LONGEST_NAME])
    names = {series: known.listed_as for series, known in SERIES.items()}
    names |= {_compact(known): known for known in MODULES}
    nearest = [names[match] for match in get_close_matches(compact, names, cutoff=0.55)]
    # Most makers put the size in the name, as in LCD1602 or WH2004A.
    if size := re.search(r"(?<!\d)(08|12|16|20|24|40)[X0]([124])(?!\d)", compact):
        nearest.insert(0, f"{int(size[1])}x{size[2]}")
    advice = (
        f"did you mean {either(list(dict.fromkeys(nearest))[:3])}?"
        if nearest
        else "give a size such as 16x2, or a Fordata or Bolymin part number."
    )
    return PartError(f"there is no module {quoted(name)}; {advice} `hd44780 list` shows more")


def find_module(name: str, *, chip: str | Chip | None = None, supply: int | None = None) -> Module:
    """A module by size or part number, in any case, with or without hyphens.

    `chip` and `supply` (3 or 5) replace the module's own, and its bus limits follow them.
    """
    if supply not in (None, 3, 5):
        raise PartError(f"the supply is 3 or 5 (volts), not {supply!r}")
    if isinstance(chip, str):
        chip = find_chip(chip)
    if len(name) > _LONGEST_NAME:
        raise _unknown(name)
    compact = _compact(name)
    if size := re.fullmatch(_SIZE, compact, re.ASCII):
        module = generic_module(int(size[1]), int(size[2]), (size[3] or "").lower())
        return _fitted(module, chip or module.chip, supply or module.supply)
    if part := decode(compact):
        return _from_part_number(part, chip, supply)
    raise _unknown(name)


MODULES: Mapping[str, Module] = MappingProxyType(
    {
        module.name: module
        for module in (
            *(generic_module(*size) for size in COMMON_SIZES),
            *(find_module(series.listed_as) for series in SERIES.values()),
        )
    }
)
