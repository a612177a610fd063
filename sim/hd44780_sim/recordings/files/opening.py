"""Tell what kind of file an input is, and hand it to its reader."""

from __future__ import annotations

import os
import stat
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Events
from hd44780_sim.common.limits import MAX_FILE_SIZE, MAX_SCRIPT_SIZE, MIB, check_size
from hd44780_sim.common.quoting import printable
from hd44780_sim.common.stimulus import Stimulus

from .formats import Format, Likeness, all_formats
from .text import TextFile, encoding_of

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

_EXPECTED = "give a script (.lcd) or a capture (.sr, .sal, .dsl, .vcd, .fst, .csv)"
_SALEAE = "a Saleae Logic file of a kind that cannot be read; export its raw data as CSV"
_FOREIGN_SUFFIXES = {
    ".logicdata": _SALEAE,
    ".kvdat": "a KingstVIS file; export its data as CSV",
    ".wfm": "an oscilloscope's own file; save the waveform as CSV",
    ".xlsx": "a workbook; save it as CSV",
}
_FOREIGN_STARTS = {
    b"<SALEAE>": _SALEAE,
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"GHDLwave": "a GHW file; run GHDL with --vcd or --fst",
    b"\x89PNG": f"a picture; {_EXPECTED}",
    b"\xff\xd8\xff": f"a picture; {_EXPECTED}",
    b"%PDF": f"a PDF document; {_EXPECTED}",
    b"{\\rtf": "rich text; save it as plain text",
}


def open_input(
    path: str | os.PathLike[str],
    module: Module,
    font: Font,
    *,
    pins: str | None = None,
    from_power_on: bool = False,
    sample_rate: int | None = None,
    grounded: bool = False,
    backpack: str | None = None,
    address: int | None = None,
    events: Events | None = None,
) -> Stimulus:
    """The pin changes in a script or a capture. The keywords are for captures alone.

    pins: `rs=D0,e=D1,...`, for the channels that cannot be recognised.
    from_power_on: the capture's time zero is power-on.
    sample_rate: in Hz, in place of the one that the file states or lacks.
    grounded: DB3-0 are tied low, not open, where the capture lacks them.
    backpack, address: the wiring and I²C address behind SDA and SCL, otherwise worked out.
    events: where to publish progress, and the bytes on an I²C bus.

    A fault deep in a capture is an InputError only when the changes get that far.
    """
    source = printable(os.fspath(path))
    try:
        file = _rereadable(Path(path), source)
        size = file.stat().st_size
        with file.open("rb") as opened:
            head = opened.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    kind = _kind(source, Path(path).suffix.lower(), head)

    if kind.open is None:
        from .formats.script.playing import script_file_stimulus

        check_size(source, "the script", size, MAX_SCRIPT_SIZE)
        stimulus = script_file_stimulus(TextFile(file, source), module, font, source)
        if pins or sample_rate or grounded or backpack or address is not None:
            stimulus.notes.append("The options for captures have no effect on a script.")
        return stimulus

    from ..captures.capture import CaptureOptions, capture_stimulus

    check_size(source, "the file", size, MAX_FILE_SIZE)
    options = CaptureOptions(pins, from_power_on, grounded, backpack, address, events or Events())
    return capture_stimulus(partial(kind.open, file, source, sample_rate), module, options)


def _rereadable(path: Path, source: str) -> Path:
    """`path`, or a copy if it is a pipe, since every reader goes through the start twice."""
    mode = path.stat().st_mode
    if stat.S_ISREG(mode):
        return path
    if not stat.S_ISFIFO(mode):
        what = "a folder" if stat.S_ISDIR(mode) else "not a file"
        raise InputError(f"{source}: is {what}; {_EXPECTED}")

    import atexit
    import tempfile

    with path.open("rb") as pipe, tempfile.NamedTemporaryFile(delete=False) as copy:
        atexit.register(os.unlink, copy.name)
        while block := pipe.read(MIB):
            copy.write(block)
            check_size(source, "the input so far", copy.tell(), MAX_FILE_SIZE)
    return Path(copy.name)


def _kind(source: str, suffix: str, head: bytes) -> Format:
    if not head:
        raise InputError(f"{source}: the file is empty")
    foreign = [what for start, what in _FOREIGN_STARTS.items() if head.startswith(start)]
    if foreign or suffix in _FOREIGN_SUFFIXES:
        raise InputError(f"{source}: is {foreign[0] if foreign else _FOREIGN_SUFFIXES[suffix]}")
    text = head.decode(encoding_of(head), "replace").lstrip("\ufeff")

    def fit(kind: Format) -> tuple[bool, bool, Likeness]:
        likeness = kind.likeness(head, text)
        return likeness is Likeness.CERTAIN, suffix in kind.suffixes, likeness

    best = max(all_formats(), key=fit)
    if not any(fit(best)):
        raise InputError(f"{source}: is not a kind of file that can be replayed; {_EXPECTED}")
    return best
