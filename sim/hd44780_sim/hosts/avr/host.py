"""Firmware on its board, as a host."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from copy import deepcopy
from functools import cached_property, partial
from pathlib import Path

from hd44780_sim.adapters.route import Route
from hd44780_sim.checker.library_timing import excuse_libraries
from hd44780_sim.checker.rules.module_size import watch_layout
from hd44780_sim.common.events import Transfer
from hd44780_sim.common.findings import Doubt, Finding, without_hints
from hd44780_sim.common.limits import MAX_TIME
from hd44780_sim.common.pins import RW
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import MS, SECOND, format_frequency, format_time
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.hosts.host import Host
from hd44780_sim.simulation import Simulation

from .dispatcher import Dispatcher, Remark
from .early_reads import READ_DELAY
from .emulator import Job, Kind, emulating
from .firmware import Firmware
from .inputs import Stimuli, resting, schedule
from .places import never_left
from .serial_monitor import SerialMonitor
from .troubles import Troubles

# The fuses of the Uno, the Nano and the Mega, like a new chip's, hold it in reset for this long.
START = 65 * MS
_STEP, _SHORT_STAY, _LONG_STAY = 10 * MS, 500 * MS, 1500 * MS
_HASTE = ("busy-write", "busy-read", "enable-width", "enable-cycle", "init-wait", READ_DELAY)


class AvrHost(Host):
    """show: takes each line of serial output. last_input: when that comes.

    at: when the run will end, if the user has said.
    """

    buses: Buses

    def __init__(
        self,
        simulation: Simulation,
        firmware: Firmware,
        source: str,
        known: KnownWiring,
        stimuli: Stimuli,
        show: Callable[[str], None],
        at: int | None,
    ) -> None:
        self._simulation, self._firmware = simulation, firmware
        self._known_at_power_on = deepcopy(known)  # its devices have state
        board, inputs = firmware.board, schedule(firmware.board, stimuli)
        self.last_input = max((each.time for each in inputs), default=0)
        self._likely_end = self.last_input + self.limits.longest if at is None else at
        self.buses = buses = Buses(simulation, source, known, board.name_of)
        buses.stimulus.cites_places = True
        watch_layout(simulation.events, buses.stimulus)
        self._give_evidence(buses)
        for press in stimuli.presses:
            buses.press(press)
        self._monitor = SerialMonitor(show)
        self._troubles = Troubles(board, inputs)
        self._first_transfer: Transfer | None = None
        simulation.events.subscribe(Transfer, self._note_first_transfer)
        clock_hz, chip = firmware.clock_hz or board.clock_hz, simulation.module.chip

        def cycles(time: int) -> int:
            return -(-min(time, 2 * MAX_TIME) * clock_hz // SECOND)

        self._job = Job(
            mcu=board.mcu,
            clock_hz=clock_hz,
            flash=firmware.flash.hex(),
            eeprom=firmware.eeprom.hex(),
            functions=firmware.debug.function_words if firmware.debug else [],
            wired=[*(known.wiring or {}).values(), *(sensor.line for sensor in buses.sensors)],
            spi=board.lines(board.spi),
            i2c=board.lines(board.i2c),
            serial=[board.lines(pins) for pins in board.serial],
            module_hz=simulation.clock_hz,
            data_clocks=chip.data_ticks,
            instruction_clocks=chip.instruction_ticks,
            inputs=[each._replace(time=cycles(each.time)) for each in [*resting(board), *inputs]],
            start=cycles(START),
            step=cycles(_STEP),
            end=cycles(2 * MAX_TIME),
        )
        self._running = ExitStack()
        emulator = self._running.enter_context(emulating(self._job))
        self._dispatcher = Dispatcher(emulator, self._job, firmware.debug, buses, self._take)

    def files(self) -> Iterable[Path]:
        return self._firmware.files

    def run_until(self, time: int) -> int:
        time = self._dispatcher.run_until(time)
        self.has_ended = self._dispatcher.has_ended
        return time

    def stop(self) -> None:
        self._running.close()
        self._monitor.flush()

    def explain(self, time: int, is_used: bool) -> bool:
        buses, stimulus, notes = self.buses, self.buses.stimulus, self.buses.stimulus.notes
        stimulus.breaches += self._dispatcher.early_reads.breaches()
        stimulus.add_review(Stage.HOST, partial(excuse_libraries, self._library_behind))
        if self._first_transfer is None:
            stimulus.add_review(Stage.HOST, without_hints)
        if not is_used and time <= START:
            notes.append(f"It starts {format_time(START)} after power-on; give a later --at.")
        elif not is_used:
            notes.append(f"{stimulus.source} did not use the display in {format_time(time)}.")
        elif self._first_transfer is None and not self.has_ended:
            # LiquidCrystal_I2C, for one, waits for a second before its start-up.
            notes.append("The module has been sent nothing so far; --at runs it longer.")
        notes += self._firmware.notes
        route = buses.route if is_used else None
        self._troubles.report(stimulus, route, self._dispatcher.driven)
        answered = buses.sense(self._simulation.time)[0] if is_used else 0
        is_blank = self._simulation.screens.codes().isspace()
        notes += self._troubles.unfed_inputs(route, answered, is_blank=is_blank)
        if not (self.has_ended or stimulus.breaches):
            notes += self._where_it_stays(is_blank)
        self._note_assumptions()
        return is_used or bool(stimulus.breaches)

    def _where_it_stays(self, is_blank: bool) -> list[str]:
        """Whatever keeps it from the display, the loop that it cannot leave is a lead."""
        used_at = self._simulation.last_transfer_at
        trail = [(time, at) for time, at in self._dispatcher.trail if at and time > used_at]
        # A clock that is drawn once a second is not stuck.
        least = min(max(self._dispatcher.time // 3, _SHORT_STAY), _LONG_STAY)
        if not trail or trail[-1][0] - trail[0][0] < least:
            return []
        where = never_left([place for _, place in trail], even_main=is_blank)
        since = f"has sent nothing since {format_time(used_at)}, and " * bool(used_at)
        return [f"The firmware {since}spends its time in {where}."] * bool(where)

    def _library_behind(self, finding: Finding) -> str | None:
        if self._firmware.is_sketch and not self._firmware.debug:
            return "sketch or its"  # there are no places, and nearly every sketch uses a library
        places = filter(None, self._dispatcher.places)
        return next((each.library() for each in places if each.is_cited_in(finding.message)), None)

    def _give_evidence(self, buses: Buses) -> None:
        buses.router.expect_text(self._firmware.flash.rstrip(b"\xff"))
        if not self._firmware.is_sketch:  # whose pins' numbers hide the ports
            ports = range(len(self._firmware.board.ports))
            buses.router.expect_vectors(range(8 * port, 8 * port + 8) for port in ports)
        if self._firmware.wiring:
            buses.router.suggest(self._firmware.wiring)

    def _take(self, remark: Remark) -> None:
        if remark.kind is Kind.SERIAL_BYTE:
            self._monitor.take(remark.a, remark.b)
            return
        self._troubles.take(remark)
        if remark.kind in (Kind.TAKEN, Kind.SENSE) and not self.buses.is_settled:
            route, doubt = self._trial
            wiring = route.wiring if route and not route.adapter else {}
            # While it drives all of the module's lines, it is reading something else.
            is_other = wiring and all(self._dispatcher.driven >> n & 1 for n in wiring.values())
            polls = "rw" in wiring or (is_other and remark.kind is Kind.SENSE)
            if route and (polls or self._troubles.taken_pin(route)):
                self.buses.router.settle(route)
                self.buses.stimulus.doubt = doubt

    @cached_property
    def _trial(self) -> tuple[Route | None, Callable[[], Doubt | None]]:
        """The wiring, from a run ahead. Firmware does the same each time, so it can have two.

        That gives true answers from the first read on. No unit takes a pin in it, which would
        hide the wiring.
        """
        job = self._job._replace(takes_pins=False, functions=[])
        buses = Buses(
            self._simulation.trial(), "", self._known_at_power_on, self._firmware.board.name_of
        )
        self._give_evidence(buses)
        with emulating(job) as emulator:
            trial = Dispatcher(emulator, job, None, buses, lambda _: None)
            while not (buses.is_settled or trial.has_ended or trial.time >= self._likely_end):
                trial.run_until(self._likely_end)
        return buses.route if buses.conclude(trial.time) else None, buses.stimulus.doubt

    def _note_first_transfer(self, transfer: Transfer) -> None:
        self._first_transfer = self._first_transfer or transfer
        self._simulation.events.unsubscribe(Transfer, self._note_first_transfer)

    def _note_assumptions(self) -> None:
        firmware, notes = self._firmware, self.buses.stimulus.notes
        is_hasty = any(finding.rule in _HASTE for finding in self._simulation.findings())
        if not firmware.clock_hz and (is_hasty or not firmware.board.fqbn):
            notes.append(
                f"The processor was taken to run at {format_frequency(self._job.clock_hz)}. If "
                "the firmware was built for another clock, give that: --clock 8MHz"
            )
        first, wait = self._first_transfer, self._simulation.module.power_on_wait
        # Every Arduino board has those fuses, and a boot loader too.
        if first and not first.kind & RW and first.time - START < wait and not firmware.is_sketch:
            notes.append(
                f"The firmware writes to the module {format_time(first.time - START)} after it "
                f"starts, and the chip needs {format_time(wait)} from power-on. That works only "
                f"while the fuses hold the processor back for {format_time(START)}."
            )
