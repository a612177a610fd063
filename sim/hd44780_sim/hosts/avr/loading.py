"""From whatever the user names to firmware."""

import re
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

from .firmware import Firmware, load_firmware
from .plain_c import MAIN, build_c
from .platformio import SETTINGS, read_project
from .sketch import SETUP, SKETCH_SUFFIXES, build_sketch, sketch_files
from .source_files import CODE_SUFFIXES, Project, code_of, files_under, read_source, with_included

_SOURCE_FOLDERS = ("src", "source", "app")


def load(project: Project) -> Firmware:
    """Its files are those on the command line."""
    path, *others = project.files
    path.stat()
    path, suffix = path.resolve(), path.suffix.lower()
    is_code = suffix in CODE_SUFFIXES and not path.is_dir()
    if others and not is_code:
        raise InputError(
            f"{quoted(str(others[0]))}: give one sketch or firmware file; a sketch's other files "
            "are found beside it"
        )
    folder = path if path.is_dir() else path.parent
    root = folder.parent if folder.name.lower() in _SOURCE_FOLDERS else folder
    if not (path.is_dir() or suffix in (*CODE_SUFFIXES, *SKETCH_SUFFIXES, ".ini")):
        _refuse_libraries(project)
        firmware = load_firmware(path, project.source, project.board)
        return firmware._replace(clock_hz=project.clock_hz)
    if (root / SETTINGS).is_file() and (folder != root or path in (root, root / SETTINGS)):
        project, is_arduino = read_project(root, project)
        firmware = build_sketch(project) if is_arduino else build_c(project, root)
        return firmware._replace(files=(*firmware.files, root / SETTINGS))
    if suffix == ".ini":
        raise InputError(f"{project.source}: is not a {SETTINGS}")
    if path.is_dir() and not any(tab.suffix.lower() in SKETCH_SUFFIXES for tab in path.iterdir()):
        path = _main_file(path, project.source)
    if path.is_dir() or path.suffix.lower() in SKETCH_SUFFIXES:
        return build_sketch(project._replace(files=sketch_files(path, project.source)))
    files = with_included([path, *(other.resolve(strict=True) for other in others)], root)
    if re.search(r"#\s*include\s*[<\"]Arduino\.h", read_source(path).decode("latin-1")) or (
        SETUP.search(read_source(path)) and not MAIN.search(code_of(files))
    ):
        return build_sketch(project._replace(files=files))
    _refuse_libraries(project)
    return build_c(project._replace(files=files), root)


def _main_file(folder: Path, source: str) -> Path:
    files = files_under(folder, CODE_SUFFIXES + SKETCH_SUFFIXES)
    files = [file for file in files if "libraries" not in file.relative_to(folder).parts]
    mains = [file for file in files if MAIN.search(code_of([file]))]
    mains += [file for file in files if file not in mains and SETUP.search(read_source(file))]
    if len(mains) == 1:
        return mains[0]
    names = ", ".join(file.relative_to(folder).as_posix() for file in mains[:5])
    problem = f"several programs ({names}); name one" if mains else "no sketch and no C program"
    raise InputError(f"{source}: holds {problem}")


def _refuse_libraries(project: Project) -> None:
    if project.libraries:
        raise InputError(f"--libraries is for a sketch, and {project.source} is not one")
