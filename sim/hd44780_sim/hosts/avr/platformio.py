"""A PlatformIO project's settings. It is built with the same tools as any other program."""

import configparser
import re
import shlex
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.recordings.files.text import text_of

from .boards import MEGA, NANO, SIMULATED, UNO, board_with
from .sketch import SKETCH_SUFFIXES, sketch_files
from .source_files import CODE_SUFFIXES, Project, files_under, read_source, with_suffix

SETTINGS = "platformio.ini"
_BOARDS = {"uno": UNO, "nanoatmega.*": NANO, r"pro\d+MHzatmega.*": UNO, "megaatmega2560": MEGA}


def read_project(root: Path, project: Project) -> tuple[Project, bool]:
    """With whether it is for Arduino's core. What `project` has from the options wins."""
    parser = configparser.ConfigParser(
        strict=False, interpolation=None, inline_comment_prefixes=";"
    )
    try:
        parser.read_file(text_of(read_source(root / SETTINGS)).splitlines(), SETTINGS)
        own = dict(parser.items("platformio")) if "platformio" in parser else {}
        name, settings = _environment(parser, re.findall(r"[^,\s]+", own.get("default_envs", "")))
        words = shlex.split(re.sub(r"(?<!\S)(-[DIU])\s+", r"\1", settings.get("build_flags", "")))
    except (configparser.Error, ValueError, RecursionError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{project.source}: cannot read {SETTINGS}: {cause}") from None
    wanted = settings.get("board", "")
    board = next((board for key, board in _BOARDS.items() if re.fullmatch(key, wanted)), None)
    if not (board := project.board or board or board_with(settings.get("board_build.mcu", wanted))):
        target = f"the board '{wanted}' ({settings.get('platform')})" if wanted else "no board"
        raise InputError(f"{project.source}: is written for {target}, and {SIMULATED}")
    stated = re.match(r"\d+", settings.get("board_build.f_cpu", "8000000" * ("8MHz" in wanted)))
    src, lib, include = (root / own.get(f"{kind}_dir", kind) for kind in ("src", "lib", "include"))
    tabs = with_suffix(src.glob("*"), SKETCH_SUFFIXES)
    files = sketch_files(src, project.source) if tabs else files_under(src, CODE_SUFFIXES)
    if not files:
        raise InputError(f"{project.source}: has no program in {src.name}")
    # Arduino's builders know only their own layout, so the project's other libraries are its code.
    libraries = [file.parent for file in lib.glob("*/library.properties")]
    loose = [each / "src" if (each / "src").is_dir() else each for each in lib.glob("*/")]
    loose = [each for each in loose if not any(map(each.is_relative_to, libraries))]
    files += [file for each in loose for file in with_suffix(each.glob("*"), CODE_SUFFIXES)]
    folders = [include, src, *loose, *(root / word[2:] for word in words if word[:2] == "-I")]
    flags = [word for word in words if word.startswith(("-D", "-U", "-std="))]
    return Project(
        files,
        project.source,
        board,
        project.clock_hz or (int(stated[0]) if stated else None),
        [*project.libraries, *libraries, *filter(Path.is_dir, [root / ".pio" / "libdeps" / name])],
        [*flags, *(f"-I{folder}" for folder in folders)],
    ), "arduino" in settings.get("framework", "")


def _environment(
    parser: configparser.ConfigParser, wanted: list[str]
) -> tuple[str, dict[str, str]]:
    """The default one, or the first for an AVR, with what it inherits and refers to."""

    def settings(section: str) -> dict[str, str]:
        own = dict(parser.items(section)) if section in parser else {}
        for parent in re.findall(r"[^,\s]+", own.get("extends", "")):
            own = settings(parent) | own
        return own

    def expanded(text: str) -> str:
        return re.sub(
            r"\$\{([^.}]+)\.(.+?)\}", lambda m: expanded(settings(m[1]).get(m[2], "")), text
        )

    names = [*wanted, *(section[4:] for section in parser if section.startswith("env:")), ""]
    found = {name: settings("env") | settings(f"env:{name}") for name in names}
    name = max(names, key=lambda name: "atmelavr" in found[name].get("platform", ""))
    return name, {key: expanded(value) for key, value in found[name].items()}
