"""The kinds of file that can be replayed. A module or package here that has `FORMAT` is one."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ....common.plugins import members

if TYPE_CHECKING:
    from ....common.recording import Recording
    from ..file import File


class Likeness(IntEnum):
    """How much a file's start looks like a format. Only certainty counts for more than a suffix."""

    NONE = 0
    FAINT = 1
    FAIR = 2
    CERTAIN = 3


class Format(NamedTuple):
    """A kind of file.

    suffixes: in lower case, the usual one first.
    likeness: judges the file's first bytes, and those as text.
    open: takes the file and the user's sample rate. None for a script, which is no recording.
    streams: its reader needs only the file's `pieces`, so a pipe can be read as it comes.
    """

    suffixes: tuple[str, ...]
    likeness: Callable[[bytes, str], Likeness]
    open: Callable[[File, int | None], Recording] | None
    streams: bool = False


def all_formats() -> list[Format]:
    return list(members(__name__, "FORMAT").values())


def opener(package: str, reader: str) -> Callable[[File, int | None], Recording]:
    """For `Format.open`: a class in that package's `reader.py`, imported only when it is used."""

    def open_recording(file: File, sample_rate: int | None) -> Recording:
        kind: Callable[..., Recording] = getattr(import_module(f"{package}.reader"), reader)
        return kind(file, sample_rate)

    return open_recording


def zip_likeness(*names: bytes) -> Callable[[bytes, str], Likeness]:
    """For a zip archive whose first member's name begins as one of these."""

    def likeness(head: bytes, text: str) -> Likeness:
        if not head.startswith(b"PK\x03\x04"):
            return Likeness.NONE
        return Likeness.CERTAIN if head[30:].startswith(names) else Likeness.FAINT

    return likeness
