"""From a sketch, or its folder, to firmware. Nothing is written beside the user's files."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.arduino import Build, compile_sketch, files_read, sketchbooks

from . import sketch_signs as signs
from .boards import MEGA, SIMULATED, UNO, Board
from .firmware import Firmware, load_firmware
from .source_files import (
    CODE_SUFFIXES,
    HEADER_SUFFIXES,
    MISSING_HEADER,
    Project,
    compile_error,
    files_under,
    read_source,
    with_included,
    with_suffix,
    write_stub,
)

SKETCH_SUFFIXES = (".ino", ".pde")
ARDUINO_H = re.compile(rb'#\s*include\s*[<"]Arduino\.h')
SETUP = re.compile(rb"(?m)^\s*void\s+setup\s*\(")


def sketch_files(path: Path, source: str) -> list[Path]:
    """The main file, then the others that belong to it.

    A folder of the sketch's own name is all one sketch. Anywhere else a sketch may lie among
    strangers, and takes only what it includes, and tabs if no other sketch could own them.
    """
    folder = (path if path.is_dir() else path.parent).resolve()
    if not path.is_dir():
        path.stat()
    tabs = with_suffix(folder.iterdir(), SKETCH_SUFFIXES)
    mains = [tab for tab in tabs if SETUP.search(read_source(tab))]
    namesake = next((tab for tab in tabs if tab.stem == folder.name), None)
    if not path.is_dir():
        main = folder / path.name
        if namesake and main not in mains:
            main = namesake
    elif namesake or len(mains) == 1:
        main = namesake or mains[0]
    else:
        names = ", ".join(each.name for each in mains[:5])
        problem = f"several sketches ({names}); name one" if mains else "no sketch with a setup()"
        raise InputError(f"{source}: holds {problem}")
    files = [main]
    if main == namesake or mains == [main]:
        files += [tab for tab in tabs if tab != main and tab not in mains]
    if main == namesake or path.is_dir():
        beside = [*folder.iterdir(), *folder.glob("src/**/*")]
        files += with_suffix(beside, HEADER_SUFFIXES + CODE_SUFFIXES)
    return with_included(files, folder)


def build_sketch(project: Project) -> Firmware:
    """With no board chosen, it is built for an Uno if that will do, and otherwise for a Mega."""
    board, pins = project.board, signs.declared_pins(project.files)
    if board and not board.fqbn:
        raise InputError(f"{project.source}: Arduino has no {board.name} board; give --board uno")
    sign, built = signs.beyond_an_uno(pins), None
    if board or not sign:
        built = _build(project, board or UNO)
    if not board and isinstance(built, str):
        sign = signs.needs_a_mega(built)
    if sign and not board:
        built = _build(project, MEGA)
    if not isinstance(built, Firmware):
        raise _refusal(built or "", project)
    notes = []
    if sign and not board:
        notes = [f"The sketch {sign}, so it was built for a Mega; --board names another."]
    elif sign and board is not MEGA:
        notes = [f"The sketch {sign}, which the {built.board.name} lacks: --board mega"]
    return built._replace(notes=(*built.notes, *notes), wiring=signs.wiring(pins, built.board))


def _build(project: Project, board: Board) -> Firmware | str:
    """Or else what the compiler said."""
    main, clock_hz = project.files[0], project.clock_hz or board.clock_hz
    with tempfile.TemporaryDirectory(prefix="hd44780-") as name:
        scratch = Path(name).resolve()
        copy = _stage(project.files, scratch / "sketch")
        chosen, folders = _libraries(main, project.libraries)
        given = len(chosen)
        flags = [*project.flags, f"-I{scratch / 'stubs'}"]
        build = Build(copy, board.fqbn, clock_hz, scratch / "build", chosen, folders, flags)
        while (complaint := compile_sketch(build)) is not None:
            absent = MISSING_HEADER.search(complaint)
            if absent and _supply(absent[1], project.files, chosen, scratch / "stubs"):
                continue
            # Debian's avr-gcc, optimising as it links, loses a function that has a built-in's name.
            if re.search("<artificial>.*undefined", complaint) and "-fno-lto" not in flags:
                flags.append("-fno-lto")
                continue
            complaint = complaint.replace(str(copy), main.name)
            return re.sub(rf"{re.escape(str(scratch))}\S*[/\\]", "", complaint)
        firmware = load_firmware(build.folder / f"{copy.name}.elf", project.source, board)
        assert firmware.debug
        firmware.debug.renamed[copy.name] = main.name
        firmware.debug.libraries = tuple(f"{folder.as_posix()}/" for folder in chosen)
        read = [file for file in files_read(build) if not file.is_relative_to(scratch)]
        notes = tuple(f"It was built with the library in {folder}." for folder in chosen[given:])
        return firmware._replace(files=(*project.files, *read), clock_hz=clock_hz, notes=notes)


def _stage(files: Sequence[Path], scratch: Path) -> Path:
    """A sketch as the builders want it: under a plain name, which is also its folder's."""
    main = files[0]
    stem = re.sub(r"[^\w-]", "_", main.stem, flags=re.ASCII)
    copy = scratch / stem / f"{stem}.ino"
    copy.parent.mkdir(parents=True)
    copy.touch()
    # A sketch is often saved as .c or .cpp, and then only an .ino's preparation makes it compile.
    is_ino = main.suffix.lower() in SKETCH_SUFFIXES or (
        SETUP.search(read_source(main)) and not any(map(ARDUINO_H.search, map(read_source, files)))
    )
    for number, file in enumerate(files):
        if is_ino and file.is_relative_to(main.parent):
            target = copy if file == main else copy.parent / file.relative_to(main.parent)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(read_source(file))
        elif file.suffix.lower() in CODE_SUFFIXES:
            write_stub(copy.with_name(f"{number}{file.suffix.replace('.cxx', '.cpp')}"), file)
    return copy


def _supply(name: str, files: Sequence[Path], libraries: list[Path], stubs: Path) -> bool:
    """A header may be spelt as only Windows allows, or be in a library beside the sketch."""
    near = files_under(files[0].parent.parent, HEADER_SUFFIXES)
    for header in (Path("Arduino.h"), Path("Wire.h"), Path("SPI.h"), *files, *near):
        if header.name.lower() != name.lower() or (stubs / name).exists():
            continue
        library = header.parent.parent if header.parent.name == "src" else header.parent
        if header.name != name:
            write_stub(stubs / name, Path(header.name))
            return True
        is_new = library not in (*libraries, files[0].parent)
        if is_new and header.stem.lower() in library.name.lower():
            libraries.append(library)
            return True
    return False


def _refusal(complaint: str, project: Project) -> InputError:
    if family := signs.other_family(project.files, complaint):
        problem = f"is written for {family}, and {SIMULATED}"
    elif absent := MISSING_HEADER.search(complaint):
        problem = f"needs {absent[1]}, which is in no library here. " + (
            signs.other_library(complaint)
            or "Install its library with the IDE's Library Manager, `arduino-cli lib install` or "
            "`pio pkg install`, or give --libraries FOLDER."
        )
    elif signs.TOO_BIG.search(complaint):
        board = project.board or MEGA
        cure = "" if board == MEGA else "; try --board mega"
        problem = f"is too big for the {board.name}'s memory{cure}"
    else:
        return compile_error(complaint, project.source, signs.other_library(complaint))
    return InputError(f"{project.source}: {problem}")


def _libraries(main: Path, given: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The libraries that must win, and folders of others. The preferred ones come first."""
    chosen = []
    for path in given:
        if not path.is_dir():
            raise InputError(f"--libraries {path}: there is no such folder")
        chosen += [path] if _is_library(path) else sorted(filter(_is_library, path.iterdir()))
    # An example belongs to the library that it came with.
    chosen += [up.parent for up in main.parents if up.name == "examples" and _is_library(up.parent)]
    folders = [book / "libraries" for book in (main.parent, main.parent.parent, *sketchbooks())]
    return [path.resolve() for path in chosen], [*filter(os.path.isdir, dict.fromkeys(folders))]


def _is_library(folder: Path) -> bool:
    return any(any(folder.glob(sign)) for sign in ("library.properties", "*.h", "src/*.h"))
