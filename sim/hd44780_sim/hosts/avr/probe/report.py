"""The probe's report, as it is copied from a serial monitor or saved by a terminal."""

import re
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size
from hd44780_sim.common.quoting import quoted
from hd44780_sim.recordings.files.text import text_of

from .expected import CHOICES, TIMES

_MAX_SIZE = 4 * MIB
_HEADING, _VERSION = "probe", "1"
# Anything may come before the name: a monitor's time stamp, or noise from the reset.
_ENTRY = re.compile(rf"({'|'.join([_HEADING, 'fault', *CHOICES, *TIMES])})\s?=(.*)", re.IGNORECASE)

_Entries = dict[str, tuple[int, str]]


class ProbeReport(NamedTuple):
    seen: dict[str, bytes]
    microseconds: dict[str, float]


def read_report(path: Path, source: str) -> ProbeReport:
    """Of several in one file, the last that is whole."""
    check_size(source, "the file", path.stat().st_size, _MAX_SIZE)
    with path.open("rb") as file:
        content = file.read(_MAX_SIZE)
    runs = _runs(text_of(content))
    if not runs:
        raise InputError(
            f"{source}: is not the probe's report, which starts with `hd44780 probe = {_VERSION}`. "
            "Is the serial monitor at 9600 baud?"
        )
    run = next((run for run in reversed(runs) if run.keys() >= {*CHOICES, *TIMES}), runs[-1])
    if _HEADING in run and run[_HEADING][1] != _VERSION:
        raise InputError(f"{source}: is from another version of the probe; write it again with -o")
    if "fault" in run:
        raise InputError(f"{source}: the probe says {quoted(run['fault'][1], 100)}")
    if absent := [name for name in (*CHOICES, *TIMES) if name not in run]:
        raise InputError(f"{source}: has no line for {absent[0]}; copy the whole report")
    return ProbeReport(
        {name: _bytes(name, *run[name], source) for name in CHOICES},
        {name: _microseconds(*run[name], source) for name in TIMES},
    )


def _runs(text: str) -> list[_Entries]:
    runs: list[_Entries] = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        if entry := _ENTRY.search(" ".join(line.split())):
            name = entry[1].lower()
            if not runs or name == _HEADING or name in runs[-1]:
                runs.append({})
            runs[-1][name] = number, entry[2].strip(" \0\x1a")
    return runs


def _bytes(name: str, number: int, text: str, source: str) -> bytes:
    count = len(bytes.fromhex(CHOICES[name].seen))
    if not re.fullmatch(rf"(?:[0-9A-Fa-f]{{2}} ?){{{count}}}", text):
        raise InputError(f"{source}, line {number}: {quoted(text)} should be {count} bytes in hex")
    return bytes.fromhex(text)


def _microseconds(number: int, text: str, source: str) -> float:
    match = re.fullmatch(r"([0-9]{1,6}\.[0-9]) ?us", text)
    if not match:
        raise InputError(f"{source}, line {number}: {quoted(text)} should be a time like 36.4 us")
    return float(match[1])
