"""Screen modes: the usual ones, and any other as an X11 modeline."""

import re
from itertools import pairwise
from typing import NamedTuple

from hd44780_parts.errors import either

from .dot_finder import COORDINATE_BITS

# VESA's and CTA-861's timings. All are 60 Hz but 720x576, which is 50.
_USUAL = (
    "25.175  640 656 752 800  480 490 492 525  -hsync -vsync",
    "27  720 736 798 858  480 489 495 525  -hsync -vsync",
    "27  720 732 796 864  576 581 586 625  -hsync -vsync",
    "40  800 840 968 1056  600 601 605 628  +hsync +vsync",
    "65  1024 1048 1184 1344  768 771 777 806  -hsync -vsync",
    "74.25  1280 1390 1430 1650  720 725 730 750  +hsync +vsync",
    "108  1280 1328 1440 1688  1024 1025 1028 1066  +hsync +vsync",
    "148.5  1920 2008 2052 2200  1080 1084 1089 1125  +hsync +vsync",
)
_MODELINE = re.compile(
    r"""(?:modeline\s+)? (?:"[^"]*"\s*|\d+x\S+\s+)?
    (?P<megahertz>\d{1,4}(?:\.\d+)?) (?P<counts>(?:\s+\d{1,9}){8}) (?P<flags>(?:\s+\S+)*)""",
    re.VERBOSE,
)
_FLAGS = {"+hsync", "-hsync", "+vsync", "-vsync"}


class Sweep(NamedTuple):
    """A line, in pixels, or a frame, in lines, counted from the first that is seen."""

    visible: int
    sync_start: int
    sync_end: int
    total: int
    sync_is_high: bool


class Mode(NamedTuple):
    """Monitors take a pixel clock that is a little off."""

    pixel_hz: int
    line: Sweep
    frame: Sweep

    @property
    def size(self) -> tuple[int, int]:
        return self.line.visible, self.frame.visible

    @property
    def frame_hz(self) -> float:
        return self.pixel_hz / self.line.total / self.frame.total


def parse_modeline(text: str) -> Mode:
    """All that `cvt` prints, or only its numbers. A sync with no flag is active low."""
    match = _MODELINE.fullmatch(re.sub(r"#.*", "", text).strip().lower())
    if not match or not (pixel_hz := round(float(match["megahertz"]) * 1e6)):
        raise ValueError(
            f"{text[:100]!r} is not a modeline, which is the pixel clock in MHz, four horizontal "
            f"and four vertical counts, and the syncs' signs: {' '.join(_USUAL[3].split())}"
        )
    counts, flags = [*map(int, match["counts"].split())], set(match["flags"].split())
    if unknown := flags - _FLAGS:
        raise ValueError(
            f"the modeline's flag {min(unknown)[:40]!r} is not supported; the sweep is "
            "progressive, and takes only the signs of hsync and vsync"
        )
    return Mode(pixel_hz, _sweep("hsync", counts[:4], flags), _sweep("vsync", counts[4:], flags))


def _sweep(sync: str, counts: list[int], flags: set[str]) -> Sweep:
    visible, start, end, total = counts
    most = 1 << COORDINATE_BITS
    if any(a > b for a, b in pairwise((1, *counts, most))) or start == end:
        raise ValueError(
            f"the modeline's counts {visible} {start} {end} {total} must rise, to {most} at most: "
            f"they are the picture's end, {sync}'s start and end, and the total"
        )
    if {f"+{sync}", f"-{sync}"} <= flags:
        raise ValueError(f"the modeline has both +{sync} and -{sync}; keep one")
    return Sweep(visible, start, end, total, f"+{sync}" in flags)


MODES = {mode.size: mode for mode in map(parse_modeline, _USUAL)}


def usual_mode(width: int, height: int) -> Mode:
    if (width, height) not in MODES:
        known = either(f"{across}x{down}" for across, down in MODES)
        raise ValueError(
            f"the timing of {width!r}x{height!r} is not known; choose {known}, or give a modeline"
        )
    return MODES[width, height]
