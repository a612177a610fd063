"""Tell what kind of file an input is, and hand it to its reader."""

from __future__ import annotations

import os
import re
import stat
import sys
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Events
from hd44780_sim.common.limits import MAX_FILE_SIZE, MAX_SCRIPT_SIZE, check_size
from hd44780_sim.common.quoting import printable
from hd44780_sim.common.stimulus import Stimulus

from .file import File
from .formats import Format, Likeness, all_formats, raw

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module
    from hd44780_sim.common.recording import Recording

_TELLING_BYTES = 4096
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
    rb"[AR]G\d\d": _FOREIGN_SUFFIXES[".wfm"],
    b"GHDLwave": "a GHW file; run GHDL with --vcd or --fst",
    b"\x89PNG": f"a picture; {_EXPECTED}",
    b"\xff\xd8\xff": f"a picture; {_EXPECTED}",
    b"%PDF": f"a PDF document; {_EXPECTED}",
    rb"{\\rtf": "rich text; save it as plain text",
    rb"libsigrok \S+\s+Acquisition": "sigrok-cli's picture of the samples; run it with -O vcd",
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
    live: bool = False,
) -> Stimulus:
    """The pin changes in a script or a capture. The keywords are for captures alone.

    path: a file, a pipe, or `-` for standard input.
    pins: `rs=D0,e=D1,...`, for the channels that cannot be recognised.
    from_power_on: the capture's time zero is power-on.
    sample_rate: in Hz, in place of the one that the file states or lacks.
    grounded: DB3-0 are tied low, not open, where the capture lacks them.
    backpack, address: the wiring and I²C address behind SDA and SCL, otherwise worked out.
    events: where to publish progress, and the bytes on an I²C bus.
    live: give what a pipe has sent so far whenever it pauses, with no wait for the rest.

    A fault deep in a capture is an InputError only when the changes get that far.
    """
    file = _opened(os.fspath(path), live)
    kind = _kind(file, Path(path).suffix.lower(), has_rate=bool(sample_rate))
    what, limit = ("the file", MAX_FILE_SIZE) if kind.open else ("the script", MAX_SCRIPT_SIZE)
    if not kind.streams:
        file = file.saved(limit)
    check_size(file.source, what, file.size, limit)

    if (open_as := kind.open) is None:
        from .formats.script.playing import script_file_stimulus

        stimulus = script_file_stimulus(file, module, font)
        if pins or sample_rate or grounded or backpack or address is not None:
            stimulus.notes.append("The options for captures have no effect on a script.")
        return stimulus

    from ..captures.capture import CaptureOptions, capture_stimulus

    def open_recording() -> Recording:
        recording = open_as(own := copy(file), sample_rate)
        if caught_up := getattr(own, "caught_up", None):
            vars(recording).update(caught_up=caught_up)
        return recording

    options = CaptureOptions(pins, from_power_on, grounded, backpack, address, events or Events())
    stimulus = capture_stimulus(open_recording, module, options)
    file.begin_last_reading()
    return stimulus


def _opened(path: str, is_live: bool) -> File:
    source = "standard input" if path == "-" else printable(path)
    try:
        if path == "-":
            if not sys.stdin or sys.stdin.isatty():
                raise InputError("nothing is piped to standard input; pipe a capture in")
            descriptor = os.dup(sys.stdin.fileno())
            # On Windows, loading numpy looks at standard input, and waits while a thread reads it.
            with open(os.devnull, "rb") as nothing:
                os.dup2(nothing.fileno(), sys.stdin.fileno())
        elif stat.S_ISREG(mode := os.stat(path).st_mode):
            return File(Path(path), source)
        elif stat.S_ISFIFO(mode):
            descriptor = os.open(path, os.O_RDONLY)
        else:
            what = "a folder" if stat.S_ISDIR(mode) else "not a file"
            raise InputError(f"{source}: is {what}; {_EXPECTED}")
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    from .pipe import Pipe

    return Pipe(descriptor, source, is_live=is_live)


def _kind(file: File, suffix: str, *, has_rate: bool) -> Format:
    source, head = file.source, file.head[:_TELLING_BYTES]
    if not head:
        raise InputError(f"{source}: the file is empty")
    foreign = [what for start, what in _FOREIGN_STARTS.items() if re.match(start, head)]
    if foreign or suffix in _FOREIGN_SUFFIXES:
        raise InputError(f"{source}: is {foreign[0] if foreign else _FOREIGN_SUFFIXES[suffix]}")
    for kind in all_formats():
        if kind.likeness(head, "") is Likeness.CERTAIN:  # a binary one, which needs no decoding
            return kind
    text = head.decode(file.encoding, "replace").lstrip("\ufeff")

    def fit(kind: Format) -> tuple[bool, bool, Likeness]:
        likeness = kind.likeness(head, text)
        return likeness is Likeness.CERTAIN, suffix in kind.suffixes, likeness

    if any(fit(best := max(all_formats(), key=fit))):
        return best
    if has_rate:
        return raw.FORMAT
    raise InputError(
        f"{source}: is not a kind of file that can be replayed; {_EXPECTED}. If it is raw "
        "samples, a byte each, give their --sample-rate"
    )
