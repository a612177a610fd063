"""A GIF file built a picture at a time. Pillow's own writer would hold them all, uncompressed."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin

from ..common.pins import Light
from .painter import SPARE_INDEX, Painter, Plane

if TYPE_CHECKING:
    from hd44780_parts import Module

SCALE = 10  # pixels a millimetre

_KEEP_PREVIOUS = 1  # a GIF frame's disposal method
_TRAILER = b";"


class Film:
    """Pictures of one module. Repeats only lengthen a picture; others store what has changed."""

    def __init__(self, module: Module, write: Callable[[bytes], object]) -> None:
        self._module, self._to_file = module, write
        self._painters: dict[Light, Painter] = {}
        self.size = 0
        self._file_palette = b""
        # The latest picture, which cannot be written until it is known how long it lasts.
        self._darkness: Plane = np.zeros(0, np.float32)
        self._backlight: Light | None = None
        self._pixels: NDArray[np.uint8] = np.zeros(0, np.uint8)
        self._patch, self._corner = self._pixels, (0, 0)  # what it changes, and where
        self._milliseconds = 0

    def add(self, darkness: Plane, backlight: Light, milliseconds: int) -> None:
        """Show these dots next, for that long."""
        if backlight != self._backlight or not np.array_equal(darkness, self._darkness):
            self._change_to(darkness, backlight)
        self._milliseconds += milliseconds

    def finish(self) -> None:
        """End the file, which loops for ever. It needs at least one picture."""
        self._to_file(self._encode_latest() + _TRAILER)

    def _change_to(self, darkness: Plane, backlight: Light) -> None:
        if backlight not in self._painters:
            # A light that fades has a new colour in every picture, so old ones are not kept.
            self._painters = {k: v for k, v in self._painters.items() if k == self._backlight}
            self._painters[backlight] = Painter(self._module, SCALE, backlight)
        painter = self._painters[backlight]
        pixels = painter.pixels(darkness)
        self._darkness = darkness
        patch, corner = pixels, (0, 0)
        if backlight == self._backlight:
            differs = pixels != self._pixels
            rows, columns = np.flatnonzero(differs.any(1)), np.flatnonzero(differs.any(0))
            if not rows.size:
                return
            box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            patch = np.where(differs[box], pixels[box], np.uint8(SPARE_INDEX))
            corner = int(columns[0]), int(rows[0])
        if self.size:
            self._write(self._encode_latest())
        else:
            header, _ = GifImagePlugin.getheader(painter.image(pixels), info={"loop": 0})
            self._write(b"".join(header))
            self._file_palette = painter.palette
        self._backlight, self._pixels, self._milliseconds = backlight, pixels, 0
        self._patch, self._corner = patch, corner

    def _encode_latest(self) -> bytes:
        painter = self._painters[self._backlight or False]
        parts = GifImagePlugin.getdata(
            painter.image(self._patch),
            offset=self._corner,
            transparency=SPARE_INDEX,
            duration=self._milliseconds,
            disposal=_KEEP_PREVIOUS,
            include_color_table=painter.palette != self._file_palette,
        )
        chunk = b"".join(parts)
        parts.clear()  # Pillow keeps the list in a cycle, which the command seldom collects
        return chunk

    def _write(self, chunk: bytes) -> None:
        self._to_file(chunk)
        self.size += len(chunk)
