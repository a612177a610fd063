"""From a sketch, or its folder, to firmware. Nothing is written beside the user's files."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.toolchain.arduino import Build, compile_sketch

from . import needs_mega
from .boards import MEGA, UNO, Board
from .firmware import Firmware, load_firmware
from .source_files import CODE_SUFFIXES, compile_error, read_source, with_included

SKETCH_SUFFIXES = (".ino", ".pde")
_HEADER_SUFFIXES = (".h", ".hh", ".hpp", ".tpp", ".ipp")
_SETUP = re.compile(rb"(?m)^\s*void\s+setup\s*\(")


def sketch_files(path: Path, source: str) -> list[Path]:
    """The main file, then the others that belong to it.

    A folder of the sketch's own name is all one sketch. Anywhere else a sketch may lie among
    strangers, and takes only what it includes, and tabs if no other sketch could own them.
    """
    folder = (path if path.is_dir() else path.parent).resolve()
    if not path.is_dir():
        path.stat()
    tabs = _with_suffix(folder.iterdir(), SKETCH_SUFFIXES)
    mains = [tab for tab in tabs if _SETUP.search(read_source(tab))]
    namesake = next((tab for tab in tabs if tab.stem == folder.name), None)
    if not path.is_dir():
        main = folder / path.name
        if namesake and main not in mains:
            main = namesake
    elif namesake or len(mains) == 1:
        main = namesake or mains[0]
    else:
        names = ", ".join(each.name for each in mains[:5])
        raise InputError(
            f"{source}: holds several sketches ({names}); name one"
            if mains
            else f"{source}: is a folder with no sketch in it; name an .ino, .hex or .elf file"
        )
    files = [main]
    if main == namesake or mains == [main]:
        files += [tab for tab in tabs if tab != main and tab not in mains]
    if main == namesake or path.is_dir():
        beside = [*folder.iterdir(), *folder.glob("src/**/*")]
        files += _with_suffix(iter(beside), _HEADER_SUFFIXES + CODE_SUFFIXES)
    return with_included(files, folder)


def build_sketch(
    files: Sequence[Path],
    source: str,
    board: Board | None,
    clock_hz: int,
    libraries: Sequence[Path],
) -> Firmware:
    """libraries: each is a library, or a folder of them. board: None for an Uno if it will do."""
    sign = needs_mega.by_its_pins(files)
    if board:
        firmware = _build(files, source, board, clock_hz, libraries)
        lack = f"The sketch puts its display on {sign}, which the {board.name} lacks: --board mega"
        return firmware._replace(notes=(lack,) if sign and board is not MEGA else ())
    if not sign:
        try:
            return _build(files, source, UNO, clock_hz, libraries)
        except InputError as error:
            if not (sign := needs_mega.by_its_errors(str(error))):
                raise
    note = f"The sketch uses {sign}, so it was built for a Mega; --board names another."
    return _build(files, source, MEGA, clock_hz, libraries)._replace(notes=(note,))


def _build(
    files: Sequence[Path], source: str, board: Board, clock_hz: int, libraries: Sequence[Path]
) -> Firmware:
    main = files[0]
    with tempfile.TemporaryDirectory(prefix="hd44780-") as name:
        scratch = Path(name).resolve()
        # The compilers want a plain name, which is also the folder's.
        stem = re.sub(r"[^\w-]", "_", main.stem, flags=re.ASCII)
        copy = scratch / "sketch" / stem / f"{stem}{main.suffix.lower()}"
        for file in files:
            target = copy if file == main else copy.parent / file.relative_to(main.parent)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(read_source(file))
        (scratch / "build").mkdir()
        folders = _library_folders(main, libraries, scratch / "libraries")
        complaint = compile_sketch(Build(copy, board.fqbn, clock_hz, folders, scratch / "build"))
        if complaint is not None:
            complaint = complaint.replace(str(copy), main.name)
            complaint = re.sub(rf"{re.escape(str(scratch))}\S*/", "", complaint)
            _refuse_missing_library(complaint, source)
            raise compile_error(complaint, source)
        firmware = load_firmware(scratch / "build" / f"{copy.name}.elf", source, board)
        assert firmware.debug
        firmware.debug.renamed[copy.name] = main.name
        return firmware


def _refuse_missing_library(complaint: str, source: str) -> None:
    if absent := re.search(r"fatal error: (\S+): No such file", complaint):
        raise InputError(
            f"{source}: needs {absent[1]}, which is in no library here. Install its library with "
            "the IDE's Library Manager or `arduino-cli lib install`, or give --libraries FOLDER."
        )


def _with_suffix(paths: Iterator[Path], suffixes: tuple[str, ...]) -> list[Path]:
    return sorted(
        path
        for path in paths
        if path.suffix.lower() in suffixes and not path.name.startswith(".") and path.is_file()
    )


def _library_folders(main: Path, chosen: Sequence[Path], links: Path) -> list[Path]:
    """Folders of libraries, the preferred ones first. Single libraries are linked into one."""
    for path in chosen:
        if not path.is_dir():
            raise InputError(f"--libraries {path}: there is no such folder")
    chosen = [path.resolve() for path in chosen]
    singles = [path for path in chosen if _is_library(path)]
    # An example belongs to the library that it came with.
    singles += [
        up.parent for up in main.parents if up.name == "examples" and _is_library(up.parent)
    ]
    links.mkdir()
    for name, library in {library.name: library for library in reversed(singles)}.items():
        (links / name).symlink_to(library)
    folders = [links, *(path for path in chosen if path not in singles)]
    folders += [book / "libraries" for book in (main.parent, main.parent.parent, *_sketchbooks())]
    return [folder for folder in dict.fromkeys(folders) if os.path.isdir(folder)]


def _is_library(folder: Path) -> bool:
    return any(any(folder.glob(sign)) for sign in ("library.properties", "*.h", "src/*.h"))


def _sketchbooks() -> Iterator[Path]:
    """The user's, and then the places where the IDEs keep the libraries that they come with."""
    home = Path.home()
    settings = (home / ".arduino15", home / "Library" / "Arduino15")
    if chosen := os.environ.get("ARDUINO_DIRECTORIES_USER"):
        yield Path(chosen).absolute()
    for file, setting in (
        (home / ".arduinoIDE" / "arduino-cli.yaml", r"\s+user: *"),
        *((folder / "preferences.txt", r"sketchbook\.path=") for folder in settings),
    ):
        if os.path.isfile(file):
            yield from map(
                Path, re.findall(f"(?m)^{setting}(.+)", file.read_text(errors="replace"))
            )
    yield from (home / "Arduino", home / "Documents" / "Arduino", home / "sketchbook", *settings)
    yield Path("/usr/share/arduino")
