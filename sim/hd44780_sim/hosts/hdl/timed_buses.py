"""The buses of a driver, with its ticks turned into the module's time."""

from collections.abc import Callable, Sequence
from functools import cache

from hd44780_sim.checker.rules.module_size import watch_layout
from hd44780_sim.common.events import Transfer
from hd44780_sim.common.findings import Breach, Finding, without_hints
from hd44780_sim.common.pins import RS, RW
from hd44780_sim.common.units import MS, SECOND, US, format_time
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.simulation import Simulation

from .process import Outputs
from .start_up import Start

# The lines have their first levels for this long, so that taking them is no late change.
_LEAST_DELAY = 2 * US
_CHARACTERS_COUNTED = 200
_CHANGES_REPLAYED = 3000  # after the last finding first arose


class TimedBuses(Buses):
    """delay: from the module's power-on to the end of the driver's reset.

    An FPGA takes a while to load, and many drivers count on it. So one that would write too soon
    is started late, and gets a warning in place of a ruined display.
    characters: how many other than blanks it has written, as far as anybody needs to know.
    """

    def __init__(
        self, simulation: Simulation, source: str, known: KnownWiring, start: Start, rate: int
    ) -> None:
        pins = start.port_map.pins
        super().__init__(simulation, source, known, lambda line: str(pins.watched[line]))
        self.router.expect_vectors(pins.vectors())
        watch_layout(simulation.events, self.stimulus)
        self._simulation, self._ticks_a_second = simulation, 2 * rate
        self._given = source, known, start
        self._enables = pins.mask("e", "e2")
        self.delay = _LEAST_DELAY
        wait = simulation.module.power_on_wait
        if start.first_write is not None and self.time_of(start.first_write) - self.delay < wait:
            self.delay = wait
        self.has_written, self.characters = False, 0
        simulation.events.subscribe(Transfer, self._judge_first)
        simulation.events.subscribe(Transfer, self._count_text)

    def time_of(self, tick: int) -> int:
        return self.delay + tick * SECOND // self._ticks_a_second

    def tick_of(self, time: int) -> int:
        """The first at that time or after."""
        return -((self.delay - time) * self._ticks_a_second // SECOND)

    def begin(self, lines: Outputs) -> None:
        """Take the lines as the reset leaves them. If E is high, nobody knows since when."""
        levels, driven, unknown = lines
        self.drive(0, levels & ~self._enables, driven, unknown & ~self._enables)
        if levels & self._enables:
            self.drive(self.delay - _LEAST_DELAY // 2, *lines)

    def replayer(self, changes: Sequence[tuple[int, Outputs]]) -> Callable[[int], list[Finding]]:
        """Gives the findings of the run so far, had its clock had another rate.

        A driver that polls would poll less at a slower rate, but the extra reads do no harm.
        """
        faults = without_hints(self._simulation.findings())
        latest = max((fault.time for fault in faults), default=0) * SECOND
        needed = sum(self.time_of(tick) <= latest for tick, _ in changes) + _CHANGES_REPLAYED

        @cache
        def findings_at(rate: int) -> list[Finding]:
            trial, time = self._simulation.trial(), 0
            buses = TimedBuses(trial, *self._given, rate)
            if route := self.route:
                buses.router.settle(route)
            for _, lines in changes[:1]:
                buses.begin(lines)
            for tick, lines in changes[1:needed]:
                buses.drive(time := buses.time_of(tick), *lines)
            buses.advance(max(time, buses.delay) + 10 * MS)
            return trial.findings()

        return findings_at

    def _count_text(self, transfer: Transfer) -> None:
        self.characters += transfer.kind == RS and transfer.byte not in b"\0 "
        if self.characters >= _CHARACTERS_COUNTED:
            self._simulation.events.unsubscribe(Transfer, self._count_text)

    def _judge_first(self, transfer: Transfer) -> None:
        if transfer.kind & RW:
            return
        self._simulation.events.unsubscribe(Transfer, self._judge_first)
        self.has_written = True
        waited, wait = transfer.time - self.delay, self._simulation.module.power_on_wait
        if waited < wait == self.delay:
            message = (
                f"The first write came {_said(waited, wait)} after the driver started, and "
                f"the module needs {format_time(wait)} after power-on. That works only if the FPGA "
                "takes as long to load, or is reset later; here the module was given that long."
            )
            self.stimulus.breaches.append(Breach("power-on", transfer.time, message))


def _said(waited: int, wait: int) -> str:
    text = format_time(max(waited, 0))
    return f"just under {text}" if text == format_time(wait) else text
