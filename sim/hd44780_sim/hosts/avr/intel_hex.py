"""Intel HEX, as the Arduino IDE and avr-objcopy write it."""

import re

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted
from hd44780_sim.recordings.files.text import text_of

_DATA, _END, _SEGMENT, _LINEAR = 0, 1, 2, 4
_SIZES = {_END: 0, _SEGMENT: 2, 3: 4, _LINEAR: 2, 5: 4}  # 3 and 5 say where to start
_RECORD = re.compile(r":((?:[0-9A-Fa-f]{2}){5,})")


def read_hex(content: bytes, source: str) -> list[tuple[int, bytes]]:
    """Each run of bytes, with its address."""
    pieces, base, has_ended = [], 0, False
    for number, line in enumerate(re.split(r"\r*\n|\r", text_of(content)), 1):
        line = line.strip().strip("\0\x1a")
        if not line or line.startswith(("#", ";", "//")):
            continue
        place = f"{source}, line {number}"
        kind, offset, data = _record(line, place)
        if has_ended:
            raise InputError(f"{place}: there is more after the end record; are two files joined?")
        if kind == _DATA:
            pieces.append((base + offset, data))
        elif kind in (_SEGMENT, _LINEAR):
            base = int.from_bytes(data) << (4 if kind == _SEGMENT else 16)
        has_ended = kind == _END
    if not pieces:
        raise InputError(f"{source}: holds no program")
    if not has_ended:
        raise InputError(f"{source}: has no end record, so it was cut short; export it again")
    return pieces


def _record(line: str, place: str) -> tuple[int, int, bytes]:
    match = _RECORD.fullmatch(line)
    if not match:
        raise InputError(
            f"{place}: {quoted(line)} is not an Intel HEX record, a colon and pairs of hex digits"
        )
    record = bytes.fromhex(match[1])
    size, kind, data = record[0], record[3], record[4:-1]
    if size != len(data):
        raise InputError(f"{place}: the record has {len(data)} bytes, but says {size}")
    if sum(record) % 256:
        raise InputError(f"{place}: the checksum is wrong, so the file is damaged; export it again")
    if kind != _DATA and _SIZES.get(kind) != size:
        raise InputError(f"{place}: Intel HEX has no record of type {kind:02X} and {size} bytes")
    return kind, int.from_bytes(record[1:3]), data
