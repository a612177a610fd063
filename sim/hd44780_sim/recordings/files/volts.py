"""Volts to logic levels, and what the module's own thresholds have to say about them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hd44780_sim.common.units import NS

from .level_rules import LevelRules, Sample
from .sampled import Array, Block

if TYPE_CHECKING:
    from hd44780_parts import Module

Volts: TypeAlias = NDArray[np.float64]

# Less is taken for noise or crosstalk. A 1.5 V host has more.
_LEAST_SWING, _LEAST_DWELL = 1.1, 100 * NS
# An oscilloscope's own error. A level must be wrong by more before it counts as wrong.
_MARGIN = 0.1
_USUAL_THRESHOLDS = 0.8, 2.0


class _Line:
    """A Schmitt trigger. Its thresholds are the module's where the signal reaches them.

    Otherwise they follow the signal, so that the display shows what the host meant.
    """

    def __init__(self) -> None:
        self._swing: tuple[float, float] | None = None
        self._level: bool | None = None

    def levels(
        self, times: Array, volts: Volts, wanted: tuple[float, float] | None
    ) -> NDArray[np.bool_]:
        self._measure(times, volts)
        falling, rising = self._thresholds(wanted)
        if self._level is None:
            self._level = bool(volts[0] > (falling + rising) / 2)
        is_high = np.concatenate(([self._level], volts >= rising))
        decided = np.flatnonzero(is_high | np.concatenate(([True], volts <= falling)))
        levels = np.repeat(is_high[decided], np.diff(decided, append=len(is_high)))[1:]
        self._level = bool(levels[-1])
        return levels

    def _measure(self, times: Array, volts: Volts) -> None:
        least, most = volts.min(), volts.max()
        if self._swing and self._swing[0] - 0.5 < least and most < self._swing[1] + 0.5:
            return
        is_high = volts > (least + most) / 2
        if most - least < _LEAST_SWING or _longest(times, is_high) < _LEAST_DWELL:
            return
        low, high = float(np.median(volts[~is_high])), float(np.median(volts[is_high]))
        if self._swing:
            low, high = min(low, self._swing[0]), max(high, self._swing[1])
        if high - low >= _LEAST_SWING:
            self._swing = low, high

    def _thresholds(self, wanted: tuple[float, float] | None) -> tuple[float, float]:
        if not self._swing:
            return wanted or _USUAL_THRESHOLDS
        low, high = self._swing
        own = low + 0.3 * (high - low), low + 0.7 * (high - low)
        if not wanted:
            return own
        falling = wanted[0] if low < wanted[0] - 2 * _MARGIN else own[0]
        rising = wanted[1] if high > wanted[1] + 2 * _MARGIN else own[1]
        return (falling, rising) if falling < rising else own


def _longest(times: Array, is_high: NDArray[np.bool_]) -> int:
    """The longest time from a first high sample to the next low one."""
    edges = np.flatnonzero(np.diff(is_high, prepend=False, append=False))
    ends = times[np.minimum(edges, len(times) - 1)]
    return int((ends[1::2] - ends[::2]).max(initial=0))


class Comparators:
    """One for each analogue channel of a recording."""

    def __init__(self) -> None:
        self._rules: LevelRules | None = None
        self._lines: dict[int, _Line] = {}

    def judge_by(self, module: Module) -> LevelRules:
        """The channels are the module's own pins, and not some adapter's."""
        self._rules = LevelRules(module)
        return self._rules

    def changes(self, times: Array, words: Array, volts: Mapping[int, Volts]) -> Block:
        """From a word for every sample, and the volts on the bits of it that are analogue."""
        wanted = self._rules.thresholds if self._rules else None
        for mask, column in volts.items():
            line = self._lines.setdefault(mask, _Line())
            words = words | line.levels(times, column, wanted).astype(np.int64) * mask
        if self._rules and volts:
            _judge(self._rules, times, words, volts)
        is_new = np.diff(words, prepend=-1) != 0
        return times[is_new], words[is_new]


def _judge(rules: LevelRules, times: Array, words: Array, volts: Mapping[int, Volts]) -> None:
    low, high = rules.thresholds
    between, above = np.zeros((2, len(times)), np.int64)
    for mask, column in volts.items():
        above |= mask * (column >= high - _MARGIN)
        between |= mask * (column > low + _MARGIN)
    between &= ~above
    states = np.stack((words, between, above))
    for at in np.flatnonzero(np.diff(states, prepend=-1).any(axis=0)).tolist():
        if at:
            rules.last_seen(int(times[at - 1]), volts, at - 1)
        rules.take(Sample(int(times[at]), *states[:, at].tolist()))
    rules.last_seen(int(times[-1]), volts, -1)
