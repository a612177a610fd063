"""`hd44780 run driver.v`, against the least that C++ can do to clock the same driver."""

import resource
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from hd44780_sim.engines.rtl.build import link_with_design
from hd44780_sim.hosts.hdl.verilog.bench import verilate
from hd44780_sim.toolchain.programs import run_program

from .figures import Figure
from .measuring import HD44780, REPEATS

DRIVER = Path(__file__).resolve().parents[1] / "examples/hdl/hello.v"
# It waits for a switch, and so its state never changes.
WAITING = """module waiting(input CLOCK_50, input [3:0] SW, output rs, e, output [7:0] db);
    reg [23:0] t = 0;
    always @(posedge CLOCK_50) if (SW[2]) t <= t + 1;
    assign {rs, db, e} = {t[22], 4'h3, t[21:18], t[17:5] == 8000};
endmodule
"""
RATE, SECONDS = 50_000_000, 2


def figures(scratch: Path) -> Iterator[Figure]:
    """The whole command, with its build in the cache, in processor time."""
    # A driver that comes to rest is not clocked any more, so this one keeps a count.
    counting = "reg [39:0] age = 0; always @(posedge clk) age <= age + 1;"
    text = DRIVER.read_text().replace("    reg busy;", f"    reg busy; {counting}")
    driver = scratch / "hello.v"
    driver.write_text(text.replace("if (index <= LAST)", "if (index <= LAST || &age)"))
    verilate(driver.read_text(), scratch, f"-GCLOCK_HZ={RATE}")
    shutil.copyfile(Path(__file__).with_name("hdl_bare_loop.cpp"), scratch / "loop.cpp")
    link_with_design(scratch, "loop.cpp", "bare")
    bare_loop = [str(scratch / "bare"), str(RATE * SECONDS)]
    command = [*HD44780, "run", str(driver), "--set", f"CLOCK_HZ={RATE}", "--at"]
    run_program([*command, "20ms"])
    times = [(_cost(bare_loop), _cost([*command, f"{SECONDS}s"])) for _ in range(REPEATS)]
    bare, ours = map(min, zip(*times, strict=True))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    work = (
        f"{SECONDS} s of a Verilog driver at 50 MHz ({RATE * SECONDS / ours / 1e6:.0f} M clocks/s)"
    )
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    yield Figure(work, bare / ours, "× a bare C++ loop", 0.7, True, megabytes)

    (scratch / "waiting.v").write_text(WAITING)
    waiting = [*HD44780, "run", str(scratch / "waiting.v")]
    told = min(_cost(waiting, status=2) for _ in range(REPEATS + 1))
    yield Figure("Telling that a built driver waits for a switch", told, "s", 1, False, megabytes)


def _cost(command: Sequence[str], status: int = 0) -> float:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = spent()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != status:
        sys.exit(f"{' '.join(command)} failed:\n{result.stderr}")
    return spent() - before
