"""A file that was there before the run stays as it is. The program writes to a copy."""

import contextlib
import errno
import functools
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

# For each event, where its arguments have a path that it changes, and that path's `dir_fd`.
FILE_EVENTS: dict[str, dict[int, int | None]] = {
    **{event: {0: None} for event in ("open", "sqlite3.connect", "os.truncate")},
    **{event: {0: -1} for event in ("os.chmod", "os.chown", "os.utime")},
    **{event: {0: -1} for event in ("os.remove", "os.rmdir", "os.mkdir")},
    **{event: {0: 2, 1: 3} for event in ("os.rename", "os.link")},
    "os.symlink": {1: 2},
    "_winapi.CopyFile2": {1: None},
}
_ON_THE_LINK = ("os.remove", "os.rename")  # and not on the file that it leads to
_ONLY_MAKE = ("os.mkdir", "os.symlink")
_PATH_NAMES = {"file", "path", "database"}
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_TRUNC | os.O_CREAT
_HARMLESS = re.compile(
    rf"({os.devnull}|/dev/(zero|tty|ptmx|pts/\d+|std(out|err)|fd/[12])|:memory:)$|.*__pycache__"
)


class Kept(PermissionError):
    """is_truncated: whoever opened it wanted nothing of what it holds."""

    is_truncated = False


def name_of(path: object) -> str:
    """Empty for a descriptor."""
    is_named = isinstance(path, str | bytes | os.PathLike) and path
    return os.fsdecode(path) if is_named else ""  # type: ignore[arg-type]


class Files:
    """read: every file that the program opened. kept: those that it was stopped from changing."""

    def __init__(self) -> None:
        self.read: set[str] = set()
        self.kept: dict[str, None] = {}
        self._new: set[Path] = set()
        self._copies: dict[str, str] = {}

    @functools.cached_property
    def folder(self) -> Path:
        """For copies, and whatever else lasts only as long as the run."""
        return Path(tempfile.mkdtemp(prefix="hd44780-"))

    def close(self) -> None:
        if "folder" in vars(self):
            shutil.rmtree(self.folder, ignore_errors=True)

    def note_read(self, name: str) -> None:
        self.read.add(os.path.abspath(name))

    def judge(self, event: str, arguments: tuple[Any, ...]) -> None:
        flags = arguments[2] if event == "open" else os.O_RDWR
        for at, folder_at in FILE_EVENTS[event].items() if flags & _WRITING else ():
            name = name_of(arguments[at])
            if event == "sqlite3.connect":
                name = re.sub(r"^file:(//)?([^?]*).*", r"\2", name)
            folder = -1 if folder_at is None else arguments[folder_at]
            if not name or not self._is_old(name, folder, is_followed=event not in _ON_THE_LINK):
                continue
            # These fail by themselves, or change nothing.
            is_no_file = event == "open" and (Path(name).is_dir() or Path(name).is_fifo())
            if not (is_no_file or flags & os.O_EXCL or event in _ONLY_MAKE):
                self.kept[name] = None
                refusal = Kept(errno.EACCES, "it was there before the run, so it is kept", name)
                refusal.is_truncated = bool(flags & os.O_TRUNC)
                raise refusal

    def for_writing(self, name: str, *, is_truncated: bool) -> str:
        """The file itself if it is the program's own, and otherwise its copy."""
        if not self._is_old(name):
            return name
        self.kept[name] = None
        if (real := os.path.realpath(name)) not in self._copies:
            copy = self.folder / f"{len(self._copies)}-{os.path.basename(real)}"
            copy.touch()
            if os.path.isfile(real) and not is_truncated:
                with contextlib.suppress(OSError):
                    shutil.copyfile(real, copy)
            self._copies[real] = str(copy)
        return self._copies[real]

    def latest(self, path: Any) -> Any:
        """Where the program finds what it last wrote there."""
        name = name_of(path) if self._copies else ""
        return self._copies.get(name and os.path.realpath(name), path)

    def open(self, real: Callable[..., Any], /, *arguments: Any, **named: Any) -> Any:
        path, *rest = arguments or [named.pop(next(iter(named.keys() & _PATH_NAMES), ""), None)]
        if named.get("dir_fd") is not None and rest and rest[0] & _WRITING:
            self.judge("os.chmod", (path, named["dir_fd"]))  # its own event leaves the folder out
        try:
            return real(self.latest(path), *rest, **named)
        except Kept as kept:
            copy = self.for_writing(kept.filename, is_truncated=kept.is_truncated)
        return real(copy, *rest, **named)

    def open_dbm(self, real: Callable[..., Any], path: Any, flag: str = "r", /, *rest: Any) -> Any:
        """These have no audit event. One kind adds a suffix to the name."""
        suffix = ".db" * (real.__module__ == "_dbm")
        name = name_of(path) + suffix
        if not flag.startswith("r"):
            name = self.for_writing(name, is_truncated=flag.startswith("n"))
        return real(self.latest(name).removesuffix(suffix), flag, *rest)

    def move(self, real: Callable[..., Any], src: Any, dst: Any, **folders: Any) -> None:
        """An old file is copied instead, and what would replace one becomes its copy."""
        with contextlib.suppress(Kept):
            return real(src, dst, **folders)  # type: ignore[no-any-return]
        if not folders and os.path.isfile(src) and not os.path.isdir(dst):
            with contextlib.suppress(shutil.SameFileError):
                shutil.copyfile(self.latest(src), self.for_writing(name_of(dst), is_truncated=True))
            if real.__name__ != "link":
                self.change(os.remove, src)

    def change(self, real: Callable[..., Any], /, *arguments: Any, **named: Any) -> None:
        with contextlib.suppress(Kept):
            real(*arguments, **named)

    def _is_old(self, name: str, folder: int | None = -1, *, is_followed: bool = True) -> bool:
        """No old file ever goes, so one is new if it or its folder has been seen to be absent."""
        if _HARMLESS.match(name):
            return False
        if folder not in (None, -1):
            if not os.path.isdir(base := f"/proc/self/fd/{folder}"):
                return True  # there is no telling
            name = os.path.join(base, name)
        path = Path(name)
        if is_followed or not path.is_symlink():
            path = Path(os.path.realpath(path))
        else:
            path = Path(os.path.realpath(path.parent), path.name)
        if not os.path.lexists(path):
            self._new.add(path)
        return self._new.isdisjoint([path, *path.parents])
