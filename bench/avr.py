"""A whole `hd44780 run` of some firmware, against avr8js alone on the same firmware."""

from collections.abc import Iterator
from pathlib import Path

from hd44780_sim.hosts.avr.boards import UNO
from hd44780_sim.hosts.avr.firmware import load_firmware
from hd44780_sim.toolchain.arduino import Build, compile_sketch
from hd44780_sim.toolchain.node import find_avr8js, find_node

from .figures import Figure
from .measuring import HD44780, REPEATS, process_cost

SECONDS = 10
_HERE = Path(__file__).parent
# The driver's STYLE, what it does, and the target.
_STYLES = (
    ("PINS", "writing without a rest, at LiquidCrystal's pace", 0.9),
    ("BACKPACK", "writing without a rest through a PCF8574", 0.9),
    ("PORT", "writing as fast as the chip allows", 0.9),
    ("POLLING", "polling the busy flag without a rest", 0.7),
)


def figures(scratch: Path) -> Iterator[Figure]:
    for style, work, target in _STYLES:
        elf = _build(scratch / style, style)
        image = elf.with_suffix(".bin")
        image.write_bytes(load_firmware(elf, elf.name, UNO).flash)
        cycles = str(SECONDS * UNO.clock_hz)
        alone: list[str | Path] = [
            find_node(),
            _HERE / "avr_alone.mjs",
            find_avr8js(),
            image,
            cycles,
        ]
        ours: list[str | Path] = [*HD44780, "run", elf, "--at", f"{SECONDS}s"]
        # In turn, so that both meet the same load. The median pair counts.
        pairs = [(process_cost(alone, 1), process_cost(ours, 1)) for _ in range(REPEATS)]
        ratio, own = sorted((theirs.seconds / own.seconds, own) for theirs, own in pairs)[
            REPEATS // 2
        ]
        work = f"{SECONDS} s of an Uno {work} ({own.seconds:.1f} s)"
        yield Figure(work, ratio, "× avr8js alone", target, True, own.megabytes)


def _build(folder: Path, style: str) -> Path:
    sketch, built = folder / "driver" / "driver.ino", folder / "build"
    sketch.parent.mkdir(parents=True)
    built.mkdir()
    sketch.write_text(f"#define STYLE {style}\n{(_HERE / 'avr_driver.ino').read_text()}")
    if complaint := compile_sketch(Build(sketch, UNO.fqbn, UNO.clock_hz, built)):
        raise SystemExit(complaint)
    return built / "driver.ino.elf"
