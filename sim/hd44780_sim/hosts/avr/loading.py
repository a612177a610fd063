"""From whatever the user names to firmware."""

import re
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .firmware import Firmware, load_firmware
from .plain_c import MAIN, build_c
from .platformio import SETTINGS, build_platformio
from .sketch import ARDUINO_H, SETUP, SKETCH_SUFFIXES, build_sketch, sketch_files
from .source_files import (
    CODE_SUFFIXES,
    Project,
    code_of,
    files_under,
    read_source,
    with_included,
    with_suffix,
)

_SOURCE_FOLDERS = ("src", "source", "app")
_ASIDE = re.compile(r"(?i)(?<![a-z])(example|test|legacy|old|archive|backup)s?(?![a-z])")
_DISPLAY = re.compile(r"(?i)lcd|LiquidCrystal|hd44780")


def load(project: Project) -> Firmware:
    """Its files are those on the command line."""
    path, *others = project.files
    path.stat()
    path = path.resolve()
    if others and (path.suffix.lower() not in CODE_SUFFIXES or path.is_dir()):
        raise InputError(
            f"{quoted(str(others[0]))}: give one sketch or firmware file; a sketch's other files "
            "are found beside it"
        )
    root = _root_of(path)
    is_whole = (root / SETTINGS).is_file() or not path.is_dir()
    if is_whole or with_suffix(path.iterdir(), SKETCH_SUFFIXES):
        return _load(path, root, project)
    main, is_one_of_many = _main_file(path, project.source)
    firmware = _load(main, _root_of(main) if _is_platformio(main) else root, project)
    note = f"Of the programs in that folder, {main.relative_to(path).as_posix()} was run."
    return firmware._replace(notes=(*[note] * is_one_of_many, *firmware.notes))


def _root_of(path: Path) -> Path:
    folder = path if path.is_dir() else path.parent
    return folder.parent if folder.name.lower() in _SOURCE_FOLDERS else folder


def _is_platformio(path: Path) -> bool:
    root = _root_of(path)
    return (root / SETTINGS).is_file() and (
        path.parent != root or path.is_dir() or path.name == SETTINGS
    )


def _load(path: Path, root: Path, project: Project) -> Firmware:
    suffix = path.suffix.lower()
    if not (path.is_dir() or suffix in (*CODE_SUFFIXES, *SKETCH_SUFFIXES, ".ini")):
        _refuse_libraries(project)
        firmware = load_firmware(path, project.source, project.board)
        return firmware._replace(clock_hz=project.clock_hz)
    if _is_platformio(path):
        firmware = build_platformio(root, project)
        return firmware._replace(files=(*firmware.files, root / SETTINGS))
    if suffix == ".ini":
        raise InputError(f"{project.source}: is not a {SETTINGS}")
    if path.is_dir() or suffix in SKETCH_SUFFIXES:
        return build_sketch(project._replace(files=sketch_files(path, project.source)))
    files = with_included(
        [path, *(other.resolve(strict=True) for other in project.files[1:])], root
    )
    if ARDUINO_H.search(read_source(path)) or (
        SETUP.search(read_source(path)) and not MAIN.search(code_of(files))
    ):
        return build_sketch(project._replace(files=files))
    _refuse_libraries(project)
    return build_c(project._replace(files=files), root)


def _main_file(folder: Path, source: str) -> tuple[Path, bool]:
    """The one that uses a display and is not put aside, with whether there were others."""
    files = files_under(folder, CODE_SUFFIXES + SKETCH_SUFFIXES)
    files = [file for file in files if "libraries" not in file.relative_to(folder).parts]
    mains = [file for file in files if MAIN.search(code_of([file]))]
    mains += [file for file in files if file not in mains and SETUP.search(read_source(file))]
    mains = mains or files_under(folder, (".hex",))
    best = [m for m in mains if _DISPLAY.search(code_of(with_included([m], folder)))] or mains
    best = [main for main in best if not _ASIDE.search(str(main.relative_to(folder)))] or best
    if len(best) == 1:
        return best[0], len(mains) > 1
    names = ", ".join(file.relative_to(folder).as_posix() for file in best[:5])
    problem = f"several programs ({names}); name one" if mains else "no sketch and no C program"
    raise InputError(f"{source}: holds {problem}")


def _refuse_libraries(project: Project) -> None:
    if project.libraries:
        raise InputError(f"--libraries is for a sketch, and {project.source} is not one")
