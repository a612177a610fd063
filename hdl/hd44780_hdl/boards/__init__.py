"""The boards. Each file here defines one, as `BOARD`, and nothing else has to know of it."""

import importlib
import pkgutil
import re

from hd44780_parts.errors import either

from ..board_support.board import Board

BOARDS: dict[str, Board] = {
    board.name: board
    for file in pkgutil.iter_modules(__path__)
    for board in [importlib.import_module(f"{__name__}.{file.name}").BOARD]
}
BOARD_NAMES = tuple(BOARDS)


def _plain(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


def find_board(name: str) -> Board:
    """A board or a variant such as `ulx3s-85f`, in any case and with any hyphens."""
    for board in BOARDS.values():
        if _plain(name) == _plain(board.name):
            return board
        for suffix, target in board.variants.items():
            if _plain(name) == _plain(board.name + suffix):
                return board._replace(name=f"{board.name}-{suffix}", target=target)
    problem = f"there is no board {name[:40]!r}" if name else "no board was named"
    raise ValueError(f"{problem}; choose {either(BOARD_NAMES)}")
