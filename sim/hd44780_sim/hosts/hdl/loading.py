"""From the files that were named to a design, by the language that they are in."""

import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

from hd44780_sim.common.errors import InputError, ToolError
from hd44780_sim.toolchain.programs import install_command

from .design import Design, Unit
from .files import (
    CONSTRAINTS,
    FOR_SIMULATORS,
    VERILOG,
    VHDL,
    Source,
    note_on_repair,
    places_of,
)
from .hierarchy import choose_top, missing_units
from .project import read_project


def check_platform() -> None:
    if sys.platform == "win32":
        raise ToolError("running an HDL driver needs Linux or macOS; on Windows, run it under WSL")
    if not (find_spec("pyslang") and find_spec("psutil")):
        raise ToolError(f"running an HDL driver needs the rtl extra: {install_command('rtl')}")


def load_design(
    paths: Sequence[str], top: str | None, settings: Mapping[str, str], scratch: Path
) -> Design:
    """`settings` may name parameters. `scratch` must last until the design has run."""
    sources, own_top, files = read_project([*map(Path, dict.fromkeys(paths))])
    code = [each for each in sources if each.path.suffix.lower() not in CONSTRAINTS] or sources
    by_language: dict[str, list[Source]] = {}
    for source in code:
        by_language.setdefault(_language(*source), []).append(source)
    language, notes = next(iter(by_language)), list[str]()
    if "Amaranth" in by_language and len(by_language) > 1:
        raise InputError(
            f"{by_language['Amaranth'][0].path}: Amaranth cannot be run with other HDL"
        )
    if len(by_language) > 1 or (own_top and language != "Amaranth"):
        units = {each: _units(each, given) for each, given in by_language.items()}
        chosen = choose_top([*chain(*units.values())], top, str(code[0].path), notes, own_top)
        top, language = chosen.name, next(each for each in units if chosen in units[each])
    if language == "Verilog":
        from .verilog.loading import load_verilog

        design = load_verilog(by_language[language], top, settings)
        if netlists := _netlists(design, by_language.get("VHDL", []), scratch):
            design = load_verilog([*by_language[language], *netlists], top, settings)
            own = [each for each in design.sources if each not in netlists]
            design = design._replace(sources=[*own, *by_language["VHDL"]])
            design.notes.append("Its VHDL ran as GHDL's netlist, which is now and then wrong.")
    elif language == "VHDL":
        from .vhdl.loading import load_vhdl

        design = load_vhdl(
            by_language[language], top, settings, scratch, by_language.get("Verilog", [])
        )
    else:
        from .amaranth_design import load_amaranth

        design = load_amaranth(code, top, settings)
    if design.left_out and not design.inputs:  # its oscillator is among them
        raise missing_units(design.left_out, design.units)
    design.notes[:0] = notes
    if skipped := places_of(FOR_SIMULATORS, design.sources):
        design.notes.append(note_on_repair("text under translate_off is skipped", skipped))
    preset = places_of(re.compile(r"(?i)\bram_init_file\b"), design.sources)
    if preset and language == "VHDL":
        design.notes.append(
            f"ram_init_file ({preset[0]}) is not read, so that memory starts empty."
        )
    constraints = [each for each in sources if each not in code]
    return design._replace(sources=[*design.sources, *constraints], data=[*design.data, *files])


def _netlists(design: Design, vhdl: Sequence[Source], scratch: Path) -> list[Source]:
    """Of the entities that Verilog lacks. One whose generics it sets stays left out."""
    from .vhdl.loading import as_verilog

    text, netlists = " ".join(unit.text for unit in design.units), []
    for name in design.left_out.keys() & {unit.name for unit in _units("VHDL", vhdl)}:
        if not re.search(rf"\b{name}\s*#|\b{name}\s+(\w+)\b(?s:.*)\b\1\s*\.\w", text):
            (scratch / name).mkdir()
            with suppress(InputError):
                netlists.append(as_verilog(vhdl, name, scratch / name))
    return sorted(netlists)


def _units(language: str, sources: Sequence[Source]) -> list[Unit]:
    from .verilog.reading import read_members
    from .vhdl.gathering import units_of

    if language == "VHDL":
        return units_of(sources)
    return [member.unit for member in read_members(sources)[0] if member.unit]


def _language(path: Path, text: str) -> str:
    for language, suffixes in (("Verilog", VERILOG), ("VHDL", VHDL), ("Amaranth", (".py",))):
        if path.suffix.lower() in suffixes:
            return language
    for language, mark in (("Verilog", r"\bendmodule\b"), ("VHDL", r"(?i)\bentity\s+\w+\s+is\b")):
        if re.search(mark, text):
            return language
    raise InputError(f"{path}: is not Verilog, VHDL, Amaranth or a file of constraints")
