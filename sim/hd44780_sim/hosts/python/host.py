"""A computer with a module attached: a Raspberry Pi, until the program shows otherwise."""

import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

from hd44780_sim.common.events import Clocked, ProgramFailed
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.units import MS, SECOND, format_time
from hd44780_sim.hosts.buses import Buses
from hd44780_sim.hosts.host import Host, Limits
from hd44780_sim.hosts.known_wiring import WiringOptions
from hd44780_sim.hosts.presses import Press
from hd44780_sim.simulation import Simulation

from .guard import Guard
from .hardware.costs import MICROCONTROLLER
from .hardware.gpio import Gpio
from .hardware.i2c import I2c
from .hardware.inputs import Inputs
from .hardware.io import Io
from .hardware.spi import Spi
from .tasks import this_thread
from .timing.callbacks import Callbacks
from .timing.clock import ELSEWHERE, Clock, Ending
from .tracebacks import story

# Short enough for Ctrl-C to be felt when every clock is recorded.
_RECORDED_STEP = 20 * MS
_GLANCE = 5 * MS
_LIMITS = Limits(quiet=600 * SECOND, longest=3600 * SECOND)
# Every endless program spends these. Three minutes of a countdown on RPLCD take about 80,000.
_MOST_STEPS = 100_000
# A web server, say, waits in real time, so its run cannot be given the usual limits.
_MOST_AWAY = 15 * SECOND

_T = TypeVar("_T")


class PythonHost(Host):
    """exit_hooks: run last first, in the main thread, once the display is disconnected.

    failure: what the program died of.
    is_at_prompt: it waits for somebody at a terminal. The limits count from the last such time.
    """

    def __init__(
        self,
        simulation: Simulation,
        source: str,
        options: WiringOptions,
        presses: Sequence[Press],
        *,
        trust: bool,
    ) -> None:
        self.limits, self._last_prompt = _LIMITS, (0, 0, 0)
        self.clock = clock = Clock()
        self.io = io = Io(simulation, clock, source, options, presses)
        self.guard = Guard(is_trusted=trust)
        self.callbacks = Callbacks(clock)
        self.inputs = Inputs(presses, io.header)
        self.gpio = Gpio(io, self.inputs, self.callbacks)
        self.i2c, self.spi = I2c(io), Spi(io, self.gpio)
        self.exit_hooks: list[tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]] = []
        self.is_micropython = self.is_at_prompt = False
        self.failure: BaseException | None = None
        self._simulation = simulation
        self._states: dict[Callable[[], Any], Any] = {}
        self._failures: list[str] = []
        clock.host, clock.on_error, clock.oversleep = self, self._note_error, io.costs.sleep

    @property
    def buses(self) -> Buses:
        return self.io.buses

    def run_until(self, time: int) -> int:
        clock = self.clock
        if self._simulation.events.handlers(Clocked):
            time = min(time, clock.now + _RECORDED_STEP)
        time = clock.run_until(time)
        if self.io.made:
            self.io.ask(Buses.advance)
        if clock.failure:
            raise clock.failure
        self.has_ended = clock.ending is not None
        if self.is_at_prompt:
            self._last_prompt = clock.now, clock.steps, clock.time_away
        since, steps, away = self._last_prompt
        self.limits = Limits(since + _LIMITS.quiet, since + _LIMITS.longest)
        self.work = max((clock.steps - steps) / _MOST_STEPS, (clock.time_away - away) / _MOST_AWAY)
        return time

    def stop(self) -> None:
        self.clock.disconnect(Ending.STOPPED)
        self.clock.run_until(self.clock.now)

    def explain(self, time: int, is_used: bool) -> bool:
        if self.failure is not None:
            self._failures.append(story("The program", time, self.failure))
        for note in self._failures:
            self._simulation.events.publish(ProgramFailed(note))
        notes = [*self.inputs.notes(self.buses.route), *self._failures, *self.io.remarks]
        notes += self.guard.notes()
        if self.clock.ending is Ending.WAITS_FOR_EVER:
            notes.append(f"From {format_time(time)} the program waits for ever.")
        if notes and not is_used and self.failure is None:  # which is the first thing to know
            notes.insert(0, "The program did not use the display.")
        said = self.buses.stimulus.notes
        said += [note for note in notes if note not in said]
        return is_used

    @property
    def simulation(self) -> Simulation:
        """The one that shows the display now."""
        made = self.io.made
        return (made and self.clock.guarded(lambda: made.simulation)) or self._simulation

    def look(self) -> Simulation:
        """Glance at the display, which takes long enough for the last transfer to show."""
        self.clock.spend(_GLANCE)
        self.io.ask(lambda buses, time: (buses.router.look(growth=0.0), buses.advance(time)))
        return self.simulation

    def remark(self, note: str) -> None:
        """Have the report say this, once."""
        self.io.remarks[note] = None

    def become_board(self, *, is_micropython: bool = True) -> None:
        """Be a microcontroller from now on."""
        self.is_micropython |= is_micropython
        self.io.costs, self.io.header.is_pi = MICROCONTROLLER, False
        self.clock.oversleep = MICROCONTROLLER.sleep
        self.callbacks.are_interrupts = True

    def state(self, make: Callable[[], _T]) -> _T:
        """What a library keeps for the length of a run, made at its first use."""
        if make not in self._states:
            self._states[make] = make()
        return cast(_T, self._states[make])

    def _note_error(self, error: Exception, who: str | None) -> None:
        """Only the first, since a timer's callback may fail at every tick."""
        if not (self._failures or self.clock.ending):
            who = who or f"The thread {quoted(threading.current_thread().name)}"
            self._failures.append(story(who, self.clock.now, error))


def host_if_any() -> PythonHost | None:
    """For what replaces a part of Python. A library may keep it, so it must hold no host itself."""
    task = this_thread.task
    return task.clock.host if task else None


def current_host() -> PythonHost:
    """The one that this thread's program is running on."""
    if host := host_if_any():
        return host
    raise RuntimeError(ELSEWHERE)
