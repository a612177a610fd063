"""A PlatformIO project's settings. It is built with the same tools as any other program."""

import configparser
import re
import shlex
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.recordings.files.text import text_of

from .boards import MEGA, NANO, SIMULATED, UNO, board_with
from .firmware import Firmware
from .plain_c import build_c
from .sketch import SKETCH_SUFFIXES, build_sketch, sketch_files
from .source_files import CODE_SUFFIXES, Project, files_under, read_source, with_suffix

SETTINGS = "platformio.ini"
_BOARDS = {
    r"nanoatmega.*": NANO,
    r"uno(_mini)?|metro|ethernet|seeeduino|.*redboard|.*(328|168)(pa?(8|16)m)?": UNO,
    r"megaatmega2560|megaADK": MEGA,
}
_Settings = dict[str, str]


def build_platformio(root: Path, project: Project) -> Firmware:
    """For the first environment that will do. What `project` has from the options wins."""
    errors, environments = [], _environments(root / SETTINGS, project.source)
    for name, settings in environments.items():
        wanted = settings.get("board", "")
        board = next((board for key, board in _BOARDS.items() if re.fullmatch(key, wanted)), None)
        if board := project.board or board or board_with(settings.get("board_build.mcu", wanted)):
            try:
                built = _build(root, project._replace(board=board), name, settings)
            except InputError as error:
                errors.append(error)
                continue
            notes = [f"It was built for the environment {name}."] * (len(environments) > 1)
            return built._replace(notes=(*notes, *built.notes))
    target = f"the board '{wanted}' ({settings.get('platform')})" if wanted else "no board"
    cure = "; --board builds it for one of those" * ("atmelavr" in settings.get("platform", ""))
    stranger = InputError(f"{project.source}: is written for {target}, and {SIMULATED}{cure}")
    raise min(errors, key=lambda error: len(str(error)), default=stranger)


def _build(root: Path, project: Project, name: str, settings: _Settings) -> Firmware:
    words = shlex.split(re.sub(r"(?<!\S)(-[DIU])\s+", r"\1", settings["build_flags"]))
    hertz = re.match(r"\d+", settings.get("board_build.f_cpu", ""))
    usual = 8_000_000 if re.search("8MHz|8m$|lilypad", settings.get("board", "")) else 16_000_000
    src, lib, include = (root / settings.get(f"{to}_dir", to) for to in ("src", "lib", "include"))
    tabs = with_suffix(src.glob("*"), SKETCH_SUFFIXES)
    files = sketch_files(src, project.source) if tabs else [*_filtered(src, settings)]
    if not files:
        raise InputError(f"{project.source}: has no program in {src.name}")
    # Arduino's builders know only their own layout, so the project's other libraries are its code.
    libraries = [file.parent for file in lib.glob("*/library.properties")]
    loose = [each / "src" if (each / "src").is_dir() else each for each in lib.glob("*/")]
    loose = [each for each in loose if not any(map(each.is_relative_to, libraries))]
    files += [file for each in loose for file in with_suffix(each.glob("*"), CODE_SUFFIXES)]
    folders = [include, src, *loose, *(root / word[2:] for word in words if word[:2] == "-I")]
    flags = [word for word in words if word.startswith(("-D", "-U", "-std="))]
    project = project._replace(
        files=files,
        clock_hz=project.clock_hz or (int(hertz[0]) if hertz else usual),
        libraries=[
            *project.libraries,
            *libraries,
            *filter(Path.is_dir, [root / ".pio/libdeps" / name]),
        ],
        flags=[*flags, *(f"-I{folder}" for folder in folders)],
    )
    is_arduino = "arduino" in settings.get("framework", "")
    return build_sketch(project) if is_arduino else build_c(project, root)


def _filtered(src: Path, settings: _Settings) -> Iterator[Path]:
    """The last rule that matches a file, or a folder above it, decides."""
    text = settings.get("build_src_filter", settings.get("src_filter", "+<*>"))
    rules = re.findall(r"([+-])<(?:\./)?(.+?)/?>", text.replace("**/", "*"))
    for file in files_under(src, CODE_SUFFIXES):
        name = file.relative_to(src).as_posix()
        if [sign for sign, rule in rules if fnmatch(f"{name}/", f"{rule}/*")][-1:] == ["+"]:
            yield file


def _environments(file: Path, source: str) -> dict[str, _Settings]:
    """The default ones first, each with what it inherits and refers to."""
    parser = configparser.ConfigParser(
        strict=False, interpolation=None, inline_comment_prefixes=";"
    )

    def settings(section: str) -> _Settings:
        own = dict(parser.items(section)) if section in parser else {}
        for parent in re.findall(r"[^,\s]+", own.get("extends", "")):
            own = settings(parent) | own
        return own

    def expanded(text: str) -> str:
        return re.sub(
            r"\$\{([^.}]+)\.(.+?)\}", lambda m: expanded(settings(m[1]).get(m[2], "")), text
        )

    try:
        parser.read_file(text_of(read_source(file)).splitlines(), SETTINGS)
        names = re.findall(r"[^,\s]+", settings("platformio").get("default_envs", ""))
        names += [section[4:] for section in parser if section.startswith("env:")]
        found = {}
        for name in names or [""]:
            own = settings("platformio") | settings("env") | settings(f"env:{name}")
            found[name] = own = {key: expanded(value) for key, value in own.items()}
            shlex.split(own.setdefault("build_flags", ""))  # for its error
        return found
    except (configparser.Error, ValueError, RecursionError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{source}: cannot read {SETTINGS}: {cause}") from None
