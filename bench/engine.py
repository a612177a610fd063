"""The design as an engine, against the same design in a bare C++ loop."""

import resource
import shutil
from collections.abc import Iterator
from pathlib import Path

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.common.engine import EngineConfig
from hd44780_sim.common.units import SECOND
from hd44780_sim.engines.rtl.build import design_library, link_with_design
from hd44780_sim.simulation import Simulation
from hd44780_sim.toolchain.programs import run_program

from .figures import Figure
from .measuring import REPEATS, call_seconds, peak_megabytes


def figures(scratch: Path) -> Iterator[Figure]:
    module, font, seconds = find_module("16x2"), load_font("japanese"), 10
    config = EngineConfig(module.chip, font)
    folder = shutil.copytree(design_library(config).parent, scratch / "bare")
    link_with_design(folder, str(Path(__file__).with_name("bare_loop.cpp")), "bare")
    bare_loop = [str(folder / "bare"), str(seconds * config.clock_hz)]
    bare = min(float(run_program(bare_loop)) for _ in range(REPEATS))
    ours = call_seconds(lambda: Simulation(module, font, engine="rtl").advance(seconds * SECOND))
    work = f"The design engine's clock rate ({seconds * config.clock_hz / ours / 1e6:.1f} M/s)"
    peak = peak_megabytes(resource.RUSAGE_SELF)
    yield Figure(work, bare / ours, "× a bare C++ loop", 0.7, True, peak)
