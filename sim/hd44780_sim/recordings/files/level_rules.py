"""The rules that need volts: levels that never become valid, and slow edges on E."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from hd44780_sim.checker.catalogue import finding_of
from hd44780_sim.checker.words import moment, pin_names
from hd44780_sim.common.findings import Breach, Finding, gravest_first
from hd44780_sim.common.pins import DB, E2, RS, RW, E
from hd44780_sim.common.stimulus import Stage, Stimulus
from hd44780_sim.common.units import NS, format_time

if TYPE_CHECKING:
    from hd44780_parts import Module

INVALID_LEVEL = "invalid-level"
SLOW_EDGE = "slow-edge"

_ENABLES = {E: "E", E2: "E2"}
_LONGEST_RINGING = 100 * NS


class Sample(NamedTuple):
    """Masks of the pins that are taken as high, that lie between VIL and VIH, and above them."""

    time: int
    word: int
    between: int
    above: int


class LevelRules:
    """Only what the samples prove is a breach."""

    def __init__(self, module: Module) -> None:
        self._levels = levels = module.levels()
        self.thresholds = levels.input_low, levels.input_high
        self._found: dict[str, Breach] = {}
        self._last: Sample | None = None
        self._lasted_until = 0
        self._volts: dict[int, float] = {}
        self._entered: dict[int, tuple[int, int]] = {}  # an E between: since when, from which side
        self._never_valid = 0  # in this strobe
        self._has_strobed = False

    def last_seen(self, time: int, volts: Mapping[int, Any], at: int) -> None:
        """The latest sample that is still as `take` last had it."""
        self._lasted_until = time
        if self._last and self._last.between:
            self._volts = {mask: float(column[at]) for mask, column in volts.items()}

    def take(self, sample: Sample) -> None:
        last, self._last = self._last, sample
        if last is None:
            return
        for enable in _ENABLES:
            if sample.between & ~last.between & enable:
                self._entered[enable] = sample.time, last.above & enable
            elif not sample.between & enable and enable in self._entered:
                self._judge_enable(enable, last, sample)
        if sample.word & ~last.word & (E | E2):
            self._never_valid = sample.between
        elif last.word & ~sample.word & (E | E2):
            self._has_strobed = True
            if wrong := self._never_valid & (RS | RW | DB * (not last.word & RW)):
                pin = 1 << wrong.bit_length() - 1
                when = f"Throughout the strobe at {moment(sample.time)}"
                self._invalid(sample.time, when, pin_names(pin), pin)
        self._never_valid &= sample.between

    def join(self, stimulus: Stimulus) -> None:
        """Have what is found put first among its findings, as the likeliest cause of the rest."""

        def review(findings: list[Finding]) -> list[Finding]:
            if self._last and 2 * stimulus.resolution > self._levels.enable_edge_write:
                stimulus.unchecked.add(SLOW_EDGE)
            return gravest_first([*map(finding_of, self._found.values()), *findings])

        stimulus.add_review(Stage.SIGNAL, review)

    def _judge_enable(self, enable: int, last: Sample, sample: Sample) -> None:
        start, side = self._entered.pop(enable)
        stay, name = self._lasted_until - start, _ENABLES[enable]
        levels = self._levels
        limit = levels.enable_edge_read if last.word & RW else levels.enable_edge_write
        if sample.above & enable == side:
            # Before the first strobe, E may only be floating.
            if last.word & enable != side or (stay >= _LONGEST_RINGING and self._has_strobed):
                self._invalid(start, f"From {moment(start)}", name, enable)
        elif stay > limit:
            self._add(
                SLOW_EDGE,
                start,
                lambda: (
                    f"At {moment(start)}, {name} took over {format_time(stay)} to "
                    f"{'fall' if side else 'rise'} between {levels.input_low:g} V and "
                    f"{levels.input_high:g} V; this module allows {format_time(limit)}. Noise on "
                    "so slow an edge can make two strobes of one. Drive it from a push-pull output "
                    "over a short wire, unless it is the probe that is slow."
                ),
            )

    def _invalid(self, time: int, when: str, name: str, pin: int) -> None:
        levels = self._levels
        whose = "Hitachi's chip" if levels.assumed else "this module"
        self._add(
            INVALID_LEVEL,
            time,
            lambda: (
                f"{when}, {name} stood at about {self._volts.get(pin, 0):.1f} V and never became "
                f"valid: at {levels.vdd:g} V, {whose} needs under {levels.input_low:g} V or over "
                f"{levels.input_high:g} V. A real display may not show what is shown here. Check "
                "the common ground and the probe's ratio; a low-voltage host needs a level shifter."
            ),
        )

    def _add(self, rule: str, time: int, wording: Callable[[], str]) -> None:
        first = self._found.get(rule) or Breach(rule, time, wording(), repeats=0)
        self._found[rule] = first._replace(repeats=first.repeats + 1)
