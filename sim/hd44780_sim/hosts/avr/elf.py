"""An ELF file's program, processor and functions."""

import io
import re
from typing import NamedTuple

from elftools.elf.descriptions import describe_e_machine
from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection

from hd44780_sim.common.errors import InputError

from .boards import SIMULATED


class Function(NamedTuple):
    start: int
    end: int
    symbol: str


class Elf(NamedTuple):
    """mcu: as avr-libc's start-up code notes it, if it does."""

    pieces: list[tuple[int, bytes]]
    mcu: str | None
    functions: list[Function]
    file: ELFFile


def read_elf(content: bytes, source: str) -> Elf:
    try:
        return _read(ELFFile(io.BytesIO(content)), source)
    except InputError:
        raise
    except Exception:  # pyelftools lets through whatever a wrong offset or size leads to
        raise InputError(
            f"{source}: the ELF file is damaged or cut short; build it again"
        ) from None


def _read(file: ELFFile, source: str) -> Elf:
    if file["e_machine"] != "EM_AVR":
        machine = describe_e_machine(file["e_machine"])
        raise InputError(f"{source}: is built for another processor ({machine}); {SIMULATED}")
    if file["e_type"] != "ET_EXEC":
        raise InputError(f"{source}: is an object file, not a whole program; link it first")
    pieces = []
    for segment in file.iter_segments("PT_LOAD"):
        data = segment.data()
        if len(data) != segment["p_filesz"]:
            raise EOFError
        pieces.append((segment["p_paddr"], data))
    note = file.get_section_by_name(".note.gnu.avr.deviceinfo")
    named = re.search(rb"\0((?:at|avr)\w+)\0", note.data()) if note else None
    return Elf(pieces, named[1].decode() if named else None, _functions(file), file)


def _functions(file: ELFFile) -> list[Function]:
    table = file.get_section_by_name(".symtab")
    if not isinstance(table, SymbolTableSection):
        return []
    return [
        Function(symbol["st_value"], symbol["st_value"] + symbol["st_size"], symbol.name)
        for symbol in table.iter_symbols()
        if symbol["st_info"]["type"] == "STT_FUNC"
    ]
