"""The picture that a panel should show, worked out with no help from the design's layout."""

from typing import NamedTuple

import numpy as np


class Grid(NamedTuple):
    """In pixels, each across and then down. The whole is centred."""

    pitch: tuple[int, int]
    dot: tuple[int, int]
    character: tuple[int, int]  # from one to the next

    def dots_at(self, module, size):
        """For each row of pixels and each column, the number of its dot, or -1."""
        counts, in_character = (module.columns, module.rows), (5, module.dot_rows)
        axes = []
        for pitch, dot, stride, count, dots, pixels in zip(
            *self, counts, in_character, size[::-1], strict=True
        ):
            length = (count - 1) * stride + (dots - 1) * pitch + dot
            offset = np.arange(pixels) - (pixels - length) // 2
            character, inside = np.divmod(offset, stride)
            on_dot = (
                (offset >= 0) & (offset < length) & (inside < dots * pitch) & (inside % pitch < dot)
            )
            axes.append(np.where(on_dot, character * dots + inside // pitch, -1))
        return axes[::-1]


def painted(module, rows, columns, lit, in_colour):
    """`lit` has a flag for every pixel, of which only those on dots count."""
    on_dot = np.outer(rows >= 0, columns >= 0)
    if not in_colour:
        return 255 * (lit & on_dot)
    ground, ink = np.array(module.look.background_lit), np.array(module.look.dot)
    darkness = (np.where(lit, 1, 0.07) * on_dot)[..., None]
    return np.round((ground + (ink - ground) * darkness) / 17) * 17
