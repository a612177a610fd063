"""From the files that were named to a design, by the language that they are in."""

import re
import sys
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from hd44780_sim.common.errors import InputError, ToolError
from hd44780_sim.toolchain.programs import install_command

from .design import Design
from .files import (
    CONSTRAINTS,
    FOR_SIMULATORS,
    VERILOG,
    VHDL,
    note_on_repair,
    places_of,
    read_source,
)


def check_platform() -> None:
    if sys.platform == "win32":
        raise ToolError("running an HDL driver needs Linux or macOS; on Windows, run it under WSL")
    if not (find_spec("pyslang") and find_spec("psutil")):
        raise ToolError(f"running an HDL driver needs the rtl extra: {install_command('rtl')}")


def load_design(
    paths: Sequence[str], top: str | None, settings: Mapping[str, str], scratch: Path
) -> Design:
    """`settings` may name parameters. `scratch` must last until the design has run."""
    sources = [read_source(Path(path)) for path in dict.fromkeys(paths)]
    first, *others = [s for s in sources if s.path.suffix.lower() not in CONSTRAINTS] or sources
    language = _language(first.path, first.text)
    for other in others:
        if (found := _language(other.path, other.text)) != language:
            raise InputError(
                f"{first.path} is {language} and {other.path} is {found}, which cannot be run "
                "together. Give the files of one, and name the display's driver with --top."
            )
    if language == "Verilog":
        from .verilog.loading import load_verilog

        design = load_verilog([first, *others], top, settings)
    elif language == "VHDL":
        from .vhdl.loading import load_vhdl

        design = load_vhdl([first, *others], top, settings, scratch)
    else:
        from .amaranth_design import load_amaranth

        design = load_amaranth([first, *others], top, settings)
    if skipped := places_of(FOR_SIMULATORS, design.sources):
        design.notes.append(note_on_repair("text under translate_off is skipped", skipped))
    if preset := places_of(re.compile(r"(?i)\bram_init_file\b"), design.sources):
        design.notes.append(
            f"ram_init_file ({preset[0]}) is not read, so that memory starts empty."
        )
    constraints = [each for each in sources if each not in (first, *others)]
    return design._replace(sources=[*design.sources, *constraints])


def _language(path: Path, text: str) -> str:
    for language, suffixes in (("Verilog", VERILOG), ("VHDL", VHDL), ("Amaranth", (".py",))):
        if path.suffix.lower() in suffixes:
            return language
    for language, mark in (("Verilog", r"\bendmodule\b"), ("VHDL", r"(?i)\bentity\s+\w+\s+is\b")):
        if re.search(mark, text):
            return language
    raise InputError(f"{path}: is not Verilog, VHDL, Amaranth or a file of constraints")
