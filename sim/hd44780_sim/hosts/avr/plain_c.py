"""From a C program for avr-gcc to firmware."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from hd44780_sim.toolchain.arduino import compile_c

from .boards import Board
from .firmware import Firmware, load_firmware
from .source_files import CODE_SUFFIXES, compile_error, read_source, with_included

_F_CPU = re.compile(rb"(?m)^\s*#\s*define\s+F_CPU[\s(]+([0-9]{5,8})[UuLl\s)]")


def c_files(paths: Sequence[Path]) -> list[Path]:
    return with_included([path.resolve() for path in paths], paths[0].resolve().parent)


def stated_clock(files: Sequence[Path]) -> int | None:
    """The F_CPU that the program defines for itself."""
    return next((int(hz) for file in files for hz in _F_CPU.findall(read_source(file))), None)


def build_c(files: Sequence[Path], source: str, board: Board, clock_hz: int) -> Firmware:
    text = b"".join(map(read_source, files))
    code = [
        file
        for file in files
        if file.suffix.lower() in CODE_SUFFIXES
        and not re.search(rb'(?m)^\s*#\s*include\s*"%s"' % re.escape(bytes(Path(file.name))), text)
    ]
    with tempfile.TemporaryDirectory(prefix="hd44780-") as scratch:
        elf = Path(scratch) / "firmware.elf"
        if (complaint := compile_c(code, board.mcu, clock_hz, elf)) is not None:
            raise compile_error(complaint.replace(f"{files[0].parent}/", ""), source)
        return load_firmware(elf, source, board)
