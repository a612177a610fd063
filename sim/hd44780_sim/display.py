"""The Python interface: a module to drive by whole transfers, by its pins, or from a program."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from hd44780_parts.chips import TYPICAL_OSC_HZ

from .common.limits import MAX_HOURS, MAX_TIME
from .common.pins import DB, DRIVEN_SHIFT, E2, RS, RW, Change, E
from .common.quoting import with_article
from .common.units import SECOND
from .simulation.bus_host import BusHost
from .simulation.readout import Readout, new_simulation
from .simulation.report import Finding, Report

if TYPE_CHECKING:
    from .hosts.buses import Buses
    from .hosts.host import Host
    from .hosts.presses import Press
    from .hosts.python.host import PythonHost

__all__ = ["Display", "Finding"]


def _picoseconds(seconds: float) -> int:
    if not 0 <= seconds * SECOND <= MAX_TIME:
        raise ValueError(f"a time must be from 0 seconds to {MAX_HOURS} hours, not {seconds!r}")
    return round(seconds * SECOND)


def _byte(value: int) -> int:
    if value not in range(256):
        raise ValueError(f"{value!r} is not a byte")
    return int(value)


def _line(name: str) -> int:
    if not (name.isdecimal() and len(name) <= 3):
        raise ValueError(f"{name!r}, which is not the number of a line")
    return int(name)


def _several(texts: Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _presses(texts: Iterable[str]) -> list["Press"]:
    from .hosts.presses import parse_press

    return [parse_press(text) for text in _several(texts)]


class Display(Readout):
    """A module that was powered 100 ms ago. Times are simulated seconds.

    module, chip, font, supply, osc_hz, engine, random_memory: as the command's options.
    bus: the data lines that are wired, 8 or 4. With 4, DB3-0 are open.

    Transfers keep to the module's timing. After each the host idles as a script does, 100 µs or
    4.1 ms after Clear and Home, unless `then` says how long. `controller` is 1 or 2 on a 40x4.
    """

    def __init__(
        self,
        module: str = "16x2",
        *,
        bus: int = 8,
        chip: str | None = None,
        font: str | os.PathLike[str] | None = None,
        supply: int | None = None,
        osc_hz: int = TYPICAL_OSC_HZ,
        engine: str = "model",
        random_memory: int | None = None,
    ) -> None:
        if bus not in (4, 8):
            raise ValueError(f"bus must be 4 or 8, not {bus!r}")
        self._open_lines = 0x0F if bus == 4 else 0
        wired = DB & ~self._open_lines | RS | RW | E | E2
        self._simulation = new_simulation(
            module, chip, font, supply, osc_hz, engine, wired, random_memory
        )
        self._host = BusHost(self._simulation.module, bus)
        self._is_new = True
        self._attached: PythonHost | None = None

    def run(
        self,
        program: str | os.PathLike[str],
        *arguments: str,
        at: float | None = None,
        pins: str | None = None,
        address: int | None = None,
        backpack: str | None = None,
        press: Iterable[str] = (),
        device: Iterable[str] = (),
        trust: bool = False,
    ) -> None:
        """Run a Python program as `hd44780 run` does. What it raises is raised here."""
        from .hosts.known_wiring import WiringOptions
        from .hosts.python.program import Program

        argv, presses = [os.fspath(program), *arguments], _presses(press)
        options = WiringOptions(pins, address, backpack, _several(device))
        host = Program(self._simulation, argv, options, presses, trust=trust)
        self._run(host, at, max((press.end for press in presses), default=0))
        if host.failure is not None:
            raise host.failure

    def run_host(
        self,
        make_host: Callable[["Buses"], "Host"],
        *,
        at: float | None = None,
        pins: str | None = None,
        address: int | None = None,
        backpack: str | None = None,
        device: Iterable[str] = (),
    ) -> None:
        """Run a `Host` of your own, which is made from its buses. Its lines go by number."""
        from .hosts.buses import Buses
        from .hosts.known_wiring import WiringOptions

        options = WiringOptions(pins, address, backpack, _several(device))
        known = options.resolve(self._simulation.module, _line)
        self._run(make_host(Buses(self._simulation, "The host", known)), at)

    @contextmanager
    def attached(
        self,
        *,
        pins: str | None = None,
        address: int | None = None,
        backpack: str | None = None,
        press: Iterable[str] = (),
        device: Iterable[str] = (),
    ) -> Iterator["Display"]:
        """In this block the hardware libraries lead to the display, and time is simulated."""
        from .hosts.known_wiring import WiringOptions
        from .hosts.python.attached import attached
        from .hosts.python.host import PythonHost

        real, options = self._simulation, WiringOptions(pins, address, backpack, _several(device))
        host = PythonHost(real, "the block", options, _presses(press), trust=True)
        self._begin_program()
        self._attached = host
        try:
            with attached(host):
                yield self
        finally:
            self._attached, self._simulation = None, real
            self._host.time = real.time

    def init(self) -> None:
        """Hitachi's initialisation by instruction. It ends cleared, with the display on."""
        self._catch_up()
        self._play(self._host.init())

    def command(self, *codes: int, then: float | None = None, controller: int = 1) -> None:
        """Write instructions."""
        self._write(0, codes, then, controller)

    def write(
        self, data: str | Iterable[int], *, then: float | None = None, controller: int = 1
    ) -> None:
        """Write data: bytes as they are, and text as the font's codes for it."""
        codes = self._simulation.font.encode(data) if isinstance(data, str) else data
        self._write(1, codes, then, controller)

    def read_status(self, *, controller: int = 1) -> int:
        """The busy flag, in bit 7, and the address counter."""
        return self._read(0, controller)

    def read_data(self, *, controller: int = 1) -> int:
        """One byte of RAM."""
        return self._read(1, controller)

    def set_pins(
        self,
        *,
        rs: int | None = None,
        rw: int | None = None,
        e: int | None = None,
        e2: int | None = None,
        db: int | None = None,
        then: float = 2e-6,
    ) -> None:
        """Change these pins together, then wait. `db` is DB7-0, driven only while `rw` is low."""
        wait = _picoseconds(then)
        if e2 is not None:
            self._enable(2)
        self._catch_up()
        pins = self._simulation.pins & ~(DB << DRIVEN_SHIFT)
        for mask, level in ((RS, rs), (RW, rw), (E, e), (E2, e2)):
            if level is not None:
                pins = pins | mask if level else pins & ~mask
        if db is not None:
            pins = pins & ~DB | _byte(db) | self._open_lines
        if not pins & RW:
            pins |= (DB & ~self._open_lines) << DRIVEN_SHIFT
        self._play([(self._host.time, pins)])
        self._host.time += wait

    def read_pins(self) -> int:
        """DB7-0 as the module drives them now; all 1, from its pull-ups, when it does not."""
        self._catch_up()
        answer = self._simulation.read_bus()
        return DB if answer is None else answer | self._open_lines

    def sleep(self, seconds: float) -> None:
        """Let time pass."""
        if self._attached:
            self._attached.clock.spend(_picoseconds(seconds))
        self._host.time = max(self._host.time, self._simulation.time) + _picoseconds(seconds)
        self._catch_up()

    def _begin_program(self) -> None:
        if not self._is_new:
            raise ValueError("a program starts from power-on, so it needs a new Display")
        self._is_new = False

    def _run(self, host: "Host", at: float | None, not_before: int = 0) -> None:
        from .hosts.host import run_host

        end = None if at is None else _picoseconds(at)
        self._begin_program()
        if not run_host(host, self._simulation, at=end, not_before=not_before):
            raise KeyboardInterrupt
        self._host.time = self._simulation.time

    def _catch_up(self) -> None:
        if self._attached:
            self._simulation = self._attached.look()
            return
        host, simulation = self._host, self._simulation
        if self._is_new:
            self._is_new = False
            self._play(host.begin())
        host.time = max(host.time, simulation.time)
        host.pins = simulation.pins
        simulation.advance(host.time)

    def _finish(self) -> Report:
        report = super()._finish()
        if self._attached:
            self._attached.clock.wait_until(self._simulation.time)
        return report

    def _play(self, changes: Iterable[Change]) -> None:
        if self._attached:
            raise ValueError("an attached Display is driven only through the libraries")
        for change in changes:
            self._simulation.apply(*change)

    def _enable(self, controller: int) -> int:
        module = self._simulation.module
        if controller not in range(1, module.controllers + 1):
            raise ValueError(f"{with_article(module.name)} has no controller {controller!r}")
        return E if controller == 1 else E2

    def _write(self, rs: int, values: Iterable[int], then: float | None, controller: int) -> None:
        codes, idle = list(map(_byte, values)), None if then is None else _picoseconds(then)
        self._host.enable = self._enable(controller)
        self._catch_up()
        for count, code in enumerate(codes, 1):
            self._play(self._host.write(rs, code, idle if count == len(codes) else None))

    def _read(self, rs: int, controller: int) -> int:
        self._host.enable = self._enable(controller)
        self._catch_up()
        answers = []
        for time, pins in self._host.read(rs):
            self._simulation.advance(time)
            if self._simulation.pins & ~pins & self._host.enable:
                answers.append(self._simulation.read_bus() or 0)
            self._play([(time, pins)])
        return answers[-2] & 0xF0 | answers[-1] >> 4 if self._open_lines else answers[-1]
