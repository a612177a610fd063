"""The two colours between which every dot lies."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hd44780_parts import Look

Colour = tuple[int, int, int]


def dot_colours(look: Look, backlight: bool) -> tuple[Colour, Colour]:
    """The colour of the bare glass, and of a dot that is fully on."""
    if backlight:
        return look.background_lit, look.dot
    return look.background_unlit, look.dot_unlit


def mix(first: Colour, second: Colour, share: float) -> Colour:
    """The colour that is `share` of the way from the first to the second."""
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(first, second, strict=True))
    return red, green, blue
