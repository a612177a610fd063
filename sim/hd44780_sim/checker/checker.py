"""All the rules, for all of a module's controllers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ..common.events import Events, Settled
from ..common.findings import Breach, Finding, gravest_first
from ..common.pins import E2, E
from ..common.plugins import members
from . import hints
from .announcer import Announcer
from .catalogue import RULES, UNCLEAR_WIRING, findings_of
from .contents import Contents
from .pin_timing import PinTiming
from .reads import Reads
from .rules import Conclusions, Scene
from .screens import Screens
from .tally import Tally
from .transfers import Transfers

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..common.engine import Engine
    from ..common.stimulus import Stimulus

_ENABLES = (E, E2)


class Checker:
    """Sees each change just before the engines do, once they have run up to its time.

    timings: give each one's `change` a time, the levels before it and the levels after.
    catch_up: see `Reads`.
    """

    def __init__(
        self,
        module: Module,
        font: Font,
        osc_hz: int,
        engines: Sequence[Engine],
        catch_up: Callable[[Engine], None],
        is_lit: Callable[[], bool],
        events: Events,
    ) -> None:
        self._tally = Tally(Announcer(events))
        self._input: Stimulus | None = None
        self._no_init: list[Breach] = []
        self.reads = Reads(engines, self._tally, catch_up)
        self.screens = Screens(module, engines, events)
        self._transfers = []
        for at, engine in enumerate(engines):
            contents = Contents(module, font, at, engine, self._tally, self.screens, events)
            self._transfers.append(
                Transfers(module, font, osc_hz, at, engine, self._tally, self.reads, contents)
            )
        names = ["E"] if len(engines) == 1 else ["E1", "E2"]
        self.timings = [
            PinTiming(module, enable, name, self._tally, transfers)
            for enable, name, transfers in zip(_ENABLES, names, self._transfers, strict=False)
        ]
        scene = Scene(module, font, engines, events, self._tally, self.unsettled, is_lit)
        watching = [watch(scene) for watch in members(f"{__package__}.rules", "watch").values()]
        self._conclusions: list[Conclusions] = [each.conclusions for each in self._transfers]
        self._conclusions += filter(None, watching)

    def begin(self, stimulus: Stimulus, time: int, pins: int) -> None:
        """Take what is known of the input, and its starting levels. Any prelude has been run."""
        self._input = stimulus
        self._tally.announcer.locate = lambda time: stimulus.locate(time)
        self._tally.cites_places = stimulus.cites_places
        self._tally.repaired_at = stimulus.repaired_at
        self._tally.resolution = lambda: stimulus.resolution
        self._tally.may_be_cut = lambda: stimulus.is_cut or not stimulus.knows_driver
        self.screens.starts_in_mid_pass = bool(stimulus.assumed)
        self.reads.sees_real_chip = not stimulus.knows_driver
        for enable, timing, each in zip(_ENABLES, self.timings, self._transfers, strict=False):
            timing.begin(pins, stimulus.wired)
            if not stimulus.from_power_on:
                each.reset(None)
            if stimulus.prelude:
                strobes = [levels for _, levels in stimulus.prelude if levels & enable]
                each.join_in_mid_run(strobes[-1] if strobes else 0)
        if stimulus.assumed:
            self._no_init = [hints.no_init(time, stimulus.assumed)]

    def reset(self, time: int) -> None:
        """`rst` has held the chips in reset until `time`."""
        for transfers in self._transfers:
            transfers.reset(time)

    def settle(self) -> None:
        """The input has ended, at least for now: announce what is left."""
        for transfers in self._transfers:
            transfers.settle()
        self._tally.announcer.flush()

    @property
    def transfer_count(self) -> int:
        return sum(transfers.count for transfers in self._transfers)

    @property
    def last_transfer_at(self) -> int:
        return self._tally.announcer.last_at

    def unsettled(self, time: int) -> list[Settled]:
        """The screens that have not been published, were the input to end at `time`."""
        is_cut = bool(self._input and self._input.is_cut)
        return self.screens.unsettled(time, is_cut=is_cut, may_be_cut=self._tally.may_be_cut())

    def breaches(self, time: int) -> list[Breach]:
        """The breaches of every rule, were the input to end at `time`."""
        conclusions = [breach for conclude in self._conclusions for breach in conclude(time)]
        own = self._input.breaches if self._input else []
        if self._tally.excused and self._tally.repaired_at is not None:
            conclusions.append(hints.repaired(self._tally.excused, self._tally.repaired_at))
        return self._tally.breaches([*own, *self._no_init, *conclusions])

    def findings(self, time: int) -> list[Finding]:
        """The findings, were the input to end at `time`."""
        if not self._input:
            return []
        # While the wiring is in doubt, what the chip was sent is no evidence against the driver.
        doubt = self._input.doubt()
        breaches = self._input.breaches if doubt else self.breaches(time)
        unclear = findings_of([Breach(UNCLEAR_WIRING, time, doubt.message)] if doubt else [])
        return unclear + self._input.reviewed(gravest_first(findings_of(breaches)))

    def unchecked(self, findings: Sequence[Finding]) -> list[str]:
        """The rules that neither passed nor are among `findings`."""
        in_doubt = self._tally.in_doubt() | (self._input.unchecked if self._input else set())
        open_rules = in_doubt - {finding.rule for finding in findings}
        return [rule for rule in RULES if rule in open_rules]
