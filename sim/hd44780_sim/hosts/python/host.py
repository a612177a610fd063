"""A computer with a module attached: a Raspberry Pi, until the program shows otherwise."""

import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Clocked, ProgramFailed
from hd44780_sim.common.limits import MAX_HOURS, MAX_TIME, too_long
from hd44780_sim.common.quoting import quoted
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import MS, SECOND, format_time
from hd44780_sim.hosts.presses import Press
from hd44780_sim.simulation import Simulation

from .failures import story
from .hardware.buttons import Buttons
from .hardware.costs import MICROCONTROLLER
from .hardware.gpio import Gpio
from .hardware.i2c import I2c
from .hardware.plug import Plug
from .hardware.spi import Spi
from .patience import Patience
from .timing.callbacks import Callbacks
from .timing.clock import ELSEWHERE, Clock, Ending, current_clock
from .timing.endless import Loop, loop_of

# Short enough for Ctrl-C to be felt, when every clock is recorded and when none is.
_RECORDED_STEP, _STEP = 20 * MS, SECOND

_GLANCE = 5 * MS

_NOTES = {
    Ending.INTERRUPTED: "Interrupted at {} of simulated time.",
    Ending.WAITS_FOR_EVER: "Stopped at {}: from there the program waits for ever.",
    Ending.ENDLESS: "Stopped at {}, in a loop that seems endless; --at names another time.",
}

_T = TypeVar("_T")


class Setup(NamedTuple):
    """How the module is attached, and how the run is timed. `at` counts from power-on."""

    pins: str | None = None
    address: int | None = None
    backpack: str | None = None
    at: int | None = None
    realtime: bool = False
    presses: Sequence[Press] = ()


class Host:
    """stops_endless_loops: False if somebody else will stop them.

    exit_hooks: run last first, in the main thread, once the display is disconnected.
    """

    def __init__(self, simulation: Simulation, source: str, setup: Setup) -> None:
        pins, address, backpack, at, realtime, presses = setup
        if at is not None and at < 0:
            raise InputError("--at counts from power-on, so it cannot be negative")
        if at is not None and at > MAX_TIME:
            raise too_long("--at")
        end = MAX_TIME if at is None else at
        self.clock = clock = Clock(end, wait_for_end=at is not None, realtime=realtime)
        self.plug = plug = Plug(simulation, clock, source, pins, address, backpack, list(presses))
        self.callbacks = Callbacks(clock)
        self._buttons = Buttons(presses, plug.header)
        self.gpio = Gpio(plug, self._buttons, self.callbacks)
        self.i2c, self.spi = I2c(plug), Spi(plug, self.gpio)
        self.stops_endless_loops = at is None and not realtime
        self.exit_hooks: list[tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]] = []
        self.is_micropython = False
        self._at, self._simulation = at, simulation
        self._patience = Patience(plug, self.callbacks, self._buttons.last_release)
        self._states: dict[Callable[[], Any], Any] = {}
        self._thread_failures: list[str] = []
        clock.on_error = self._note_error
        clock.host, clock.follow, clock.oversleep = self, self._follow, plug.costs.sleep
        clock.is_idle = lambda task: loop_of(task) is Loop.IDLE

    @property
    def simulation(self) -> Simulation:
        """The one that shows the display now."""
        return self.plug.made.simulation if self.plug.made else self._simulation

    def look(self) -> Simulation:
        """Glance at the display, which takes long enough for the last transfer to show."""
        self.clock.spend(_GLANCE)
        self.plug.ask(lambda buses, time: (buses.look(), buses.advance(time)))
        return self.simulation

    def remark(self, note: str) -> None:
        """Have the report say this, once."""
        self.plug.remarks[note] = None

    def become_board(self, *, is_micropython: bool = True) -> None:
        """Be a microcontroller from now on."""
        self.is_micropython |= is_micropython
        self.plug.costs, self.plug.header.is_pi = MICROCONTROLLER, False
        self.clock.oversleep = MICROCONTROLLER.sleep
        self.callbacks.are_interrupts = True

    def state(self, make: Callable[[], _T]) -> _T:
        """What a library keeps for the length of a run, made at its first use."""
        if make not in self._states:
            self._states[make] = make()
        return cast(_T, self._states[make])

    def conclude(self, failure: BaseException | None = None) -> None:
        """Bring the module to the time at which the run ended, with notes on how it went."""
        clock, program_failed = self.clock, failure is not None
        if clock.failure:
            raise clock.failure
        # The chip goes on, cursor and all, after a program that finishes before --at.
        runs_on = clock.ending is Ending.FINISHED and not program_failed
        buses = self.plug.buses
        is_touched = buses.conclude(self._at if self._at and runs_on else clock.ended_at)
        notes = buses.stimulus.notes
        if not is_touched:
            buses.stimulus.add_review(
                Stage.HOST, lambda _: []
            )  # they would be about a start-up never sent
        if not (is_touched or notes or program_failed):
            notes.append("The program did not use the display.")
        notes += self._buttons.notes(buses.route)
        failures = self._thread_failures
        if failure is not None:
            failures = [*failures, story("The program", clock.ended_at, failure)]
        for note in failures:
            notes.append(note)
            self._simulation.events.publish(ProgramFailed(note))
        notes += [remark for remark in self.plug.remarks if remark not in notes]
        if clock.ending in _NOTES:
            notes.append(_NOTES[clock.ending].format(format_time(clock.ended_at)))
        elif clock.ending is Ending.TIME_UP and self._at is None:
            notes.append(f"Stopped at the limit of {MAX_HOURS} simulated hours; --at stops sooner.")

    def _note_error(self, error: Exception, who: str | None) -> None:
        """Only the first, since a timer's callback may fail at every tick."""
        if not (self._thread_failures or self.clock.ending):
            who = who or f"The thread {quoted(threading.current_thread().name)}"
            self._thread_failures.append(story(who, self.clock.now, error))

    def _follow(self, time: int) -> int:
        if buses := self.plug.made:
            step = _RECORDED_STEP if buses.simulation.events.handlers(Clocked) else _STEP
            time = min(time, self.clock.now + step)
            buses.advance(time)
        if self.stops_endless_loops:
            self._patience.follow(time, lambda: self.simulation.rows())
        return time


def host_if_any() -> Host | None:
    """For what replaces a part of Python. A library may keep it, so it must hold no host itself."""
    return current_host() if current_clock() else None


def current_host() -> Host:
    """The one that this thread's program is running on."""
    if clock := current_clock():
        return cast(Host, clock.host)
    raise RuntimeError(ELSEWHERE)
