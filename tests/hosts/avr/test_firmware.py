"""Hex and ELF files: good, as people save them, damaged, and for other processors."""

import random
import sys
from pathlib import Path

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.avr.boards import MEGA, UNO
from hd44780_sim.hosts.avr.firmware import load_firmware
from hd44780_sim.hosts.avr.intel_hex import read_hex

HEX = ":040000000C94340028\n:020000021000EC\n:02000400ABCD82\n:00000001FF\n"


@pytest.mark.parametrize(
    "content",
    [
        HEX.encode(),
        HEX.lower().encode(),
        HEX.replace("\n", "\r\n").encode("utf-16"),
        HEX.encode("utf-16-le"),
        HEX.replace("\n", "\r").encode("utf-8-sig"),
        HEX.replace("\n", " \r\r\n\n").encode() + b"\x1a",
        HEX.strip().encode(),
    ],
)
def test_hex_as_people_save_it(content):
    assert read_hex(content, "a.hex") == [(0, b"\x0c\x94\x34\x00"), (0x10004, b"\xab\xcd")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEX.replace("ABCD", "ABCE"), "line 3: the checksum is wrong"),
        (HEX.replace("ABCD", "AB"), "line 3: the record has 1 bytes, but says 2"),
        (HEX.replace("ABCD", "ABCX"), "line 3: .* is not an Intel HEX record"),
        (HEX.replace(":00000001FF\n", ""), "cut short"),
        (HEX + HEX, "line 5: there is more after the end"),
        (":00000007F9\n", "no record of type 07"),
        ("", "holds no program"),
    ],
)
def test_damaged_hex(text, message):
    with pytest.raises(InputError, match=message):
        read_hex(text.encode(), "a.hex")


@pytest.mark.parametrize("board", [UNO, MEGA], ids=lambda board: board.name)
def test_hex_and_elf_give_the_same_memories_and_board(build, as_hex, board):
    elf = build("return eeprom_read_byte(&kept);", "uint8_t EEMEM kept = 42;", mcu=board.mcu)
    from_elf, from_hex = (load_firmware(path, "", None) for path in (elf, as_hex(elf)))
    assert from_elf[:3] == from_hex[:3]
    assert from_hex.board is board and from_hex.eeprom[:2] == b"\x2a\xff"


def test_firmware_for_another_avr(avr_gcc, as_hex, tmp_path):
    (tmp_path / "a.c").write_text("int main(void) { return 0; }")
    avr_gcc("-mmcu=atmega32u4", "-o", tmp_path / "a.elf", tmp_path / "a.c")
    with pytest.raises(InputError, match="built for the atmega32u4"):
        load_firmware(tmp_path / "a.elf", "a", None)
    with pytest.raises(InputError, match="RAM ends at 0xaff"):
        load_firmware(as_hex(tmp_path / "a.elf"), "a", None)


def test_firmware_for_another_processor(tmp_path):
    with pytest.raises(InputError, match="built for another processor"):
        load_firmware(Path(sys.executable), "python", None)
    (tmp_path / "stm32.hex").write_text(":020000040800F2\n:02000000ABCD86\n:00000001FF\n")
    with pytest.raises(InputError, match="no AVR program at address 0"):
        load_firmware(tmp_path / "stm32.hex", "stm32.hex", None)


def test_a_board_that_contradicts_the_file(build):
    with pytest.raises(InputError, match="built for the atmega328p, not the Mega's"):
        load_firmware(build("start();"), "a", MEGA)


def test_a_damaged_elf_is_read_or_refused(build):
    path, chance, refused = build("start();"), random.Random(1), 0
    whole = path.read_bytes()
    for trial in range(60):
        content = bytearray(whole[: chance.randrange(len(whole))] if trial % 3 == 0 else whole)
        for _ in range(20):
            content[chance.randrange(len(content))] = chance.randrange(256)
        path.write_bytes(content)
        try:
            load_firmware(path, "a", None).debug.frames(0x100)
        except InputError:
            refused += 1
    assert 20 <= refused < 60
