"""How the liquid crystal answers a voltage, and the contrast knob that sets that voltage."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from ..common.errors import InputError
from .drivers import Scan
from .voltage import rms_voltages, unlit_voltage

if TYPE_CHECKING:
    from hd44780_parts import Module

    from .frame import Frame

# The datasheets give no curve. This one is as steep as 1/16 duty needs: at the threshold a dot is
# just visible, and at 1.29 times the threshold, as a lit dot is, it is all but fully on.
_AT_THRESHOLD = 0.07
_STEEPNESS = 23
_KNOB_SPAN = 0.5  # from one end to the other, as a fraction of the voltage in the middle


def parse_contrast(text: str) -> float:
    """A position of the knob from text such as `0.8` or `80%`."""
    number = text.strip()
    try:
        contrast = float(number[:-1]) / 100 if number.endswith("%") else float(number)
        check_contrast(contrast)
    except ValueError:
        raise InputError(
            f"{text!r} is not a contrast; write a number from 0 to 1, as in 0.8 or 80%"
        ) from None
    return contrast


def check_contrast(contrast: float | None) -> None:
    """Refuse a position that the knob does not have."""
    if contrast is not None and not 0 <= contrast <= 1:
        raise InputError(f"the contrast must be from 0 to 1, not {contrast!r}")


def _darkness(voltage: float) -> float:
    odds = _AT_THRESHOLD / (1 - _AT_THRESHOLD) * voltage**_STEEPNESS
    return odds / (1 + odds)


def scan_darkness(
    scan: Scan, module: Module, seg_lines: int, contrast: float | None
) -> list[list[float]]:
    """How far one controller's dots turn on, from 0 to 1, by COM and then SEG.

    At a contrast of 0.5 the unlit dots are at the threshold when the glass is scanned at its own
    duty. With None they are there at the duty of this scan, as if someone had turned the knob.
    """
    check_contrast(contrast)
    if contrast is None:
        rows = max(drive.com for drive in scan).bit_length()
        gain = 1 / unlit_voltage(max(rows, 8), module.bias)  # a frame cut short has fewer
    else:
        rows = 16 if module.two_lines else module.dot_rows
        gain = (1 + _KNOB_SPAN * (contrast - 0.5)) / unlit_voltage(rows, module.bias)
    darkness = cache(lambda voltage: _darkness(gain * voltage))  # a frame has only a few
    return [list(map(darkness, row)) for row in rms_voltages(scan, module.bias, seg_lines)]


def frame_darkness(frame: Frame, module: Module, contrast: float | None) -> list[list[float]]:
    """How far each dot turns on if the frame lasts, in rows. On negative glass, on is clear."""
    seg_lines = frame.wiring.seg_lines
    return frame.wiring.arrange(
        [scan_darkness(scan, module, seg_lines, contrast) for scan in frame.scans]
    )
