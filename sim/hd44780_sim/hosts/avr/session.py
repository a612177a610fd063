"""One run of some firmware: from power-on to its end, and what the user should know about it."""

import time as wall
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hd44780_sim.checker.rules.module_size import watch_layout
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import Transfer
from hd44780_sim.common.findings import without_hints
from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.common.pins import RW
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import MS, SECOND, format_frequency, format_time
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.simulation import Simulation

from .boards import USUAL_CLOCK_HZ
from .bridge import Bridge
from .early_reads import READ_DELAY, EarlyReads
from .emulator import Job, Kind, emulating
from .ending import STEP, Ending
from .firmware import Firmware
from .inputs import Input, Stimuli, schedule
from .serial_monitor import SerialMonitor, port_name

# The fuses of the Uno, the Nano and the Mega, like a new chip's, hold it in reset for this long.
START = 65 * MS
_USUAL_LENGTH = 5 * SECOND
_LENGTH_IN_REAL_TIME = 60 * SECOND
_AFTER_THE_LAST_INPUT = SECOND
_HASTE = ("busy-write", "busy-read", "enable-width", "enable-cycle", "init-wait", READ_DELAY)


class Setup(NamedTuple):
    """at: when to stop, from power-on. is_clock_a_guess: nothing says what it was built for."""

    attachment: KnownWiring = KnownWiring()
    stimuli: Stimuli = Stimuli()
    clock_hz: int = USUAL_CLOCK_HZ
    is_clock_a_guess: bool = False
    at: int | None = None
    realtime: bool = False


class Session:
    """show: takes each line of serial output."""

    def __init__(
        self,
        simulation: Simulation,
        firmware: Firmware,
        source: str,
        setup: Setup,
        show: Callable[[str], None],
    ) -> None:
        self._simulation, self._firmware, self._setup = simulation, firmware, setup
        self._source = source
        self._inputs = schedule(firmware.board, setup.stimuli)
        self._buses = Buses(simulation, source, setup.attachment, firmware.board.name_of)
        self._buses.stimulus.cites_places = True
        watch_layout(simulation.events, self._buses.stimulus)
        for press in setup.stimuli.presses:
            self._buses.press(press)
        self._monitor = SerialMonitor(show)
        self._early = EarlyReads(simulation, SECOND // setup.clock_hz)
        self._bridge = Bridge(firmware, setup.clock_hz, self._buses, self._monitor, self._early)
        usual = _LENGTH_IN_REAL_TIME if setup.realtime else _USUAL_LENGTH
        length = min(max(usual, self._inputs[-1].time + _AFTER_THE_LAST_INPUT), MAX_TIME)
        self._ending = Ending(length)
        self._end = self._ending.latest if setup.at is None else setup.at
        self._began = 0.0
        self._is_interrupted = False
        self._first_transfer: Transfer | None = None
        simulation.events.subscribe(Transfer, self._note_first_transfer)

    def interrupt(self) -> None:
        """End the run at its next step."""
        self._is_interrupted = True

    def run(self) -> bool:
        """False if the firmware crashed. It is an error if it never touches a display."""
        with emulating(self._job()) as emulator:
            self._began = wall.monotonic()
            ending = self._bridge.run(emulator, self._end, self._goes_on)
        self._monitor.flush()
        # The chip goes on, cursor and all, after firmware that stops before --at.
        end = max(self._bridge.time, self._setup.at or 0) if ending is Kind.HALT else 0
        is_touched = self._buses.conclude(end or self._bridge.time)
        self._buses.stimulus.breaches += self._early.breaches()
        notes = self._buses.stimulus.notes
        notes += [*self._firmware.notes, *self._notes_on_the_processor(ending)]
        if not is_touched:
            raise InputError(" ".join([self._untouched(ending), *notes]))
        notes += self._notes_on_the_driver()
        if self._first_transfer is None and ending in (Kind.TIME, Kind.END):
            # LiquidCrystal_I2C, for one, waits for a second before its start-up.
            notes.append("The module has been sent nothing so far; --at runs it longer.")
            self._buses.stimulus.add_review(Stage.HOST, without_hints)
        if self._setup.at is None and ending in (Kind.TIME, Kind.END) and not self._is_interrupted:
            when = format_time(self._bridge.time)
            notes.append(f"Stopped at {when} of simulated time; --at sets another time.")
        return ending is not Kind.CRASH

    def _job(self) -> Job:
        firmware, clock_hz = self._firmware, self._setup.clock_hz

        def cycles(time: int) -> int:
            return -(-min(time, 2 * MAX_TIME) * clock_hz // SECOND)

        inputs: list[Input] = [each._replace(time=cycles(each.time)) for each in self._inputs]
        return Job(
            mcu=firmware.board.mcu,
            clock_hz=clock_hz,
            flash=firmware.flash.hex(),
            eeprom=firmware.eeprom.hex(),
            functions=firmware.debug.function_words if firmware.debug else [],
            wired=list((self._setup.attachment.wiring or {}).values()),
            inputs=inputs,
            start=cycles(START),
            step=cycles(STEP),
            end=cycles(self._end),
        )

    def _goes_on(self, time: int) -> bool:
        if self._setup.realtime:
            wall.sleep(max(self._began + time / SECOND - wall.monotonic(), 0))
        if self._is_interrupted:
            return False
        if self._setup.at is not None or time < self._ending.watches_from:
            return True
        return not self._ending.has_come(time, self._buses.simulation.rows())

    def _note_first_transfer(self, transfer: Transfer) -> None:
        if self._first_transfer is None:
            self._first_transfer = transfer
            self._simulation.events.unsubscribe(Transfer, self._note_first_transfer)

    def _has_timing_errors(self) -> bool:
        return any(finding.rule in _HASTE for finding in self._simulation.findings())

    def _untouched(self, ending: Kind) -> str:
        when = format_time(self._bridge.time)
        if ending in (Kind.HALT, Kind.CRASH):
            return f"{self._source}: stopped at {when} without having used a display."
        if self._end <= START:
            return f"{self._source}: starts {format_time(START)} after power-on; give a later --at."
        return (
            f"{self._source}: no display was seen in use in its first {when}; --at runs it longer."
        )

    def _notes_on_the_processor(self, ending: Kind) -> Iterator[str]:
        bridge = self._bridge
        if resets := bridge.resets:
            again = f", {len(resets)} times in all" * (len(resets) > 1)
            yield f"The watchdog reset the processor at {format_time(resets[0])}{again}."
        if ending is Kind.CRASH:
            place = f", after {text}" if (text := str(self._buses.place or "")) else ""
            yield (
                f"The firmware crashed at {format_time(bridge.time)}: it jumped to "
                f"{bridge.address:#x}, where there is no program{place}."
            )
        if self._is_interrupted:
            yield f"Interrupted at {format_time(bridge.time)} of simulated time."

    def _notes_on_the_driver(self) -> Iterator[str]:
        board, route = self._firmware.board, self._buses.route
        assert route
        used = {*(route.inputs if route.adapter else route.wiring.values())}
        for port in sorted(self._bridge.serial_ports):
            if taken := [pin for pin in board.serial[port] if board.line(pin) in used]:
                yield (
                    f"{port_name(port)} takes over pin {' and '.join(taken)} from the module. That "
                    "is not simulated; a real display would show rubbish."
                )
        if self._setup.is_clock_a_guess and self._has_timing_errors():
            yield (
                f"The processor was taken to run at {format_frequency(self._setup.clock_hz)}. If "
                "the firmware was built for a slower clock, give that: --clock 8MHz"
            )
        first, wait = self._first_transfer, self._simulation.module.power_on_wait
        if first and not first.kind & RW and first.time - START < wait:
            yield (
                f"The firmware writes to the module {format_time(first.time - START)} after it "
                f"starts, and the chip needs {format_time(wait)} from power-on. That works only "
                f"because the board's fuses hold the processor back for {format_time(START)}."
            )
