"""Whether the host gives the chip time to execute.

The engine says what was lost. The advice goes by the datasheet's times, which are a little longer.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ..common.findings import Interval
from ..common.instructions import INSTRUCTIONS
from ..common.units import SECOND, US, format_frequency, format_time
from .tally import LONG_AGO, Minimum, Tally
from .words import DATA_WRITE, INSTRUCTION, moment, safe_wait, sentence, span

if TYPE_CHECKING:
    from hd44780_parts import Module

SLOWEST_HZ = 190_000
FASTEST_HZ = 350_000
# No analyser follows a bus on a coarser grid, so that is a simulation's clock, and exact.
_COARSEST_SAMPLE = 50 * US
_RESET = -1  # in place of a kind of transfer


def _duration(ticks: int, osc_hz: int) -> int:
    return -(-ticks * SECOND // (2 * osc_hz))


class Pacing:
    """Knows what the chip was last given to do, and since when.

    unconfirmed: the limit for the next transfer, while the host has not seen BF low.
    """

    def __init__(self, module: Module, osc_hz: int, tally: Tally) -> None:
        def work(ticks: int) -> tuple[int, Minimum | None]:
            if osc_hz <= SLOWEST_HZ:
                return ticks, None
            return ticks, tally.minimum("slow-oscillator", _duration(ticks, SLOWEST_HZ))

        self._module = module
        self._osc_hz = osc_hz
        self._clear_work = work(module.chip.clear_ticks)
        self._instruction_work = work(module.chip.instruction_ticks)
        self._data_work = work(module.chip.data_ticks)
        self.reset(LONG_AGO)

    def reset(self, time: int) -> None:
        self._since, self._kind, self._byte = time, _RESET, 0
        self._ticks = self._module.chip.power_on_ticks
        self.unconfirmed: Minimum | None = None

    def start(self, time: int, kind: int, byte: int) -> None:
        """The chip has taken a whole transfer."""
        self._since, self._kind, self._byte = time, kind, byte
        if kind != INSTRUCTION:
            self._ticks, self.unconfirmed = self._data_work
        else:
            work = self._clear_work if INSTRUCTIONS[byte].is_slow else self._instruction_work
            self._ticks, self.unconfirmed = work

    def check_margin(self, time: int, minimum: Minimum) -> None:
        """The chip has taken the first strobe of the next transfer. Would a slow one have?"""
        gap = time - self._since
        if gap < minimum.watch and not minimum.absorbs(gap, time):
            minimum.judge(gap, time, partial(self._slow_oscillator, time, minimum.limit))

    def may_be_done(self, time: int, resolution: int) -> bool:
        """Whether the wait is short by less than a sample, and so may really have been enough."""
        needed = _duration(self._ticks, self._osc_hz)
        return 0 < resolution <= _COARSEST_SAMPLE and time - self._since + resolution > needed

    def could_be_done(self, time: int) -> bool:
        """Whether the fastest chip that the datasheet allows would have finished."""
        return time - self._since >= _duration(self._ticks, FASTEST_HZ)

    def interval(self, time: int) -> Interval | None:
        """How long the chip had had by `time`, against what it needs."""
        needed = _duration(self._ticks, self._osc_hz)
        return None if self._since == LONG_AGO else Interval(self._since, time, needed)

    def loss(self, time: int, subject: str, outcome: str) -> str:
        """The story of a strobe that came while the chip was busy."""
        early = span(max(self._since + _duration(self._ticks, self._osc_hz) - time, 0))
        opening = f"{sentence(subject)} at {moment(time)} came"
        if self._kind == _RESET:
            wait = max(self._module.power_on_wait, _duration(self._ticks, self._osc_hz))
            return (
                f"{opening} while the chip was still resetting and {outcome}; "
                f"wait {safe_wait(wait)} after power-on."
            )
        wait = _duration(self._ticks, min(self._osc_hz, SLOWEST_HZ))
        return (
            f"{opening} {early} before {self._last_work()} finished and {outcome}; "
            f"{self._cure(wait)}."
        )

    def _slow_oscillator(self, time: int, wait: int) -> str:
        return (
            f"The strobe at {moment(time)} came {span(time - self._since)} after "
            f"{self._last_work()}. That works here, with the oscillator at "
            f"{format_frequency(self._osc_hz)}, but a part at {format_frequency(SLOWEST_HZ)} is "
            f"busy for {format_time(wait)} and would lose it; {self._cure(wait)}."
        )

    def _last_work(self) -> str:
        if self._kind == INSTRUCTION:
            return INSTRUCTIONS[self._byte].name
        return "the last data write" if self._kind == DATA_WRITE else "the last data read"

    def _cure(self, wait: int) -> str:
        is_long = self._ticks == self._module.chip.clear_ticks
        each = "each instruction" if self._kind == INSTRUCTION else "each byte of data"
        after = self._last_work() if is_long else each
        return f"wait {safe_wait(wait)} after {after}, or poll the busy flag"
