"""An animation of a run, in simulated time, with the lag of the liquid crystal."""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import log
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..common.pins import Light
from ..common.units import SECOND
from .crossings import Wiring
from .crystal import check_contrast, scan_darkness
from .drivers import COM_LINES, Drivers, Scan
from .film import Film
from .painter import Plane

if TYPE_CHECKING:
    from hd44780_parts import Module

MOST_SECONDS = 120
MOST_BYTES = 50 * 10**6

_PICTURES_A_SECOND = 25
_SHADES = 42  # of a dot; without steps a fade would never end. 0.07, an unlit dot, is near a step.


class _Crystal:
    """The dots of one controller, each creeping towards what the last frame asked of it."""

    def __init__(self, module: Module, seg_lines: int, clock_hz: int, contrast: float | None):
        self._clock_hz = clock_hz
        self._target_of = lru_cache(maxsize=4)(
            lambda scan: np.array(scan_darkness(scan, module, seg_lines, contrast), np.float32)
        )
        # A response time runs from 10% to 90%, which is ln 9 time constants.
        self._rates = [log(9) * SECOND / t for t in (module.look.rise_time, module.look.fall_time)]
        self._drivers = Drivers(seg_lines)
        self._started = False
        self._clocks = 0
        self._time = 0.0
        self._pictures_taken = 0
        self._darkness: Plane = np.zeros((COM_LINES, seg_lines), np.float32)
        self._target = self._darkness
        self.pictures: deque[Plane] = deque()

    def feed(self, samples: array[int]) -> None:
        for scan in self._drivers.feed(samples):
            self._show(scan)

    def _show(self, scan: Scan) -> None:
        if self._started:  # the first is only the end of a frame
            self._target = self._target_of(scan)
        self._started = True
        self._clocks += sum(drive.clocks for drive in scan)
        self.hold_until(self._clocks / self._clock_hz)

    def hold_until(self, time: float) -> None:
        """Keep the drive as it is, and take the pictures that fall due."""
        time = min(time, MOST_SECONDS)
        while (due := self._pictures_taken / _PICTURES_A_SECOND) < time:
            self._creep_until(due)
            self.pictures.append(self._darkness)
            self._pictures_taken += 1
        self._creep_until(time)

    def _creep_until(self, time: float) -> None:
        to_go = self._target - self._darkness
        rising, falling = (np.float32(np.exp(rate * (self._time - time))) for rate in self._rates)
        self._darkness = self._target - to_go * np.where(to_go > 0, rising, falling)
        self._time = time


class Animation:
    """A film of the glass, from the pins that drive it.

    Pictures go to `write` as they come. After `MOST_SECONDS` or `MOST_BYTES` it is `full`, takes
    no more, and has a `note` for the user.
    """

    def __init__(
        self,
        module: Module,
        clock_hz: int,
        write: Callable[[bytes], object],
        contrast: float | None = None,
    ) -> None:
        check_contrast(contrast)
        wiring = Wiring(module)
        shape = (module.controllers, COM_LINES, wiring.seg_lines)
        self._layout: NDArray[np.int_] = np.array(
            wiring.arrange(np.arange(np.prod(shape)).reshape(shape).tolist())
        )
        self._clock_hz = clock_hz
        self._crystals = [
            _Crystal(module, wiring.seg_lines, clock_hz, contrast)
            for _ in range(module.controllers)
        ]
        self._clocks = 0
        self._pictures = 0
        self._was_cut_short = False
        self._backlight: Light = True
        self._switches: dict[int, Light] = {}  # the backlight from each picture on
        self._film = Film(module, write)

    def feed(self, scans: Sequence[array[int]], light: Light) -> None:
        """Take each controller's scan words for some more clocks, and the backlight during them."""
        self._switches[-(-self._clocks * _PICTURES_A_SECOND // self._clock_hz)] = light
        self._clocks += len(scans[0])
        for crystal, words in zip(self._crystals, scans, strict=True):
            crystal.feed(words)
        self._shoot()
        self._was_cut_short = self.full

    @property
    def full(self) -> bool:
        """A limit has been reached, so the rest of the run is left out."""
        return self._pictures >= MOST_SECONDS * _PICTURES_A_SECOND or self._film.size >= MOST_BYTES

    @property
    def note(self) -> str | None:
        """What was left out, if anything."""
        if not self._was_cut_short:
            return None
        return (
            f"the GIF has only the first {self._pictures / _PICTURES_A_SECOND:g} s of the run: "
            f"it is limited to {MOST_SECONDS} s and {MOST_BYTES // 10**6} MB"
        )

    def finish(self) -> None:
        """Add a second in which the crystal settles, and end the file."""
        for crystal in self._crystals:
            crystal.hold_until(self._clocks / self._clock_hz + 1)
        self._shoot()
        self._film.finish()

    def _shoot(self) -> None:
        while not self.full and all(crystal.pictures for crystal in self._crystals):
            darkness = np.stack([crystal.pictures.popleft() for crystal in self._crystals])
            shades = np.round(darkness.take(self._layout) * _SHADES) / _SHADES
            self._backlight = self._switches.pop(self._pictures, self._backlight)
            self._film.add(shades, self._backlight, 1000 // _PICTURES_A_SECOND)
            self._pictures += 1
