"""From a C or C++ program for avr-gcc to firmware, by supplying what the compiler finds missing."""

import os
import re
import tempfile
from functools import partial
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.arduino import compile_c

from .boards import ATMEGA8, CHIPS, SIMULATED, UNO, Board, board_with
from .firmware import Firmware, load_firmware
from .recipe import Recipe, read_recipe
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
_CODEVISION = re.compile(r"include\s*<(mega\d\w*|alcd)\.h>")
# A pointer to DDRD, DDRC or DDRA where the ATmega16 and 32 have them, and an Uno has nothing.
_CLASSIC_ADDRESS = re.compile(r"(?i)\*[a-z\s]*\)[\s(]*0x0*3[14a]\b")
# A function, a variable that is given a value, or an assembler's label.
_DEFINITION = r"(?m)\b({0})\s*\([^;{{}}]*\)\s*\{{|^\w+[\w *]*[ *]({0})\b[][\w ]*=|^\s*({0}):(?!:)"
_HANDLER = re.compile(r"\b(ISR|SIGNAL)\s*\(|__vector_\d")
# These are tried last, and only so that the refusal can name the chip.
_NOT_SIMULATED = [UNO._replace(mcu=mcu) for mcu in ("atmega128", "attiny2313", "attiny85")]
# What the IDEs and older compilers took for granted, by the complaint that its lack brings.
_CUSTOMS = {
    "conflicting types": "-fshort-enums",
    "multiple definition": "-fcommon",
    "compile time integer constant": "-D__DELAY_BACKWARD_COMPATIBLE__",
    "'prog_": "-D__PROG_TYPES_COMPAT__",
    "poisoned": "-D__AVR_LIBC_DEPRECATED_ENABLE__",
}


def build_c(project: Project, root: Path) -> Firmware:
    """root: the folder in which to look for its other files, and for how it is usually built."""
    recipe = read_recipe(project.files[0], root)
    # Nothing calls an interrupt's handler, so the linker would not miss it.
    named = re.findall(r"([\w-]+)\.[coS]", recipe.text)
    listed = [file for file in files_under(root, CODE_SUFFIXES) if file.stem in named]
    files = with_included([*project.files, *_parts(listed, _HANDLER)], Path(root.anchor))
    root = Path(os.path.commonpath([root, *(f for f in files if f.anchor == root.anchor)]))
    chosen, complaints = project.board or board_with(recipe.mcu), []
    stranger = "" if chosen else recipe.mcu
    for board in [chosen] if chosen else [*CHIPS, *_NOT_SIMULATED * (not stranger)]:
        bare = board._replace(fqbn="", pins=(), clock_hz=ATMEGA8.clock_hz)
        built = _build(project, files, bare if stranger else board, recipe, root)
        if isinstance(built, str):
            complaints.append(built)
            if not re.search("undeclared|was not declared", built):
                break
        elif chosen or board is not UNO or not _CLASSIC_ADDRESS.search(code_of(built.files)):
            instead = f" in place of the {stranger}" * bool(stranger)
            note = f"It was built for the {board.mcu}{instead}; --board names another chip."
            notes = [note] * bool(not chosen and (stranger or board is not UNO))
            return built._replace(files=(*built.files, *recipe.files), notes=(*notes, *built.notes))
    made = "".join(f", {os.path.relpath(file)}" for file in files_under(root, (".hex",))[:1])
    if _CODEVISION.search(code_of(files)):
        raise InputError(f"{project.source}: is written for CodeVisionAVR; run its .hex file{made}")
    if family := other_family(files, complaints[0]) or (stranger and f"the {stranger}"):
        raise InputError(f"{project.source}: is written for {family}, and {SIMULATED}")
    complaint = min(complaints, key=len).replace(f"{root}{os.sep}", "")
    advice = f"If your own compiler takes it, run the .hex file{made}"
    raise compile_error(complaint, project.source, advice)


def _build(
    project: Project, files: list[Path], board: Board, recipe: Recipe, root: Path
) -> Firmware | str:
    """Or else what the compiler said. The files that it needs are added to `files`."""
    with tempfile.TemporaryDirectory(prefix="hd44780-") as name:
        scratch = Path(name).resolve()
        elf, stubs = scratch / "firmware.elf", scratch / "room" / "for" / "the" / "dots"
        stubs.mkdir(parents=True)
        flags = [f"-mmcu={board.mcu}", *project.flags, f"-I{stubs}"]
        notes = []
        while True:
            stated = project.clock_hz or recipe.clock_hz(files)
            usual = [f"-DF_CPU={stated or board.clock_hz}UL", *recipe.flags(files)]
            if not isinstance(said := compile_c(_units(files), [*usual, *flags], elf), str):
                break
            more = []
            if header := MISSING_HEADER.search(said):
                stub = Path(os.path.normpath(stubs / header[1]))
                found = _header(header[1], files[0], root)
                if not found or stub.exists() or not stub.is_relative_to(scratch):
                    return said
                write_stub(stub, found)
                more = [found] if found.is_absolute() else []
            elif customs := [f for sign, f in _CUSTOMS.items() if sign in said and f not in flags]:
                flags += customs
            elif not (more := _definers(said, root, files)):
                return said
            elif more[1:]:
                first, second = (file.relative_to(root).as_posix() for file in more[:2])
                notes += [f"It was built with {first}. To use {second}, name it after the program."]
            files[:] = with_included([*files, *more[:1]], root)
        note = "It was built with -O0, since any other level removes its empty delay loops."
        return load_firmware(elf, project.source, board)._replace(
            files=tuple(file for file in said if not file.is_relative_to(scratch)),
            # A program for a bare chip that does not define F_CPU may count on any clock.
            clock_hz=stated or (board.clock_hz if board.fqbn else None),
            notes=(*notes, *[note] * recipe.keeps_loops(files)),
        )


def _units(files: list[Path]) -> list[Path]:
    """Those to compile: the code that no other file includes."""
    included = re.findall(rb'(?m)^\s*#\s*include\s*"(.+?)"', b"\n".join(map(read_source, files)))
    names = {Path(os.fsdecode(name)).name for name in included}
    return [file for file in with_suffix(files, CODE_SUFFIXES) if file.name not in names]


def _header(name: str, main: Path, root: Path) -> Path | None:
    """It may lie in another folder, or be spelt as only Windows or XC8 allows."""
    path = Path("avr/io.h" if name == "xc.h" else name.replace("\\", "/").lower())
    found = [file for file in files_under(root, HEADER_SUFFIXES) if file.name.lower() == path.name]
    system = path if path.parts[0] in ("avr", "util") and str(path) != name else None
    return max(found, key=partial(_kinship, main), default=system)


def _definers(complaint: str, root: Path, known: list[Path]) -> list[Path]:
    """The nearest files that define one of the names which the linker lacked."""
    others = [file for file in files_under(root, CODE_SUFFIXES) if file not in known]
    for name in dict.fromkeys(re.findall(r"undefined reference to `([\w:]+)", complaint)):
        if found := _parts(others, re.compile(_DEFINITION.format(name))):
            nearest = max(_kinship(known[0], file) for file in found)
            return [file for file in found if _kinship(known[0], file) == nearest]
    return []


def _parts(files: list[Path], sign: re.Pattern[str]) -> list[Path]:
    """Those that have the sign, and are no programs of their own."""
    return [f for f in files if sign.search(code := code_of([f])) and not MAIN.search(code)]


def _kinship(main: Path, file: Path) -> int:
    return len({*main.parents} & {*file.parents})
