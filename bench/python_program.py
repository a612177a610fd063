"""A Python program as the host: a short one, and a long one with and without a page."""

from collections.abc import Iterator
from pathlib import Path

from .figures import Figure
from .measuring import HD44780, side_by_side

_ROWS = 600  # of 17 writes each
_PROGRAM = f"""
import time, smbus
bus = smbus.SMBus(1)
def half(bits, rs=0):
    for e in (0, 4, 0):
        bus.write_byte(0x27, bits << 4 | 8 | e | rs)
def send(byte, rs=0):
    half(byte >> 4, rs); half(byte & 15, rs)
for bits in (3, 3, 3, 2, 2, 8, 0, 12, 0, 6, 0, 1):
    half(bits); time.sleep(0.005)
for row in range({_ROWS}):
    send(0x80)
    for letter in b"%16d" % row:
        send(letter, 1)
"""


def figures(scratch: Path) -> Iterator[Figure]:
    (small := scratch / "small.py").write_text(_PROGRAM.replace(f"({_ROWS})", "(1)"))
    (large := scratch / "large.py").write_text(_PROGRAM)
    run = [*HD44780, "run", "--at", "60s"]
    show, short, long, page = side_by_side(
        [*HD44780, "show", "Hi"],
        [*run, small],
        [*run, large],
        [*run, large, "--html", scratch / "page.html"],
    )
    work = f"A Python program that writes one row ({short.seconds:.2f} s)"
    yield Figure(work, short.seconds / show.seconds, "× `hd44780 show`", 3, False, short.megabytes)
    work = (
        f"`--html` on one that makes {17 * _ROWS:,} writes over I²C ({long.seconds:.1f} s without)"
    )
    yield Figure(work, page.seconds / long.seconds, "× without", 3, False, page.megabytes)
