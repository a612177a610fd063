"""Compiling the design into a shared library, once for each content."""

import functools
import importlib.util
import platform
import shutil
from fractions import Fraction
from pathlib import Path

from hd44780_sim.toolchain.cache import cached, digest
from hd44780_sim.toolchain.programs import announce, find_compiler, run_program
from hd44780_sim.toolchain.simulators import find_verilator, verilator_root

from ...common.engine import EngineConfig
from . import probes

LIBRARY = "hd44780.so"
VERILATOR_FLAGS = ("--cc", "-O3", "--flatten", "--x-assign", "fast", "--x-initial", "fast")
COMPILER_FLAGS = ("-std=gnu++17", "-O2", "-fPIC", "-fvisibility=hidden", "-pthread", "-w")


def design_verilog(config: EngineConfig) -> str:
    """The very Verilog that users get."""
    from hd44780_hdl import Controller
    from hd44780_hdl.verilog import convert

    return convert(Controller(**config._asdict()), name="hd44780")


def design_library(config: EngineConfig) -> Path:
    """The library for this configuration. Finding it in the cache needs no tools, nor Amaranth."""
    chip = config.chip
    key = digest(
        _recipe(),
        (chip.clear_ticks, chip.instruction_ticks, chip.data_ticks, chip.power_on_ticks),
        chip.waveform,
        config.font.image,
        Fraction(config.clock_hz, config.osc_hz),
        config.bus,
        config.clock_hz if config.bus == "filtered" else None,
        (config.wake, config.wake_lines, config.quick_start, config.power_on_seed),
    )

    def fill(folder: Path) -> None:
        find_compiler()
        find_verilator()
        announce(f"compiling the design for {chip.name} with Verilator (first time only)")
        compile_library(design_verilog(config), folder)

    return cached(f"engines/{key}", fill) / LIBRARY


def compile_library(verilog: str, folder: Path, *, with_probes: bool = True) -> Path:
    """Build module `hd44780` in `folder`. Only our own Verilog has the signals for probes."""
    (folder / "hd44780.v").write_text(verilog)
    (folder / "probes.vlt").write_text(probes.verilator_config() if with_probes else "")
    (folder / "probes.h").write_text(probes.cpp_source() if with_probes else "")
    shutil.copyfile(Path(__file__).with_name("harness.cpp"), folder / "harness.cpp")
    sources = ["--top-module", "hd44780", "probes.vlt", "hd44780.v"]
    run_program([find_verilator(), *VERILATOR_FLAGS, "-Wno-fatal", *sources], cwd=folder)
    link_with_design(folder, "harness.cpp", LIBRARY, "-shared")
    return folder / LIBRARY


def link_with_design(folder: Path, source: str, output: str, *flags: str) -> None:
    """Compile a C++ file together with the design that has been Verilated in `folder`.

    This does without Verilator's makefile, which refuses any path with a space in it. One unit of
    compilation is also quicker to build, and lets the compiler inline the design into the loop.
    """
    parts = [*sorted(f"obj_dir/{file.name}" for file in folder.glob("obj_dir/*.cpp")), source]
    unit = folder / f"{output}.cpp"
    unit.write_text("".join(f'#include "{part}"\n' for part in parts))
    run_program([*_compiler(), "-Iobj_dir", *flags, unit, _runtime(), "-o", output], cwd=folder)


@functools.cache
def _compiler() -> tuple[str, ...]:
    root = verilator_root(find_verilator())
    return (*find_compiler(), *COMPILER_FLAGS, f"-I{root}/include", f"-I{root}/include/vltstd")


def _runtime() -> Path:
    """Verilator's own library, which takes longer to compile than a design and serves them all."""

    def fill(folder: Path) -> None:
        source = '#include "verilated.cpp"\n#include "verilated_threads.cpp"\n'
        (folder / "runtime.cpp").write_text(source)
        run_program([*_compiler(), "-c", "runtime.cpp"], cwd=folder)

    versions = [run_program([tool, "--version"]) for tool in (find_verilator(), _compiler()[0])]
    return cached(f"runtimes/{digest(versions, _compiler())}", fill) / "runtime.o"


@functools.cache
def _recipe() -> str:
    """Everything but the configuration that decides what a build holds."""
    spec = importlib.util.find_spec("hd44780_hdl")
    assert spec and spec.origin
    hdl, here = Path(spec.origin).parent, Path(__file__).parent
    files = [hdl / "controller.py", hdl / "verilog.py"]
    files += sorted([*hdl.glob("core/*.py"), *hdl.glob("printer/*.py")])
    files += [here / "harness.cpp", here / "probes.py", here / "build.py"]
    return digest(platform.system(), platform.machine(), *(file.read_bytes() for file in files))
