"""A recorded run as the data that a page carries, within the limits on its size."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from hd44780_parts.module import DOT_COLUMNS
from hd44780_sim.common.units import SECOND
from hd44780_sim.engines.screen import CELLS, cell_address
from hd44780_sim.glass.crossings import crossing
from hd44780_sim.glass.crystal import scan_darkness
from hd44780_sim.glass.drivers import Drive

from .packing import REGISTERS, Packer, squeezed
from .places import passing_calls
from .selection import kept_stretches, left_out_note

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module
    from hd44780_sim.common.findings import Finding
    from hd44780_sim.simulation import Simulation
    from hd44780_sim.simulation.report import Report

_TEXTS = ("log", "detail", "pins")
_DUTIES = (8, 11, 16)


class PageData(NamedTuple):
    """data: as `scripts/types.js` describes it. notes: on what was left out."""

    data: dict[str, Any]
    notes: list[str]
    start: int
    has_transfers: bool


def page_data(
    packer: Packer, simulation: Simulation, report: Report, contrast: float | None
) -> PageData:
    findings = [_finding(finding, report) for finding in report.findings]
    entries = packer.spool.entries()
    firsts = [finding["breaches"][0] for finding in findings]
    moments = [time for each in firsts for time in [each["time"], *each["interval"][:2]]]
    kept = kept_stretches(entries, moments)
    stretches: list[dict[str, Any]] = []
    for index, entry in enumerate(entries):
        if index in kept:
            texts = zip(_TEXTS, packer.spool.read(entry).decode().split(), strict=True)
            stretches.append({"start": entry.start, "end": entry.end, **dict(texts)})
            continue
        if not stretches or "log" in stretches[-1]:
            stretches.append({"start": entry.start, "leftOut": 0})
        stretches[-1]["end"] = entry.end
        stretches[-1]["leftOut"] += entry.transfers
    data = {
        "module": _module(simulation.module, simulation.font, contrast),
        "findings": findings,
        "stretches": stretches,
        "wordings": squeezed(packer.wordings.all).decode(),
        "lastDots": _rows_of_dots(simulation.module, report.dots),
        "blinkPeriod": 2 * max(packer.spells, default=0),
        "changingPins": packer.changing_pins,
        "knowsDriver": simulation.stimulus.knows_driver,
        "hasI2c": packer.has_i2c,
        "passingCalls": passing_calls(packer.chains),
    }
    has_transfers = any(entry.transfers for entry in entries)
    note = left_out_note(entries, kept)
    return PageData(data, [note] if note else [], entries[0].start, has_transfers)


def _finding(finding: Finding, report: Report) -> dict[str, Any]:
    """With the breaches that the report has; the log has the rest. A source may have moved it."""
    own = [each for each in report.breaches if each.rule == finding.rule]
    breaches = [
        {"time": each.time, "interval": each.interval or (), "cell": each.cell}
        for each in sorted(own, key=lambda each: each.time)
        if each.time / SECOND >= finding.time
    ]
    if not any(each.time / SECOND == finding.time for each in own):
        breaches.insert(0, {"time": round(finding.time * SECOND), "interval": (), "cell": None})
    return {
        "rule": finding.rule,
        "level": finding.level,
        "count": finding.count,
        "breaches": breaches,
    }


def _module(module: Module, font: Font, contrast: float | None) -> dict[str, Any]:
    corners = [
        crossing(module, column * DOT_COLUMNS, row * module.dot_rows)
        for row in range(module.rows)
        for column in range(module.columns)
    ]
    return {
        "columns": module.columns,
        "rows": module.rows,
        "dotRows": module.dot_rows,
        "controllers": module.controllers,
        "geometry": {_camel(name): size for name, size in module.geometry._asdict().items()},
        "places": [
            {"controller": controller, "com": com, "position": seg // DOT_COLUMNS}
            for controller, com, seg in corners
        ],
        "shades": {duty: _shades(module, duty, contrast) for duty in _DUTIES},
        "registers": [_camel(name) for name in REGISTERS],
        "font": list(font.image),
        "characters": [font.character(code) for code in range(256)],
        "addresses": [[cell_address(at, two) for at in range(CELLS)] for two in (False, True)],
    }


def _shades(module: Module, duty: int, contrast: float | None) -> list[list[float]]:
    """For each COM line, how dark an unlit dot is, and a lit one."""
    scan = tuple(Drive(clocks=1, com=1 << com, seg=0b10, m=0) for com in range(duty))
    return [[round(shade, 3) for shade in row] for row in scan_darkness(scan, module, 2, contrast)]


def _rows_of_dots(module: Module, dots: list[str]) -> list[int]:
    """A report's dots, a place after another."""
    bits = [row.replace("#", "1").replace(".", "0") for row in dots]
    return [
        int(row[left : left + DOT_COLUMNS], 2)
        for top in range(0, len(bits), module.dot_rows)
        for left in range(0, len(bits[0]), DOT_COLUMNS)
        for row in bits[top : top + module.dot_rows]
    ]


def _camel(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(map(str.capitalize, rest))
