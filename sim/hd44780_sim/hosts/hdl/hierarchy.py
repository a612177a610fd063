"""Which unit is the top one, and what to say of a unit that is in none of the files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .design import Unit, spelling_of
from .files import Source
from .pins import named_pins

_BENCH = re.compile(r"(?i)^tb(_|$)|_tb$|test_?bench")
PROCESSOR = re.compile(r"(?i)nios2_(gen2|qsys|oci)|microblaze")
_VENDORS = {
    "Lattice": r"sb_\w+|osc[cdfghj]|ehxpll\w*|bb",
    "Intel (Altera)": r"alt[a-z_]+\d*|lpm_\w+|cyclone\w+|[sd]cfifo",
    "AMD (Xilinx)": r"(i|o|io)?buf[gt]\w*|(i|o|io)buf(ds)?|dcm\w*|mmcm\w*|plle\w+|pll_\w+|"
    r"ramb\d+\w*|srl\w+|fd[cprse]*|[io]ddr2?|clk_wiz\w*|xpm_\w+",
    "Gowin": r"r?pll(vr)?|gowin_\w+|osc[zo]?",
}


def beneath(top: Unit, units: Sequence[Unit]) -> list[Unit]:
    """`top`, then all that it instantiates."""
    by_name = {unit.name: unit for unit in units}
    names = [top.name]
    for name in names:
        names += [used for used in by_name[name].uses if used in by_name and used not in names]
    return [by_name[name] for name in dict.fromkeys(names)]


def pins_of(unit: Unit) -> int:
    """As `named_pins`, but not of inputs: a processor's register file has an `rs` too."""
    head = re.split(r"(?i)\b(?:end|function|task)\b", unit.text)[0]
    verilog = re.findall(r"\binput\b(?:(?!\b(?:output|inout)\b)[^;])*", head)
    vhdl = re.findall(r"(?i)[(;]([\w\s,]+):\s*in\b", head)
    inputs = {*re.findall(r"\w+", " ".join([*verilog, *vhdl]))}
    return named_pins(name for name in unit.ports if name not in inputs)


def choose_top(
    units: Sequence[Unit], given: str | None, source: str, notes: list[str], own: str | None = None
) -> Unit:
    """The outermost unit that has a display's pins, other than a test bench.

    own: the project's choice, which stands if there is a display in it.
    """
    firsts = {unit.name: unit for unit in reversed(units)}
    units = [unit for unit in units if firsts[unit.name] is unit]
    names = [unit.name for unit in units]
    if not units:
        raise InputError(f"{source}: has no module or entity")
    if given is not None:
        if (name := spelling_of(given, names)) is None:
            raise InputError(f"--top: there is no {quoted(given)}; there are {', '.join(names)}")
        return units[names.index(name)]
    with_ports = [unit for unit in units if unit.ports]
    if not with_ports:
        raise InputError(
            f"{source}: {names[0]} has no ports, so it seems to be a test bench. Give the "
            "driver's own files; or run the bench, and `hd44780 replay` its waveform."
        )
    with_ports = [unit for unit in with_ports if not _BENCH.search(unit.name)] or with_ports
    used = {name for unit in with_ports for name in unit.uses if name != unit.name}
    outermost = [unit for unit in with_ports if unit.name not in used] or with_ports

    def pins_within(unit: Unit) -> int:
        return max(pins_of(each) for each in beneath(unit, units))

    top = max(outermost, key=lambda u: (pins_within(u), pins_of(u), len(beneath(u, units))))
    meant = next((unit for unit in with_ports if unit.name.lower() == (own or "").lower()), None)
    if meant and (pins_within(meant) == pins_within(top) or "lcd" in str(meant.ports).lower()):
        top = meant
    elif own:
        why = "has no display's pins in it" if meant else "is a schematic, or in none of the files"
        notes.append(f"The project's top unit, {own}, {why}, so only {top.name} was run.")
    rivals = [
        u.name for u in outermost if u.name != top.name and pins_within(u) == pins_within(top)
    ]
    if rivals:
        notes.append(f"--top {' or --top '.join(rivals[:4])} would run another driver of these.")
    return top


def note_on_twins(names: Sequence[str], hierarchy: Sequence[Unit]) -> list[str]:
    """`names` has a unit's once for each different text of it."""
    twins = ", ".join(unit.name for unit in hierarchy if names.count(unit.name) > 1)
    return [f"More than one file defines {twins}; the first is used."] * bool(twins)


def note_on_additions(added: Sequence[Source], ours: Path) -> list[str]:
    """`ours` is the file of stand-ins."""
    names = ["stand-ins for vendors' cells" if path == ours else str(path) for path, _ in added]
    return [f"Also read {', '.join(names)}, for what the given files lack."] * bool(names)


def inner_drivers(hierarchy: Sequence[Unit]) -> list[Unit]:
    """The units beneath the top that seem to drive the display, the likeliest first."""
    units = [u for u in hierarchy[1:] if pins_of(u) >= 2 or "lcd" in u.name.lower()]
    return sorted(units, key=lambda u: (pins_of(u) < 3, "lcd" not in u.name.lower()))


def missing_units(places: Mapping[str, str], hierarchy: Sequence[Unit]) -> InputError:
    """For instances, each with its place, of what none of the files defines."""
    lines = []
    for name, place in sorted(places.items()):
        vendors = [v for v, names in _VENDORS.items() if re.fullmatch(names, name.lower())]
        what = "has no source in this language, in those files or beside them"
        if PROCESSOR.search(name):
            what = "is part of a soft processor, whose program we cannot run"
        elif vendors:
            what = f"is a primitive or generated core of {vendors[0]}'s, not simulated"
        lines.append(f"{place}: {name} {what}.")
    mention = re.compile(rf"(?i)\b({'|'.join(map(re.escape, places))})\b")
    spared = [
        unit
        for unit in inner_drivers(hierarchy)
        if not any(mention.search(each.text) for each in beneath(unit, hierarchy))
    ]
    inner = f"; or run the driver beneath with --top {spared[0].name}" if spared else ""
    return InputError("\n".join([*lines, f"Name a file with each, or with a stand-in{inner}."]))
