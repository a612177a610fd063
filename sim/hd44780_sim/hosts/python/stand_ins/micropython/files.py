"""A board's file system, whose root is the program's folder."""

import builtins
import os
import sys
from collections.abc import Iterator
from typing import Any

from ...patches import Patches
from ...tracebacks import calling_frame, is_own_file
from .utime import is_on_board

_FOLDER, _FILE = 0x4000, 0x8000


def _list(folder: str = "") -> Iterator[tuple[str, int, int]]:
    for name in os.listdir(folder):
        yield name, os.stat(os.path.join(folder, name)).st_mode & (_FOLDER | _FILE), 0


def give_a_file_system(patches: Patches) -> None:
    def from_the_root(real: Any, *arguments: Any, **named: Any) -> Any:
        frame = calling_frame() if is_on_board() else None
        if frame and is_own_file(frame.f_code.co_filename):
            root = os.path.dirname(sys.modules["__main__"].__file__ or "")
            paths = list(arguments or [""] * (not named))
            for at, path in enumerate(paths[: 1 + (real.__name__ == "rename")]):
                if isinstance(path, str) and not path.startswith(root):
                    paths[at] = os.path.join(root, path.lstrip("/"))
            return real(*paths, **named)
        return real(*arguments, **named)

    patches.wrap(builtins, open=from_the_root)
    patches.wrap(
        os, **dict.fromkeys(("listdir", "stat", "mkdir", "remove", "rename"), from_the_root)
    )
    patches.add(os, ilistdir=_list)
