"""From a C or C++ program for avr-gcc to firmware, by supplying what the compiler finds missing."""

import os
import re
import tempfile
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.arduino import compile_c

from .boards import CHIPS, SIMULATED, UNO, Board, board_with
from .firmware import Firmware, load_firmware
from .sketch_signs import other_family
from .source_files import (
    CODE_SUFFIXES,
    HEADER_SUFFIXES,
    MISSING_HEADER,
    Project,
    code_of,
    compile_error,
    files_under,
    read_source,
    with_included,
    with_suffix,
    write_stub,
)

MAIN = re.compile(r"\bmain\s*\([^;{}]*\)\s*\{")
_F_CPU = re.compile(r"(?m)^\s*#\s*define\s+F_CPU[\s(]+([0-9]{5,8})[UuLl\s)]")
_BUILD_FILES = ("[Mm]akefile", "*.cproj", "*.cppproj", "CMakeLists.txt")
_MCU = re.compile(r"(?i)(?:MCU|DEVICE)\b.*?\b(at(?:mega|tiny|xmega|90)\w+)")
_MADE_F_CPU = re.compile(r"(?:F_CPU|\bCLOCK)[ \t?:=]+([0-9]{5,8})")
_FLAG = re.compile(r"(?<!\S)(?:-D(?!F_CPU)\w+(?:=\w+)?|-funsigned-char|-fshort-enums)(?!\S)")
_CODEVISION = re.compile(r"include\s*<mega\d\w*\.h>")
# A pointer to DDRD, DDRC or DDRA where the ATmega16 and 32 have them, and an Uno has nothing.
_CLASSIC_ADDRESS = re.compile(r"(?i)volatile[\w\s]*\*[\w\s]*\)[\s(]*0x0*3[14a]\b")


def build_c(project: Project, root: Path) -> Firmware:
    """root: the folder in which to look for its other files, and for how it is usually built."""
    files = with_included(project.files, Path(root.anchor))
    recipes = [
        file for name in _BUILD_FILES for file in {*root.glob(name), *files[0].parent.glob(name)}
    ]
    recipe = re.sub("#.*", "", b"\n".join(map(read_source, recipes)).decode("latin-1"))
    stated = _F_CPU.search(code_of(files) + "\n") or _MADE_F_CPU.search(recipe)
    clock_hz = project.clock_hz or (int(stated[1]) if stated else None)
    floats = ["-Wl,-u,vfprintf", "-lprintf_flt"] * ("printf_flt" in recipe)
    flags = [*project.flags, *_FLAG.findall(recipe), *floats]
    project = project._replace(files=files, clock_hz=clock_hz, flags=flags)
    named = mcu[1].lower() if (mcu := _MCU.search(recipe)) else ""
    chosen, complaints = project.board or board_with(named), []
    for board in [chosen] if chosen else CHIPS:
        built = _build(project, board, root)
        if isinstance(built, str):
            complaints.append(built)
            if not re.search("undeclared|was not declared", built):
                break
        elif chosen or board is not UNO or not _CLASSIC_ADDRESS.search(code_of(built.files)):
            instead = f" in place of the {named}" * bool(named)
            note = f"It was built for the {board.mcu}{instead}; --board names another chip."
            notes = (note,) if not chosen and (named or board is not UNO) else ()
            return built._replace(files=(*built.files, *recipes), notes=notes)
    if _CODEVISION.search(code_of(files)):
        raise InputError(f"{project.source}: is written for CodeVisionAVR; run its .hex file")
    family = other_family(files, complaints[0]) or (named and not chosen and f"the {named}")
    if family:
        raise InputError(f"{project.source}: is written for {family}, and {SIMULATED}")
    raise compile_error(min(complaints, key=len).replace(f"{root}{os.sep}", ""), project.source)


def _build(project: Project, board: Board, root: Path) -> Firmware | str:
    """Or else what the compiler said."""
    files, clock_hz = list(project.files), project.clock_hz or board.clock_hz
    with tempfile.TemporaryDirectory(prefix="hd44780-") as name:
        scratch = Path(name).resolve()
        elf, stubs = scratch / "firmware.elf", scratch / "room" / "for" / "dots"
        stubs.mkdir(parents=True)
        flags = [f"-mmcu={board.mcu}", f"-DF_CPU={clock_hz}UL", *project.flags, f"-I{stubs}"]
        while isinstance(said := compile_c(_units(files), flags, elf), str):
            if header := MISSING_HEADER.search(said):
                stub, found = Path(os.path.normpath(stubs / header[1])), _header(header[1], root)
                if not found or stub.exists() or not stub.is_relative_to(scratch):
                    return said
                write_stub(stub, found)
                more = [found] if found.is_absolute() else []
            elif not (more := _definers(said, root, files)):
                return said
            files = with_included([*files, *more], root)
        firmware = load_firmware(elf, project.source, board)
        # A program that does not define F_CPU may count on any clock.
        is_known = project.clock_hz or board.fqbn
        read = tuple(file for file in said if not file.is_relative_to(scratch))
        return firmware._replace(files=read, clock_hz=clock_hz if is_known else None)


def _units(files: list[Path]) -> list[Path]:
    """Those to compile: the code that no other file includes."""
    included = re.findall(rb'(?m)^\s*#\s*include\s*"(.+?)"', b"\n".join(map(read_source, files)))
    names = {Path(os.fsdecode(name)).name for name in included}
    return [file for file in with_suffix(files, CODE_SUFFIXES) if file.name not in names]


def _header(name: str, root: Path) -> Path | None:
    """It may lie in another folder, or be spelt as only Windows allows."""
    path = Path(name.replace("\\", "/").lower())
    near = (file for file in files_under(root, HEADER_SUFFIXES) if file.name.lower() == path.name)
    return next(near, path if path.parts[0] in ("avr", "util") and str(path) != name else None)


def _definers(complaint: str, root: Path, known: list[Path]) -> list[Path]:
    """A file that defines a function which the linker lacked, and is no program of its own."""
    names = "|".join(set(re.findall(r"undefined reference to `([\w:]+)", complaint)))
    for file in files_under(root, CODE_SUFFIXES) if names else ():
        code = "" if file in known else code_of([file])
        if re.search(rf"\b({names})\s*\([^;{{}}]*\)\s*\{{", code) and not MAIN.search(code):
            return [file]
    return []
