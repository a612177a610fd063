"""The sample period behind times that were rounded for printing."""

from functools import cache
from itertools import pairwise
from math import log10

from hd44780_sim.common.recording import sample_period
from hd44780_sim.common.units import SECOND, US

_TIMES_KEPT = 400
# Analysers' rates whose periods are no round number, slowest first.
_USUAL_RATES = [int(mhz * 10**6) for mhz in (0.75, 1.5, 3, 6, 12, 16, 24, 32, 48, 64)]
# In powers of ten: how unlikely it must be that the times fit by chance.
_EVIDENCE_IF_USUAL, _EVIDENCE = 3, 6
_FEWEST_TWINS = 3
_FEWEST_EVEN_ROWS = 50


@cache
def _other_rates() -> list[int]:
    """From 1 kHz to 10 GHz: those of three figures, and the halved and binary ones."""
    figures = [*range(100_000, 1_000_000, 1000), 312_500, 156_250, 781_250, 187_500, 112_500]
    figures += [102_400, 204_800, 409_600, 819_200, 122_880, 245_760, 110_592, 184_320, 147_456]
    return sorted({each * 10**power // 100 for each in figures for power in range(7)})


class SampleGrid:
    """At 24 MHz, times printed to the nanosecond have a common divisor of 1 ns, not 41.7 ns.

    Taken at its word, that would make a fault of every hold time that is shorter than a sample.
    """

    def __init__(self) -> None:
        self._times: list[int] = []
        self._known = (0, 0, 0)  # how many times, their divisor, and the period then

    def add(self, time: int) -> bool:
        """Take the next row's time, and say whether more are wanted."""
        if len(self._times) < _TIMES_KEPT:
            self._times.append(time)
        return len(self._times) < _TIMES_KEPT

    def period(self, divisor: int) -> int:
        """That of the slowest rate which explains every time; else `divisor`, their common one."""
        if self._known[:2] != (len(self._times), divisor):
            self._known = len(self._times), divisor, max(self._find(divisor), divisor)
        return self._known[2]

    def _find(self, unit: int) -> int:
        # The first row may be a mere heading, at time zero.
        times = self._times[1:]
        steps = sorted(later - time for time, later in pairwise(times))
        if not steps or not unit:
            return 0
        if len(steps) >= _FEWEST_EVEN_ROWS and steps[-1] < 1.3 * steps[0] != 1.3 * steps[-1]:
            return round(sum(steps) / len(steps))  # a row for every sample
        if str(unit).rstrip("0") != "1":
            return 0
        # Rounding shows where one number of samples is printed as two neighbouring steps.
        twins = len({step + unit for step in steps} & set(steps))
        # A simulator's times are round ones with a few offsets, and only those few are evidence.
        offsets = {time % max(US, 100 * unit) for time in times}
        kinds = min(len(set(steps)) - twins, len(offsets) - 1)
        searches = [(_USUAL_RATES, _EVIDENCE_IF_USUAL)]
        searches += [(_other_rates(), _EVIDENCE)] if twins >= _FEWEST_TWINS else []
        for rates, evidence in searches:
            for rate in rates:
                period = SECOND / rate
                if period < 2 * unit or kinds * log10(period / unit / 2) < evidence:
                    break
                if period <= steps[0] + unit and _is_on_grid(times, rate, unit):
                    return sample_period(rate)
        return 0


def _is_on_grid(times: list[int], rate: int, unit: int) -> bool:
    """Whether the times could be samples at that rate, each rounded to `unit`."""
    widest, errors = unit * rate, {0}
    least = most = 0
    for time in times:
        error = ((time - times[0]) * rate + SECOND // 2) % SECOND - SECOND // 2
        least, most = min(least, error), max(most, error)
        if most - least > widest:
            return False
        errors.add(error)
    # Only halves that were rounded both ways lie a whole unit apart, with exact times between.
    return most - least < widest or len(errors) > 2
