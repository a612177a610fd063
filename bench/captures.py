"""Whole replays of captures, against sigrok's decoding of the bytes alone, or real time."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from . import workloads
from .figures import Figure, Unmeasured
from .measuring import HD44780, Cost, process_cost, side_by_side

_WRITES = 100_000
_PARALLEL = "parallel:clk=E:d0=D4:d1=D5:d2=D6:d3=D7:d4=RS:clock_edge=falling"
# With Python 3.11 that decoder aborts as sigrok-cli exits, when it has printed everything.
_IF_IT_PRINTS_ALL = f'test "$("$@" | wc -l)" -ge {2 * _WRITES}'
_MEMORY_GROWTH = 1.25


def _against(peer: list[str | Path], capture: Path, work: str, target: int) -> Figure:
    theirs, ours = side_by_side(peer, [*HD44780, "replay", capture])
    ratio, work = theirs.seconds / ours.seconds, f"Replay of {work} ({ours.seconds:.2f} s)"
    return Figure(work, ratio, "× sigrok-cli", target, True, ours.megabytes)


def figures(scratch: Path) -> Iterator[Figure]:
    if not (sigrok := shutil.which("sigrok-cli")):
        raise Unmeasured("sigrok-cli is not on PATH")
    i2c = workloads.i2c_capture(scratch / "busy.sr", seconds=10)
    yield _against([sigrok, "-i", i2c, "-P", "i2c:scl=SCL:sda=SDA"], i2c, "10 s of busy I²C", 10)

    # sigrok writes each file itself, from a host that sends a byte every 100 µs, sampled at 1 MHz.
    trace = workloads.vcd_capture(scratch / "host.vcd", _WRITES)
    subprocess.run([sigrok, "-i", trace, "-o", session := scratch / "a.sr"], check=True)
    files = {kind: scratch / f"a.{kind}" for kind in ("vcd", "csv", "binary")}
    for kind, path in files.items():
        subprocess.run([sigrok, "-i", session, "-O", kind, "-o", path], check=True)
    for name, path in {"`.sr`": session, "VCD": files["vcd"]}.items():
        peer: list[str | Path] = ["sh", "-c", _IF_IT_PRINTS_ALL, "-", sigrok, "-i", path]
        yield _against([*peer, "-P", _PARALLEL], path, f"{_WRITES:,} writes in a {name}", 2)

    seconds = files["binary"].stat().st_size / 1e6
    for kind, path in files.items():
        whole, tenth = (_piped(path, share, is_raw=kind == "binary") for share in (1, 10))
        work, peak = f"`replay - --screens` of `sigrok-cli -O {kind}` at 1 MHz", whole.megabytes
        yield Figure(work, seconds / whole.seconds, "× real time", 1, True, peak)
        work = f"Ten times the `-O {kind}`"
        yield Figure(work, peak / tenth.megabytes, "× the memory", _MEMORY_GROWTH, False, peak)


def _piped(path: Path, share: int, *, is_raw: bool) -> Cost:
    """The first part of it, to the end of a line."""
    size = path.stat().st_size // share
    start = f'head -c {size} "$0"' + " | sed '$d'" * (not is_raw)
    options = ["--sample-rate", "1MHz"] * is_raw
    return process_cost(
        ["sh", "-c", f'{start} | "$@"', path, *HD44780, "replay", "-", "--screens", *options], 1
    )
