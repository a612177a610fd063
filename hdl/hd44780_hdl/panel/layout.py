"""Where a module's dots fall on a panel, which has too few pixels to keep true proportions."""

from collections.abc import Iterator
from typing import NamedTuple

from hd44780_parts import Module
from hd44780_parts.module import DOT_COLUMNS

from ..video.layout import Axis
from .tables import Panel

_SMALLEST_PITCH_WITH_GAPS = 4  # below it, a gap of one pixel would take over half the light


class Layout(NamedTuple):
    """The dots along x and y, and the smallest window that holds them all."""

    across: Axis
    down: Axis
    columns: range
    rows: range


def layouts(module: Module, panel: Panel, *, upside_down: bool) -> Iterator[Layout]:
    """Each that fits, largest first. Dots are square, but small ones read better if taller."""
    pitches = [(pitch, pitch) for pitch in range(panel.height // module.dot_rows, 2, -1)]
    for wide, tall in (*pitches, (2, 3), (2, 2), (1, 2), (1, 1)):
        x = _centred(module.columns, DOT_COLUMNS, wide, panel.width)
        y = _centred(module.rows, module.dot_rows, tall, panel.height)
        if x and y:
            order = -1 if upside_down else 1
            yield Layout(
                Axis(range(panel.width), x[::order]),
                Axis(range(panel.height), y[::order]),
                _window(x, panel.unit[0]),
                _window(y, panel.unit[1]),
            )


def fewest_pixels(module: Module) -> tuple[int, int]:
    """With one for each dot, and one between characters."""
    return module.columns * (DOT_COLUMNS + 1) - 1, module.rows * (module.dot_rows + 1) - 1


def _centred(characters: int, dots: int, pitch: int, pixels: int) -> list[range]:
    """The pixels of each dot, or none if they do not fit. Characters are up to a dot apart."""
    dot_gap = int(pitch >= _SMALLEST_PITCH_WITH_GAPS)
    for gap in range(pitch, 0, -1):
        stride = dots * pitch + gap
        spare = pixels - (characters * stride - gap - dot_gap)
        if spare >= 0:
            starts = (
                spare // 2 + place * stride + dot * pitch
                for place in range(characters)
                for dot in range(dots)
            )
            return [range(start, start + pitch - dot_gap) for start in starts]
    return []


def _window(dots: list[range], unit: int) -> range:
    return range(dots[0].start // unit * unit, -(-dots[-1].stop // unit) * unit)
