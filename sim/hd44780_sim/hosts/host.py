"""The one door for anything that runs: what a host provides, and the loop that runs it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from time import monotonic, sleep
from typing import TYPE_CHECKING, Protocol

from ..common.errors import InputError
from ..common.findings import without_hints
from ..common.interrupts import catching_ctrl_c
from ..common.limits import MAX_TIME
from ..common.stimulus import Stage
from ..common.units import MS, SECOND, format_time
from ..simulation import Simulation
from .buses import Advancing, Buses
from .stop_rule import Limits, StopRule

__all__ = ["Host", "Limits", "run_host"]

_STEP = 10 * MS
_STEPS_TO_DOUBLE_THE_TIME = 20


class Host(Protocol):
    """Something that drives `buses` in simulated time, which is picoseconds since power-on.

    limits: for the stop rule. work: how much it has used of the effort that a run is allowed
    when nobody has given it an end, from 0 to 1; it is counted, so that a run repeats exactly.
    has_ended: it has finished or crashed, or can never do anything again.
    """

    limits: Limits = Limits()
    work: float = 0.0
    has_ended: bool = False

    if TYPE_CHECKING:  # a host may have a plain attribute

        @property
        def buses(self) -> Buses:
            """The loop asks for them only once the host has stopped."""

    def run_until(self, time: int) -> int:
        """Run to that time and call `buses.advance`. Give the time reached.

        It may stop short, and should if it would otherwise take over a tenth of a real second.
        """

    def stop(self) -> None:
        """Leave the pins as they are from now on."""

    def explain(self, time: int, is_used: bool) -> bool:
        """Add its own notes and findings to `buses.stimulus`, and say whether it used the display.

        `is_used` is how the buses see that. A host that crashed sets `stimulus.has_failed`.
        """
        return is_used

    def files(self) -> Iterable[str | os.PathLike[str]]:
        """All that it has read, which no output may replace."""
        return ()


def run_host(
    host: Host,
    simulation: Simulation,
    *,
    at: int | None = None,
    realtime: bool = False,
    not_before: int = 0,
) -> bool:
    """Bring the simulation to the end of the run. False if Ctrl-C ended it.

    not_before: when the last of the user's inputs comes, which the stop rule waits for.
    """
    if at is not None and at < 0:
        raise InputError("--at counts from power-on, so it cannot be negative")
    end = MAX_TIME if at is None else at
    rule = StopRule(not_before) if at is None and not realtime else None
    shown = simulation

    def follow(event: Advancing) -> None:
        nonlocal shown
        if rule:  # asking may start a search for the wiring
            shown = event.buses.simulation

    time, began = 0, monotonic()
    simulation.events.subscribe(Advancing, follow)
    with catching_ctrl_c() as interrupted:
        try:
            while time < end and not host.has_ended and not interrupted:
                step = _STEP if realtime else max(_STEP, time // _STEPS_TO_DOUBLE_THE_TIME)
                if rule and not (step := rule.step(step, time, host.limits, host.work, shown)):
                    break
                time = host.run_until(min(time + step, end))
                if realtime:
                    sleep(max(began + time / SECOND - monotonic(), 0))
            has_ended = host.has_ended
        finally:
            host.stop()
            simulation.events.unsubscribe(Advancing, follow)

    buses = host.buses
    stimulus, when = buses.stimulus, format_time(time)
    stimulus.is_cut = not has_ended
    said = len(stimulus.notes)
    # The chip goes on, cursor and all, after a host that finishes before `at`.
    runs_on = at is not None and has_ended and not stimulus.has_failed
    is_used = host.explain(time, buses.conclude(max(time, end) if runs_on else time))
    if not is_used:
        stimulus.add_review(Stage.HOST, without_hints)  # they would be about a start-up never sent
        if len(stimulus.notes) == said and not stimulus.has_failed:
            stimulus.notes.append(f"{stimulus.source} did not use the display in {when}.")
        stimulus.has_failed = True
    if not stimulus.has_failed and not stimulus.doubt():
        stimulus.notes += _on_a_blank_display(simulation)
    if interrupted:
        stimulus.notes.append(f"Interrupted at {when} of simulated time.")
    elif at is None and not has_ended:
        reason = rule.reason if rule and rule.reason else "which is as long as a run can be"
        stimulus.notes.append(f"Stopped at {when}, {reason}. It may show more later: try --at.")
    return not interrupted


def _on_a_blank_display(simulation: Simulation) -> list[str]:
    simulation.wait_until_idle()
    if not simulation.screens.codes().isspace():
        return []
    states = [engine.state() for engine in simulation.engines]
    is_on = any(state.display_on for state in states)
    if simulation.screens.news_at is not None:
        how = "blank" if is_on else "switched off"
        return [f"The host leaves the display {how}; --screens lists what it showed earlier."]
    if all(state.ddram.isspace() for state in states):
        note = "The display is blank because no text has reached it, or the host cleared it."
        return [note if is_on else f"{note} It is switched off, too."]
    return []  # a finding says why its text is out of sight
