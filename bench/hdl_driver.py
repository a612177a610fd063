"""`hd44780 run driver.v`, against the least that C++ can do to clock the same driver."""

import resource
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from hd44780_sim.engines.rtl.build import link_with_design
from hd44780_sim.hosts.hdl.verilog.bench import verilate
from hd44780_sim.toolchain.programs import run_program

from .figures import Figure
from .measuring import HD44780, REPEATS

DRIVER = Path(__file__).resolve().parents[1] / "examples/hdl/hello.v"
RATE, SECONDS = 50_000_000, 2


def figures(scratch: Path) -> Iterator[Figure]:
    """The whole command, with its build in the cache, in processor time."""
    verilate(DRIVER.read_text(), scratch, f"-GCLOCK_HZ={RATE}")
    shutil.copyfile(Path(__file__).with_name("hdl_bare_loop.cpp"), scratch / "loop.cpp")
    link_with_design(scratch, "loop.cpp", "bare")
    bare_loop = [str(scratch / "bare"), str(RATE * SECONDS)]
    command = [*HD44780, "run", str(DRIVER), "--set", f"CLOCK_HZ={RATE}", "--at"]
    run_program([*command, "20ms"])
    times = [(_cost(bare_loop), _cost([*command, f"{SECONDS}s"])) for _ in range(REPEATS)]
    bare, ours = map(min, zip(*times, strict=True))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    work = (
        f"{SECONDS} s of a Verilog driver at 50 MHz ({RATE * SECONDS / ours / 1e6:.0f} M clocks/s)"
    )
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    yield Figure(work, bare / ours, "× a bare C++ loop", 0.7, True, megabytes)


def _cost(command: Sequence[str]) -> float:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = spent()
    run_program(command)
    return spent() - before
