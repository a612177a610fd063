"""The voltages that the drivers put on the glass, as fractions of the LCD voltage."""

from collections import Counter
from collections.abc import Iterable
from math import sqrt
from operator import add
from typing import NamedTuple

from .drivers import COM_LINES, Drive, Scan


class Step(NamedTuple):
    """The levels of one dot's two lines for a while: 1 is VCC, and 0 is V5."""

    clocks: int
    com: float
    seg: float


def ladder(bias: int) -> tuple[float, ...]:
    """VCC, then V1 to V5."""
    return tuple(steps / bias for steps in (bias, bias - 1, bias - 2, 2, 1, 0))


def waveform(drives: Iterable[Drive], bias: int, com: int, seg: int) -> list[Step]:
    """The levels of one COM line and one SEG line."""
    vcc, v1, v2, v3, v4, v5 = ladder(bias)
    com_levels = ((v1, v5), (v4, vcc))  # by M, then by whether the line is selected
    seg_levels = ((v2, vcc), (v3, v5))  # by M, then by whether the dot is lit
    return [
        Step(clocks, com_levels[m][coms >> com & 1], seg_levels[m][segs >> seg & 1])
        for clocks, coms, segs, m in drives
    ]


def rms_voltages(scan: Scan, bias: int, seg_lines: int) -> list[list[float]]:
    """The RMS voltage over one frame at every crossing, by COM and then SEG.

    This is the RMS of `waveform`, found faster: a row that is not selected sees one step of the
    ladder whatever SEG and M are, so only the time in which it is selected tells its dots apart.
    """
    total = sum(drive.clocks for drive in scan)
    idle, unlit = (1 / bias) ** 2, (1 - 2 / bias) ** 2
    voltages = []
    for com in range(COM_LINES):
        selected: Counter[int] = Counter()  # the clocks for which each word was on SEG
        for drive in scan:
            if drive.com >> com & 1:
                selected[drive.seg] += drive.clocks
        lit = [0] * seg_lines  # each dot's clocks
        for seg, clocks in selected.items():
            digits = f"{seg:0{seg_lines}b}"[::-1]
            lit = list(map(add, lit, map({"0": 0, "1": clocks}.__getitem__, digits)))
        square = idle + (unlit - idle) * selected.total() / total
        rms = {clocks: sqrt(square + (1 - unlit) * clocks / total) for clocks in set(lit)}
        voltages.append(list(map(rms.__getitem__, lit)))
    return voltages


def unlit_voltage(rows: int, bias: int) -> float:
    """The RMS voltage of an unlit dot in a scan of that many rows."""
    return sqrt(((bias - 2) ** 2 + rows - 1) / rows) / bias
