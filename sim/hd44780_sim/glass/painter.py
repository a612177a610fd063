"""A module drawn to scale, from the darkness of its dots.

Every colour of the glass lies on one ramp, from black through its darker state to its lighter one.
So a picture is one plane of brightness and a palette, and a GIF loses nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from hd44780_parts.module import DOT_COLUMNS

from ..common.pins import Light
from .colours import dot_colours

if TYPE_CHECKING:
    from hd44780_parts import Module

Plane = NDArray[np.floating[Any]]

# Lengths are millimetres. The view and the dots are the datasheet's; these are only for looks.
BEZEL = 3.0
_CORNER = 0.7
_DOT_SHADOW = (0.10, 0.15)  # how far right and down a dot's shadow falls on the reflector

# The palette is the glass's ramp, the bezel's greys, and one entry that no picture uses.
SPARE_INDEX = 255
_GLASS_LEVELS = 208
_BEZEL_GREYS = np.linspace(0, 92, SPARE_INDEX - _GLASS_LEVELS)
_BRIGHTEST = 1.05  # of the look's lighter colour, which the middle of the glass slightly exceeds


class Painter:
    """Draws one module, with its backlight on or off, at `scale` pixels a millimetre."""

    def __init__(self, module: Module, scale: float, backlight: Light) -> None:
        size, look = module.geometry, module.look
        lit = isinstance(backlight, tuple) or (backlight and look.has_backlight)

        # Pixel centres, from the middle of the view.
        x, y = (_centres(side + 2 * BEZEL, scale) for side in (size.view_width, size.view_height))
        columns = _dot_edges(
            module.columns, DOT_COLUMNS, size.dot_width, size.dot_gap, size.column_gap
        )
        rows = _dot_edges(module.rows, module.dot_rows, size.dot_height, size.dot_gap, size.row_gap)

        def layer(blur: float, right: float = 0, down: float = 0) -> tuple[Plane, Plane]:
            return _cover(y - down, rows, blur), _cover(x - right, columns, blur).T

        # Less blur than this would make some gaps look wider than others.
        self._dots = layer(0.85 / scale)
        # Light spreads round a clear dot; in daylight a dark dot casts a shadow.
        self._halo = layer(0.55) if lit else layer(0.12, *_DOT_SHADOW)
        self._halo_strength = (0.13 if look.negative else 0.05) if lit else 0.22

        ground, dot = dot_colours(look, backlight)
        dark, light = (ground, dot) if look.negative else (dot, ground)
        floor = sum(dark) / sum(light)
        self.palette = _palette(np.array(dark), np.array(light), floor)

        outside = _outside_view(x, y[:, None], size.view_width, size.view_height)
        lighting = _lighting(x, y[:, None], size.view_width, size.view_height, lit)
        edge = np.clip(-outside * scale, 0, 1) * (1 - 0.30 * np.exp(np.minimum(outside, 0) / 0.30))
        levels = (lighting * edge * (_GLASS_LEVELS - 1) / _BRIGHTEST).astype(np.float32)
        # A pixel's level where the glass is fully on, and what it gains by being off.
        on, off = (1, floor) if look.negative else (floor, 1)
        self._base, self._gain = on * levels + 0.5, (off - on) * levels
        self._bezel = np.where(outside > 0, _bezel(x, y[:, None], outside), 0).astype(np.uint8)

    def pixels(self, darkness: ArrayLike) -> NDArray[np.uint8]:
        """The picture as indices into `palette`."""
        dots = np.asarray(darkness, np.float32)
        # The planes are large, so each step works in place.
        off = self._dots[0] @ (dots @ self._dots[1])
        halo = self._halo[0] @ ((dots * self._halo_strength) @ self._halo[1])
        np.subtract(1, off, out=off)
        off *= np.subtract(1, halo, out=halo)
        off *= self._gain
        off += self._base
        glass: NDArray[np.uint8] = np.minimum(off, _GLASS_LEVELS - 1, out=off).astype(np.uint8)
        return glass + self._bezel

    def image(self, pixels: NDArray[np.uint8]) -> Image.Image:
        """Pixels, or a part of them, as a palette image."""
        image = Image.fromarray(pixels)
        image.putpalette(self.palette)
        return image


def _centres(length: float, scale: float) -> Plane:
    count = round(length * scale)
    return ((np.arange(count) - (count - 1) / 2) / scale).astype(np.float32)


def _dot_edges(cells: int, dots: int, size: float, dot_gap: float, cell_gap: float) -> Plane:
    """Where each dot starts and ends along one axis, with the characters centred on 0."""
    pitch = dots * size + (dots - 1) * dot_gap + cell_gap
    cell, dot = np.divmod(np.arange(cells * dots), dots)
    start = cell * pitch + dot * (size + dot_gap) - (cells * pitch - cell_gap) / 2
    return np.array([start, start + size], np.float32)


def _cover(pixels: Plane, edges: Plane, blur: float) -> Plane:
    """How much of each pixel each dot covers, with its edges spread over `blur` either way."""

    def past(edge: Plane) -> Plane:
        t = np.clip((pixels[:, None] - edge) / (2 * blur) + 0.5, 0, 1)
        return (t * t * (3 - 2 * t)).astype(np.float32)

    return past(edges[0]) - past(edges[1])


def _palette(dark: NDArray[np.int_], light: NDArray[np.int_], floor: float) -> bytes:
    brightness = np.linspace(0, _BRIGHTEST, _GLASS_LEVELS)
    stops = np.array([0 * dark, dark, light, _BRIGHTEST * light])
    glass = np.array([np.interp(brightness, (0, floor, 1, _BRIGHTEST), part) for part in stops.T]).T
    bezel = _BEZEL_GREYS[:, None] * (1, 1.02, 1.08)
    colours = np.concatenate([glass, bezel, [(0, 0, 0)]])
    return colours.clip(0, 255).round().astype(np.uint8).tobytes()


def _outside_view(x: Plane, y: Plane, width: float, height: float) -> Plane:
    """The distance from the edge of the bezel's window, negative inside it."""
    across, down = np.abs(x) - width / 2 + _CORNER, np.abs(y) - height / 2 + _CORNER
    corner = np.hypot(np.maximum(across, 0), np.maximum(down, 0))
    distance: Plane = corner + np.minimum(np.maximum(across, down), 0) - _CORNER
    return distance


def _lighting(x: Plane, y: Plane, width: float, height: float, lit: bool) -> Plane:
    """The light on the glass: a backlight fades outwards, and daylight comes from above left."""
    across, down = 2 * x / width, 2 * y / height
    if lit:
        return np.asarray(1.03 - 0.06 * across**2 - 0.04 * across**8 - 0.06 * down**2)
    from_top, from_left = np.maximum(y + height / 2, 0), np.maximum(x + width / 2, 0)
    below_bezel = 1 - 0.35 * np.exp(-((from_top / 0.7) ** 2))
    beside_bezel = 1 - 0.25 * np.exp(-((from_left / 0.5) ** 2))
    return np.asarray((1 - 0.025 * across - 0.025 * down) * below_bezel * beside_bezel)


def _bezel(x: Plane, y: Plane, outside: Plane) -> Plane:
    """Palette indices for a pressed frame of black steel, lit from above left."""
    to_rim = np.minimum(x.max() - np.abs(x), y.max() - np.abs(y))
    rib = np.hypot(np.maximum(np.abs(x) - x.max() + 2 * BEZEL, 0), np.abs(y) - y.max() + BEZEL / 2)
    height = (
        -0.5 * np.exp(-np.maximum(outside, 0) / 0.25)
        - 0.6 * np.exp(-to_rim / 0.3)
        - 0.14 * np.exp(-((rib / 0.32) ** 4))
    )
    slope_down, slope_across = np.gradient(height, x[1] - x[0])
    facing_light = np.tanh(0.9 * slope_down + 0.5 * slope_across)
    grey = (
        33 - 6 * y / y.max() - 3 * x / x.max() + np.where(facing_light > 0, 58, 26) * facing_light
    )
    grey *= np.clip(outside / 0.15, 0, 1)
    index: Plane = _GLASS_LEVELS + np.clip(grey / _BEZEL_GREYS[1], 0, len(_BEZEL_GREYS) - 1).round()
    return index
