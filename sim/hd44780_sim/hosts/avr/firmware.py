"""A hex or ELF file as the contents of a board's memories."""

import struct
from pathlib import Path
from typing import NamedTuple

from hd44780_sim.adapters.wires import Wiring
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.limits import MIB, check_size

from .boards import ATMEGA8, ATMEGA16, CHIPS, SIMULATED, UNO, Board, board_with
from .debug_info import DebugInfo
from .intel_hex import read_hex

MAX_FIRMWARE_SIZE = 32 * MIB
# Where avr-gcc puts the memories. Fuses, lock bits and the signature follow the EEPROM.
_EEPROM, _FUSES, _END_OF_AVR = 0x810000, 0x820000, 0x860000
_ERASED = b"\xff"
_OUT_SPL, _OUT_SPH, _LDI = 0xBF0D, 0xBF0E, 0xE000  # for r16
_RAM_END_OF_ATMEGA168 = 0x04FF
# How the Arduino core's init() begins: sei, then setting WGM01 in TCCR0A.
_ARDUINO_INIT = bytes.fromhex("7894 84b5 8260 84bd")


class Firmware(NamedTuple):
    """files: all that it was made from. clock_hz, wiring: if its source or the options say."""

    board: Board
    flash: bytes
    eeprom: bytes
    debug: DebugInfo | None
    files: tuple[Path, ...]
    clock_hz: int | None = None
    wiring: Wiring | None = None
    notes: tuple[str, ...] = ()  # on how it was built

    @property
    def is_sketch(self) -> bool:
        return _ARDUINO_INIT in self.flash


def load_firmware(path: Path, source: str, board: Board | None) -> Firmware:
    """board: as the user chose it. Otherwise the file says which it is for."""
    check_size(source, "the file", path.stat().st_size, MAX_FIRMWARE_SIZE)
    with path.open("rb") as file:
        content = file.read(MAX_FIRMWARE_SIZE)
    elf = debug = None
    if content.startswith(b"\x7fELF"):
        from .elf import read_elf

        elf = read_elf(content, source)
        debug = DebugInfo(elf)
    elif path.suffix.lower() == ".elf" and not content.startswith(b":"):
        raise InputError(f"{source}: is not an ELF file")
    pieces = elf.pieces if elf else read_hex(content, source)
    flash = _memory(pieces, 0, _EEPROM, source)
    if any(address >= _END_OF_AVR for address, _ in pieces) or not flash[:2].strip(_ERASED):
        raise InputError(
            f"{source}: has no AVR program at address 0, so it is for another processor, "
            f"or only a boot loader; {SIMULATED}"
        )
    board = _choose_board(elf.mcu if elf else None, flash, board, source)
    eeprom = _memory(pieces, _EEPROM, _FUSES, source)
    for name, used, size in (
        ("flash", len(flash), board.flash_size),
        ("EEPROM", len(eeprom), board.eeprom_size),
    ):
        if used > size:
            raise InputError(
                f"{source}: needs {used:,} bytes of {name}, and the {board.name} has {size:,}"
            )
    flash, eeprom = flash.ljust(board.flash_size, _ERASED), eeprom.ljust(board.eeprom_size, _ERASED)
    return Firmware(board, flash, eeprom, debug, (path,))


def _memory(pieces: list[tuple[int, bytes]], start: int, end: int, source: str) -> bytes:
    memory = bytearray()
    for address, data in sorted(pieces):
        if data and start <= address < end:
            offset = address - start
            if not data.startswith(memory[offset : offset + len(data)]):
                raise InputError(f"{source}: gives two different contents for address {address:#x}")
            memory += _ERASED * (offset - len(memory))
            memory[offset : offset + len(data)] = data
    return bytes(memory)


def _choose_board(mcu: str | None, flash: bytes, chosen: Board | None, source: str) -> Board:
    ram_end = _ram_end(flash)
    if mcu:
        fitting = board_with(mcu)
        if not fitting:
            raise InputError(f"{source}: is built for the {mcu}; {SIMULATED}")
    else:
        by_ram = {_RAM_END_OF_ATMEGA168: UNO} | {board.ram_end: board for board in CHIPS}
        # These two have the same RAM, and only the larger has JMP for its vectors.
        by_ram[ATMEGA8.ram_end] = ATMEGA16 if flash.startswith(b"\x0c\x94") else ATMEGA8
        fitting = by_ram.get(ram_end) if ram_end else None
        if ram_end and not fitting and not chosen:
            raise InputError(
                f"{source}: is built for an AVR whose RAM ends at {ram_end:#x}; {SIMULATED}. "
                "--board runs it all the same."
            )
    if chosen and fitting and chosen.mcu != fitting.mcu:
        raise InputError(
            f"{source}: is built for the {fitting.mcu}, not the {chosen.name}'s {chosen.mcu}; "
            "leave out --board"
        )
    return chosen or fitting or UNO


def _ram_end(flash: bytes) -> int | None:
    """Where the program puts its stack: all that a hex file tells of its processor."""
    words = struct.unpack_from(f"<{len(flash) // 2}H", flash)
    halves: dict[int, int] = {}
    for at, word in enumerate(words):
        if (out := word & 0xFF0F) in (_OUT_SPL, _OUT_SPH):
            for load in reversed(words[max(at - 3, 0) : at]):
                if load & 0xF0F0 == _LDI | word & 0xF0:
                    halves.setdefault(out, load >> 4 & 0xF0 | load & 0xF)
    return halves[_OUT_SPH] << 8 | halves[_OUT_SPL] if len(halves) == 2 else None
