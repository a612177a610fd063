"""Where a module's dots fall on a screen."""

from typing import NamedTuple

from hd44780_parts import Module
from hd44780_parts.module import DOT_COLUMNS

# With fewer pixels from dot to dot than this, the gaps are as wide as the dots.
_SMALLEST_GOOD_PITCH = 3


class Axis(NamedTuple):
    """The glass along x or along y.

    view: the pixels that show glass.
    dots: the pixels of each column or row of dots, in order.
    """

    view: range
    dots: list[range]


class _Millimetres(NamedTuple):
    characters: int
    dots: int
    pitch: float
    dot_gap: float
    character_gap: float
    view: float

    def in_pixels(self, scale: float, pixels: int) -> Axis | None:
        """Centred in `pixels`, with narrower margins and gaps if need be. None if it cannot fit."""
        pitch = max(round(self.pitch * scale), 1)
        gap = min(max(round(self.dot_gap * scale), 1), pitch - 1)
        character = self.dots * pitch
        spare = pixels // self.characters - character
        if spare < 1:
            return None
        extra_gap = min(max(round((self.character_gap - self.dot_gap) * scale), 1), spare)
        stride = character + extra_gap
        length = self.characters * stride - extra_gap - gap
        first = (pixels - length) // 2
        starts = [
            first + place * stride + dot * pitch
            for place in range(self.characters)
            for dot in range(self.dots)
        ]
        true_length = self.characters * (self.dots * self.pitch + self.character_gap - self.dot_gap)
        margin = round((self.view - true_length + self.character_gap) / 2 * scale)
        view = range(max(first - margin, 0), min(first + length + margin, pixels))
        return Axis(view, [range(start, start + pitch - gap) for start in starts])


def lay_out(module: Module, width: int, height: int) -> tuple[Axis, Axis]:
    """The x and y axes of the largest picture that fits, with every dot the same size."""
    size, gap = module.geometry, module.geometry.dot_gap
    across = _Millimetres(
        module.columns, DOT_COLUMNS, size.dot_width + gap, gap, size.column_gap, size.view_width
    )
    down = _Millimetres(
        module.rows, module.dot_rows, size.dot_height + gap, gap, size.row_gap, size.view_height
    )
    largest = int(across.pitch * min(width / across.view, height / down.view))
    for pitch in range(max(largest, _SMALLEST_GOOD_PITCH), 0, -1):
        scale = pitch / across.pitch
        x, y = across.in_pixels(scale, width), down.in_pixels(scale, height)
        if x and y:
            return x, y
    raise ValueError(
        f"{width}x{height} pixels are too few for a {module.name}, which needs at least "
        f"{across.characters * (across.dots + 1)}x{down.characters * (down.dots + 1)}"
    )
