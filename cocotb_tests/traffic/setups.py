"""The configurations of the controller that the regression runs."""

import functools
import random
from typing import NamedTuple

from hd44780_fonts import Font, load_font
from hd44780_fonts.glyphs import HEIGHT, ROM_CODES, Glyph
from hd44780_parts import find_chip
from hd44780_sim.common.engine import EngineConfig

NOISE = "noise"


@functools.cache
def _noise_font():
    """Every glyph has all eleven rows, which takes the design's larger ROM layout."""
    rng = random.Random(0)
    rows = {code: bytes(rng.randrange(32) for _ in range(HEIGHT)) for code in ROM_CODES}
    return Font(NOISE, {code: Glyph(dots) for code, dots in rows.items()})


class Setup(NamedTuple):
    """An `EngineConfig` by names, so that it can be printed and typed."""

    chip: str
    font: str
    clock_hz: int = 540_000
    osc_hz: int = 270_000
    bus: str = "async"
    wake: int | None = None
    wake_lines: int = 2
    quick_start: bool = False
    power_on_seed: int | None = None

    @property
    def config(self):
        font = _noise_font() if self.font == NOISE else load_font(self.font)
        return EngineConfig(find_chip(self.chip), font, *self[2:])


# The comments give the clocks in a tick. BF is timed in one way below 3 and in another from 3 up.
SETUPS = {
    "hd44780u": Setup("hd44780u", "japanese"),  # 1
    "ks0066u": Setup("ks0066u", "japanese-sunplus"),
    "splc780d": Setup("splc780d", "japanese-sunplus"),
    "splc780d-cyrillic": Setup("splc780d", "cyrillic"),
    "st7066u": Setup("st7066u", "european"),
    "1MHz": Setup("ks0066u", "a02", 1_000_000),  # 1.85
    "slow-oscillator": Setup("ks0066u", "hebrew", 1_140_000, 190_000),  # 3
    "12MHz": Setup("hd44780u", "japanese", 12_000_000),  # 22.2
    "sync": Setup("splc780d", NOISE, 1_700_000, bus="sync"),  # 3.15
    "sync-540kHz": Setup("hd44780u", "japanese", bus="sync"),  # 1
    "awake": Setup("st7066u", "japanese", wake=4, power_on_seed=7),  # 1
    # With a fast oscillator, more happens in each million clocks.
    "filtered": Setup("hd44780u", "japanese", 48_000_000, 3_000_000, "filtered"),  # 8
    "filtered-slowest": Setup(
        "st7066u", "japanese", 37_500_000, bus="filtered", quick_start=True
    ),  # 69.4
    "filtered-100MHz": Setup(
        "splc780d", NOISE, 100_000_000, 5_000_000, "filtered", 8, 1, power_on_seed=0
    ),  # 10
}
