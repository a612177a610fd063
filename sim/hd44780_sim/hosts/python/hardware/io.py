"""The host's end of the buses, at the clock's time: what its pins, I²C and SPI share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from hd44780_sim.adapters.wires import NEEDED
from hd44780_sim.checker.library_timing import excuse_libraries
from hd44780_sim.checker.rules.interleaved_threads import instead_of_its_effects
from hd44780_sim.checker.rules.module_size import instead_of_off_glass
from hd44780_sim.checker.rules.programs import ProgramOutput
from hd44780_sim.common.events import Transfer
from hd44780_sim.common.findings import Finding
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import SECOND
from hd44780_sim.hosts.buses import Buses
from hd44780_sim.hosts.known_wiring import WiringOptions
from hd44780_sim.hosts.presses import Press
from hd44780_sim.hosts.routing.notes import on_second_enable
from hd44780_sim.simulation import Simulation

from ..tasks import this_thread
from ..timing.clock import Clock
from ..tracebacks import Place, calling_library
from .costs import LINUX
from .header import USUAL_WIRING, Header
from .pin_names import named_wiring

_T = TypeVar("_T")


class Io:
    """used_at: when the host last changed a line or sent a byte.

    remarks: notes for the report, in order and each once.
    sources: of the program's own files, whose strings may tell two wirings apart.
    """

    def __init__(
        self,
        simulation: Simulation,
        clock: Clock,
        source: str,
        options: WiringOptions,
        presses: Sequence[Press],
    ) -> None:
        self._has_names = bool(options.check(simulation.module))
        self.clock, self.header, self.costs = clock, Header(), LINUX
        self.used_at = 0
        self.wiring: dict[str, int] = {}
        self._simulation, self._source, self._presses = simulation, source, presses
        self._options = options
        self._wants_places = bool(simulation.events.handlers(Transfer))  # a log or a page
        self._callers: list[tuple[int, str | None]] = [(0, None)]  # which library, from when
        self.remarks: dict[str, None] = {}
        self.sources: list[bytes] = []
        self.made: Buses | None = None

    @property
    def buses(self) -> Buses:
        """Made at its first use, since the numbers in `--pins` count as the program's do."""
        if self.made is None:
            known = self._options.resolve(self._simulation.module, self.header.line, [USUAL_WIRING])
            self.wiring = known.wiring or {}
            self.made = Buses(self._simulation, self._source, known, self.header.name)
            self.made.router.expect_text(b"\0".join(self.sources))
            libraries = partial(excuse_libraries, self._library_behind)
            for review in (instead_of_its_effects, instead_of_off_glass, libraries):
                self.made.stimulus.add_review(Stage.HOST, review)
            for press in self._presses:
                self.made.press(press)
        return self.made

    def look_for_names(self, outputs: set[int]) -> None:
        """Tell the buses, if the calling code says which of these lines is which."""
        if self._has_names or len(outputs) < len(NEEDED):
            return
        if wiring := named_wiring(self.header, outputs):
            self._has_names = True
            if self._simulation.module.controllers == 1:
                said = on_second_enable(wiring.pop("e2", None), self.header.name)
                self.remarks |= dict.fromkeys(said)
            self.ask(lambda buses, _: buses.router.suggest(wiring))

    def send(self, action: Callable[..., _T], *arguments: Any) -> _T | None:
        """Call a method of `Buses` that may change the module's pins, with the time now."""
        self.used_at = now = self.clock.now
        if (task := this_thread.task) and not self.clock.ending:
            output = ProgramOutput(now, (task.number, task.thread.name), task.slack)
            self._simulation.events.publish(output)
            if (library := calling_library()) != self._callers[-1][1]:
                self._callers.append((now, library))
            if self._wants_places:
                self.clock.guarded(lambda: setattr(self.buses, "place", Place.here()))
        return self.ask(action, *arguments)

    def ask(self, action: Callable[..., _T], *arguments: Any) -> _T | None:
        """Call any method of `Buses` with the time now. None if the run is over."""
        return self.clock.guarded(lambda: action(self.buses, self.clock.now, *arguments))

    def _library_behind(self, finding: Finding) -> str | None:
        return next(name for since, name in self._callers[::-1] if since / SECOND <= finding.time)
