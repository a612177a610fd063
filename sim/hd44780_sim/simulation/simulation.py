"""A module in simulated time: pin changes go in, to the engines and the checker."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..checker import Checker, Finding
from ..checker.reads import driven_byte
from ..common.engine import EngineConfig, Samples
from ..common.errors import InputError
from ..common.events import (
    Clocked,
    Events,
    LightSwitchedOn,
    PinsChanged,
    Progress,
    Settled,
)
from ..common.findings import Doubt
from ..common.pins import DARK, DB, E2, RS, RST, RW, Change, E, Light
from ..common.stimulus import Stimulus
from ..common.units import MS, SECOND, edge_time, format_frequency, format_time
from ..engines.screen import Screen as Characters
from ..glass import watch_frame
from .chips import Chips
from .report import VERSION, Compared, Report, Screen

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

OSC_RANGE_HZ = (10_000, 5_000_000)

_ENABLES, _SEEN_AT_ONCE, _SWITCHES = E | E2, RW | RST, RW | RST | DARK
_BLOCK_CHANGES = 1 << 10


def _backwards(now: int, time: int) -> ValueError:
    return ValueError(f"time cannot go back from {now} ps to {time} ps")


def _up_to(until: int, changes: Iterator[Change], stimulus: Stimulus) -> Iterator[Change]:
    for change in changes:
        if change[0] > until:
            stimulus.is_cut = True
            return
        yield change


class Simulation:
    """One engine for each of a module's controllers, clocked once a tick, and the checker.

    Times are picoseconds on the input's own axis. Zero is power-on, unless a stimulus that is
    played first says otherwise. `wired` and `knows_driver` describe changes given to `apply`, as
    they do for a `Stimulus`.

    power_on_seed: fills CGRAM with rubbish, which differs between the controllers.
    events: all that happens is published here; see `common/events.py`.
    """

    def __init__(
        self,
        module: Module,
        font: Font,
        *,
        engine: str = "model",
        osc_hz: int = TYPICAL_OSC_HZ,
        wired: int = DB | RS | RW | E | E2,
        knows_driver: bool = True,
        power_on_seed: int | None = None,
    ) -> None:
        if not OSC_RANGE_HZ[0] <= osc_hz <= OSC_RANGE_HZ[1]:
            slowest, fastest = map(format_frequency, OSC_RANGE_HZ)
            raise InputError(
                f"the oscillator must be between {slowest} and {fastest}, not "
                f"{format_frequency(osc_hz)}; real parts run at 190 to 350 kHz"
            )
        self.module, self.font, self.engine = module, font, engine
        self.clock_hz = 2 * osc_hz
        self._power_on_seed = power_on_seed
        self.events = Events()
        config = EngineConfig(module.chip, font, self.clock_hz, osc_hz, power_on_seed=power_on_seed)
        self._chips = chips = Chips(module, engine, config, self.events, self._show_progress)
        self.engines, self.edge_time = chips.engines, chips.edge_time
        self._set_pins = chips.set_pins
        self._wants_clocks = self.events.handlers(Clocked)
        self._wants_pins = self.events.handlers(PinsChanged)
        self.time = 0
        self.pins = 0
        self._checker = Checker(
            module,
            font,
            osc_hz,
            self.engines,
            chips.catch_up,
            lambda: bool(self.light),
            self.events,
        )
        self.screens, self.reads = self._checker.screens, self._checker.reads
        self._kept: list[Settled] | None = None
        self.stimulus = Stimulus((), source="the host", wired=wired, knows_driver=knows_driver)
        self._has_begun = False

    @property
    def clocks(self) -> int:
        return self._chips.clocks

    @property
    def last_transfer_at(self) -> int:
        """Taken or refused; 0 if there has been none."""
        return self._checker.last_transfer_at

    def trial(self) -> Simulation:
        """The same module again, at power-on and on the model, for trying something out."""
        osc_hz = self.clock_hz // 2
        trial = Simulation(self.module, self.font, osc_hz=osc_hz, power_on_seed=self._power_on_seed)
        if self._kept is not None:
            trial.keep_screens()
        return trial

    def keep_screens(self) -> None:
        """Have the report list every screen from now on."""
        self._kept = []
        self.events.subscribe(Settled, self._kept.append)

    def screens_so_far(self, end: int | None = None) -> list[Screen]:
        """Those that were kept, and the last ones if the input were to end now."""
        self._advance(self.time)
        unsettled = self._checker.unsettled(self.time if end is None else end)
        return [self.as_text(each) for each in (*(self._kept or ()), *unsettled)]

    def as_text(self, screen: Settled) -> Screen:
        codes, columns = screen.codes, self.module.columns
        rows = [self.font.decode(codes[at : at + columns]) for at in range(0, len(codes), columns)]
        return Screen(screen.time / SECOND, rows)

    @property
    def light(self) -> Light:
        """The backlight now."""
        colour = self.stimulus.colour
        return not self.pins & DARK and (colour is None or (any(colour) and colour))

    def apply(self, time: int, pins: int) -> None:
        """Let time pass, then change the pins. The first call gives the starting levels."""
        if not self._has_begun:
            self._advance(time)
            self._has_begun, self.pins = True, pins
            self._checker.begin(self.stimulus, time, pins)
        self._apply_all([(time, pins)])

    def _apply_all(self, changes: Iterable[Change]) -> None:
        """A write leaves its only trace in the chip as E falls, so the engines sleep until then."""
        timings, wants_pins = self._checker.timings, self._wants_pins
        wants_clocks, is_compared = self._wants_clocks, self.engine == "lockstep"
        set_pins, pins = self._set_pins, self.pins
        for change in changes:
            before = pins
            time, pins = change
            changed = before ^ pins
            if changed & _SWITCHES or pins & _SEEN_AT_ONCE or not changed:
                self._switch(time, pins)
                wakes: object = True
            elif wakes := changed & before & _ENABLES or is_compared or wants_clocks:
                self._advance(time)
            elif time < self.time:
                raise _backwards(self.time, time)
            else:
                self.time = time
            for timing in timings:
                timing.change(time, before, pins)
            self.pins = pins
            if wakes:
                set_pins(pins)
            if wants_pins:
                event = tuple.__new__(PinsChanged, change)  # a third of the usual cost
                for hear in wants_pins[:]:
                    hear(event)

    def _switch(self, time: int, pins: int) -> None:
        """Get ready for a change that is no part of a write."""
        self.advance(time)
        if self.pins & ~pins & DARK:
            self.events.publish(LightSwitchedOn(time))
        if pins & ~self.pins & (_ENABLES | RW):
            self.reads.sampled = None

    def advance(self, time: int) -> None:
        """Let time pass until `time`."""
        self._advance(time)
        self.screens.rest(time)

    def _advance(self, time: int) -> None:
        """Wake the engines, and bring them to `time`."""
        if time < self.time:
            raise _backwards(self.time, time)
        self.time = time
        self._set_pins(self.pins)
        if self._chips.run_until(time) and self.pins & RST:
            self._checker.reset(time)

    def play(self, stimulus: Stimulus, until: int | None = None) -> None:
        """Apply a whole input, or the part up to and including `until`."""
        changes = iter(stimulus.changes)
        if first := next(changes, None):
            if until is not None and until < first[0]:
                raise InputError(
                    f"{stimulus.source} begins at {format_time(first[0])}, so it cannot be "
                    f"stopped at {format_time(until)}"
                )
            if not self._has_begun:
                self.stimulus = stimulus
                if not stimulus.from_power_on:
                    self._chips.wake_before(first[0], stimulus.prelude)
                    self.time = first[0]
                    self.pins = stimulus.prelude[-1][1] if stimulus.prelude else 0
            self.apply(*first)
        if until is not None:
            changes = _up_to(until, changes, stimulus)
        while first := next(changes, None):
            self._apply_all(chain([first], islice(changes, _BLOCK_CHANGES)))
            self._show_progress()
        if until is not None:
            self.advance(until)

    def read_bus(self) -> int | None:
        """The byte that the module drives now, or None if it leaves the bus alone.

        BF may fall within a strobe, so the last answer in each counts as what the host read.
        """
        self.reads.sampled = driven_byte(self.engines)
        return self.reads.sampled

    def rows(self) -> list[str]:
        """The text on the glass now. A transfer shows once the chip has executed it."""
        self._advance(self.time)
        return Characters(self.module, self.font, [engine.state() for engine in self.engines]).rows

    def findings(self) -> list[Finding]:
        """The findings, were the input to end now."""
        self._advance(self.time)
        return self._checker.findings(self.time)

    def doubt(self) -> Doubt | None:
        """What would keep us from a verdict, were the input to end now."""
        return self.stimulus.doubt()

    def verdict(self, findings: list[Finding]) -> str:
        if self.stimulus.has_failed:
            return "fail"
        if self.doubt():
            return "undecided"
        return "fail" if any(finding.level == "error" for finding in findings) else "pass"

    def wait_until_idle(self) -> None:
        self._advance(self.time)
        while any(engine.busy() for engine in self.engines):
            self._advance(self.edge_time(self.clocks + self.module.chip.instruction_ticks))

    def finish(self) -> Report:
        """Run until the chip is idle and two more frames have passed. The run may go on after."""
        end = self.time
        if self.pins & RST:
            self.apply(end, self.pins & ~RST)
        self._checker.settle()
        self.wait_until_idle()
        frame = watch_frame(self.module, self._watch)
        states = [engine.state() for engine in self.engines]
        screen = Characters(self.module, self.font, states)
        findings = self._checker.findings(end)
        return Report(
            version=VERSION,
            module=self.module.name,
            engine=self.engine,
            verdict=self.verdict(findings),
            doubt=self.doubt(),
            rows=screen.rows,
            codes=screen.codes,
            dots=frame.dots,
            display_on=any(state.display_on for state in states),
            cursor=screen.cursor,
            backlight=bool(self.light),
            backlight_colour=self.light if isinstance(self.light, tuple) else None,
            reads=list(self.reads.bytes),
            screens=None if self._kept is None else self.screens_so_far(end),
            findings=findings,
            unchecked=self._checker.unchecked(findings),
            notes=[*self.module.notes, *self.stimulus.notes, *self._own_notes()],
            compared=self._compared(),
            frame=frame,
            breaches=self.stimulus.breaches if self.doubt() else self._checker.breaches(end),
        )

    def _show_progress(self) -> None:
        self.events.publish(Progress(self.clocks / self.clock_hz, self.stimulus.progress()))

    def _watch(self, clocks: int) -> list[Samples]:
        self.time = self.edge_time(self.clocks + clocks)
        self._chips.run_until(self.time)
        return [Samples(array("H"), engine.recall(clocks)) for engine in self.engines]

    def _own_notes(self) -> list[str]:
        if not self.reads.early_count:
            return []
        gained = edge_time(self._chips.ahead, self.clock_hz) / MS
        return [
            f"The recorded chip was ready sooner than the simulated one in "
            f"{self.reads.early_count} status reads, so the simulated one was hurried by "
            f"{gained:.3g} ms in all. A higher --osc would match it."
        ]

    def _compared(self) -> Compared | None:
        if self.engine != "lockstep":
            return None
        clocks = sum(getattr(engine, "clocks_compared") for engine in self.engines)  # noqa: B009
        return Compared(clocks, self._checker.transfer_count)
