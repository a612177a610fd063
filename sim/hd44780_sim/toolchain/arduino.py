"""Compiling a sketch: with the user's arduino-cli, or else with Debian's arduino-builder.

Plain C goes straight to avr-gcc.
"""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..common.errors import ToolError
from .processes import run_tool

_DEBIAN_HARDWARE = Path("/usr/share/arduino/hardware")
_LONGEST_BUILD_SECONDS = 300
_HOW_TO_COMPILE = (
    "Install arduino-cli and run `arduino-cli core install arduino:avr`; or, on Debian and Ubuntu, "
    "`apt install arduino-builder arduino-core-avr gcc-avr`. Or choose Sketch > Export Compiled "
    "Binary in the Arduino IDE, and run the .elf or .hex file."
)
# Debian's avr-gcc writes stabs unless told, and those do not say what was inlined where.
_DEBUG = "-gdwarf-4"
# Debian 12's Arduino core uses this macro, which its avr-gcc 5.4 defines only for C.
_DEBIAN_MEND = "-DDECIMAL_DIG=__DECIMAL_DIG__"
_PROPERTIES = "name={}\narchitectures=avr\nversion=1.0.0\nauthor=\nmaintainer=\ncategory=Other\n"


class Build(NamedTuple):
    """What to compile. `sketch` is the main file, in a folder of its own name.

    chosen: libraries that win over all others. libraries: folders of those others.
    In both, the preferred ones come first. flags: for the compiler.
    """

    sketch: Path
    fqbn: str
    clock_hz: int
    folder: Path
    chosen: Sequence[Path] = ()
    libraries: Sequence[Path] = ()
    flags: Sequence[str] = ()


def has_compiler() -> bool:
    return bool(shutil.which("arduino-cli")) or _has_builder()


def compile_sketch(build: Build) -> str | None:
    """Leave an ELF file in `build.folder`, or else give what the compiler said."""
    if not has_compiler():
        raise ToolError(f"there is nothing here to compile a sketch with. {_HOW_TO_COMPILE}")
    build.folder.mkdir(exist_ok=True)
    if shutil.which("arduino-cli"):
        complaint = _attempt(_cli_command(build))
        if complaint is None or "platform not installed" not in complaint.lower():
            return complaint
        if not _has_builder():
            raise ToolError(
                "arduino-cli lacks the AVR boards; run `arduino-cli core install arduino:avr`"
            )
    return _attempt(_builder_command(build))


def files_read(build: Build) -> set[Path]:
    """The sources and headers that went into a sketch, by the compiler's own account."""
    files = {file for rules in build.folder.rglob("*.d") for file in _named_in(rules)}
    return files | {folder / "library.properties" for file in files for folder in file.parents[:2]}


def compile_c(files: Sequence[Path], flags: Sequence[str], elf: Path) -> str | set[Path]:
    """Write the ELF file and give the files that were read, or else what the compiler said.

    All paths are absolute.
    """
    if not shutil.which("avr-gcc"):
        raise ToolError(
            "there is no avr-gcc on PATH. On Debian and Ubuntu, `apt install gcc-avr avr-libc`; "
            "or build the program as you usually do, and run the .elf or .hex file."
        )
    options = ["-Os", _DEBUG, "-ffunction-sections", "-Wl,--gc-sections", *flags, "-o", str(elf)]
    if any(file.suffix.lower() in (".cpp", ".cc", ".cxx") for file in files):
        options.insert(0, "-std=gnu++17")  # as newer compilers have it; Debian's takes C++98
    # Each file's rule is added to that one, where -MD would write them over one another.
    rules = elf.with_suffix(".d")
    command = ["avr-gcc", *map(str, files), *options]
    complaint = _attempt(command, elf.parent, SUNPRO_DEPENDENCIES=f"{rules.name} firmware")
    return complaint or {*files, *_named_in(rules)}


def sketchbooks() -> Iterator[Path]:
    """The user's, and then the places where the IDEs keep the libraries that they come with."""
    home = Path.home()
    settings = [home / ".arduino15", home / "Library" / "Arduino15"]
    if local := os.environ.get("LOCALAPPDATA"):
        settings.append(Path(local, "Arduino15"))
    if chosen := os.environ.get("ARDUINO_DIRECTORIES_USER"):
        yield Path(chosen).absolute()
    for file, setting in (
        *(
            (folder / "arduino-cli.yaml", r"\s+user: *")
            for folder in (home / ".arduinoIDE", *settings)
        ),
        *((folder / "preferences.txt", r"sketchbook\.path=") for folder in settings),
    ):
        if os.path.isfile(file):
            yield from map(
                Path, re.findall(f"(?m)^{setting}(.+)", file.read_text("utf-8", "replace"))
            )
    documents = (home, home / "Documents", home / "OneDrive" / "Documents")
    yield from (*(folder / "Arduino" for folder in documents), home / "sketchbook", *settings)
    yield Path("/usr/share/arduino")


def _named_in(rules: Path) -> Iterator[Path]:
    """The files in rules for make, where a backslash protects a space or a # in a name."""
    text = os.fsdecode(rules.read_bytes()) if rules.exists() else ""
    for word in re.findall(r"(?:\\ |\S)+", text):
        if os.path.isfile(name := re.sub(r"\\([ #])|\$(\$)", r"\1\2", word)):
            yield Path(name).resolve()


def _has_builder() -> bool:
    programs = map(shutil.which, ("arduino-builder", "avr-gcc"))
    return all(programs) and (_DEBIAN_HARDWARE / "arduino" / "avr").is_dir()


def _cli_command(build: Build) -> list[str]:
    return [
        *("arduino-cli", "compile", "--fqbn", build.fqbn, "--build-path", str(build.folder)),
        *(word for setting in _settings(build) for word in ("--build-property", setting)),
        # Only --library outranks a folder that has the header's name.
        *(word for library in build.chosen for word in ("--library", _field(library))),
        *(word for folder in build.libraries for word in ("--libraries", _field(folder))),
        str(build.sketch.parent),
    ]


def _field(path: Path) -> str:
    """arduino-cli reads these options as a line of CSV."""
    return (
        '"{}"'.format(str(path).replace('"', '""')) if re.search('[,"]', str(path)) else str(path)
    )


def _builder_command(build: Build) -> list[str]:
    folders = [_named_by_their_headers(build), *build.libraries]
    settings = [*_settings(build, _DEBUG, _DEBIAN_MEND), f"compiler.c.elf.extra_flags={_DEBUG}"]
    return [
        *("arduino-builder", "-compile", "-fqbn", build.fqbn, "-build-path", str(build.folder)),
        *("-hardware", str(_DEBIAN_HARDWARE), "-hardware", "/usr/share/arduino-builder"),
        *("-tools", "/usr/bin", "-core-api-version", "10819"),
        *(word for setting in settings for word in ("-prefs", setting)),
        # It prefers the last.
        *(word for folder in reversed(folders) for word in ("-libraries", str(folder))),
        str(build.sketch),
    ]


def _named_by_their_headers(build: Build) -> Path:
    """arduino-builder ranks a library by its architecture, then its folder's name, then its place.

    So each chosen one is given the best of all three. Only Debian has this builder, so links work.
    """
    (links := build.folder.with_name("libraries")).mkdir(exist_ok=True)
    for library in build.chosen:
        is_flat = not any(library.glob("src/*.h*"))
        entries = [each for each in library.iterdir() if is_flat != (each.name == "src")]
        for header in library.glob("*.h*" if is_flat else "src/*.h*"):
            if not (folder := links / header.stem).exists():
                folder.mkdir()
                (folder / "library.properties").write_text(_PROPERTIES.format(header.stem), "utf-8")
                for entry in entries:
                    if entry.name != "library.properties":
                        (folder / entry.name).symlink_to(entry)
    return links


def _settings(build: Build, *flags: str) -> list[str]:
    words = " ".join(f"'{word}'" if " " in word else word for word in (*flags, *build.flags))
    extra = [f"compiler.{language}.extra_flags={words}" for language in ("c", "cpp") if words]
    return [f"build.f_cpu={build.clock_hz}L", *extra]


def _attempt(command: list[str], folder: Path | None = None, **variables: str) -> str | None:
    """What the tool said, if it failed."""
    plain = {"LC_ALL": "C", "NO_COLOR": "1"}  # its messages are searched
    env = os.environ | variables | plain
    result = run_tool(command, folder, _LONGEST_BUILD_SECONDS, stderr=subprocess.STDOUT, env=env)
    if not result.returncode:
        return None
    return result.stdout.decode(errors="replace") or f"{command[0]} failed"
