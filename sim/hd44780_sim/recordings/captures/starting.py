"""How a capture is begun: from power-on, from its own start-up, or from a state that is assumed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from hd44780_sim.common.instructions import Op
from hd44780_sim.common.pins import E2, RW, Change, E
from hd44780_sim.simulation.bus_host import BusHost

from . import midrun

if TYPE_CHECKING:
    from hd44780_parts import Module
    from hd44780_sim.common.stimulus import Stimulus

_STROBES_STUDIED = 400
_FEWEST_TO_START = 4  # writes; fewer may look like a Function set only by chance


class Start:
    """Fills in the stimulus's prelude and what goes with it, from what the host meant in `head`.

    repaired_at: when a start-up begins that other traffic came before.
    """

    def __init__(self, head: Sequence[Change], stimulus: Stimulus, module: Module) -> None:
        self._stimulus, self._module = stimulus, module
        self._skipped: list[int] = []
        strobes = {each: midrun.strobes_in(head, each) for each in (E, E2) if stimulus.wired & each}
        running = {
            enable: some
            for enable, some in strobes.items()
            if some and not self._has_start_up(some[:_STROBES_STUDIED], bool(head[0][1] & enable))
        }
        repairs = {e: self._repair(some, bool(head[0][1] & e)) for e, some in strobes.items()}
        self.has_start_up = all(repairs[enable] is not None for enable in running)
        self.repaired_at = max(
            (each for each in repairs.values() if each is not None), default=None
        )
        stimulus.repaired_at = self.repaired_at
        if stimulus.from_power_on:
            if any(strobe.time < 0 for strobe in strobes.get(E, ())):
                stimulus.notes.append("The strobes before time zero, power-on, were left out.")
        elif running:
            self._assume(
                {e: midrun.before_wake_up(s[:_STROBES_STUDIED]) for e, s in running.items()},
                [enable for enable, some in strobes.items() if some and enable not in running],
            )

    def played(self, changes: Iterable[Change]) -> Iterable[Change]:
        if self._stimulus.from_power_on:
            return _from_time_zero(iter(changes))
        for enable in self._skipped:
            changes = midrun.without_first_strobe(changes, enable)
        return changes

    def _repair(self, strobes: Sequence[midrun.Strobe], stray: bool) -> int | None:
        """A host that has started up once already answers for all that it does after."""
        at = midrun.first_wake_up(strobes)
        if at is None or at <= stray:
            return None
        writes = [strobe.time for strobe in strobes[stray:at] if not strobe.pins & RW]
        is_chance = len(writes) < _FEWEST_TO_START and all(
            strobes[at].time - time >= midrun.PAUSE_AFTER_GLITCH for time in writes
        )
        return (
            strobes[at].time if is_chance or not self._has_start_up(strobes[:at], stray) else None
        )

    def _has_start_up(self, strobes: Sequence[midrun.Strobe], stray: bool) -> bool:
        first = strobes[: midrun.STROBES_TO_TELL]
        return any(
            midrun.has_start_up(strobes, stray, self._traffic(some).width == 8)
            for some in (first, strobes)
        )

    def _traffic(self, strobes: Sequence[midrun.Strobe]) -> midrun.Traffic:
        return midrun.traffic_of(strobes, self._stimulus.wired)

    def _assume(self, running: dict[int, Sequence[midrun.Strobe]], starting: list[int]) -> None:
        stimulus = self._stimulus
        traffic = {enable: self._traffic(strobes) for enable, strobes in running.items()}
        host = BusHost(self._module, traffic[max(running, key=lambda e: len(running[e]))].width)
        spared = sum(starting)  # a 40x4's half that has a start-up of its own must meet it fresh
        prelude, place = host.begin() + host.init(), "the first place"
        for host.enable, (_, _, cursor) in traffic.items():
            if cursor:
                prelude += host.write(0, Op.SET_DDRAM_ADDRESS | cursor)
                place = f"address {cursor:02X}, as in the next screen"
        stimulus.prelude = [(time, pins & ~spared) for time, pins in prelude + host.end()]
        lines = "two lines" if self._module.two_lines else "one line"
        stimulus.assumed = (
            f"{host.width}-bit mode, {lines}, a blank display that is on, "
            f"and the cursor at {place}, moving right"
        )
        for enable in running:
            if host.width == 4 and traffic[enable].skips_first:
                self._skipped.append(enable)
                whose = " of E2" if enable == E2 else ""
                stimulus.assumed += f"; the first strobe{whose} is a low nibble, and was left out"


def _from_time_zero(changes: Iterator[Change]) -> Iterator[Change]:
    """Before time zero there is no power, so only the levels count."""
    first = next(changes)
    pins = first[1]
    for change in chain([first], changes):
        if change[0] > 0:
            return chain([(0, pins), change], changes)
        pins = change[1]
    return iter([(0, pins), (0, pins)])
