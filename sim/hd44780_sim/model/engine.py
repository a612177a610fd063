"""The whole controller: its packed pins, its front ends and its reset."""

from array import array

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.pins import DB_OE, RS, RST, RW, E

from ..common.engine import ChipState, EngineConfig, Samples
from .bus import BusInterface
from .execution import Execution
from .fetch import Fetcher
from .registers import CGRAM_BYTES, DDRAM_CELLS, SPACE, Registers
from .sampling import Filtered, Synchronous
from .scan import AT_POWER_ON, Scan
from .ticks import TimeBase

_BF = 0x80


def _check(config: EngineConfig) -> None:
    if config.bus not in ("async", "sync", "filtered"):
        raise InputError(f"the bus is 'async', 'sync' or 'filtered', not {config.bus!r}")
    if config.wake not in (None, 4, 8):
        raise InputError(f"the chip can wake with 4 or 8 data lines, not {config.wake!r}")
    if config.wake_lines not in (1, 2):
        raise InputError(f"the chip can wake with 1 or 2 lines of text, not {config.wake_lines!r}")
    seed = config.power_on_seed
    if seed is not None and (type(seed) is not int or seed < 0):
        raise InputError(f"the seed for CGRAM must be a whole number from 0, not {seed!r}")
    if config.osc_hz <= 0:
        raise InputError(f"the oscillator must be above 0 Hz, not {config.osc_hz} Hz")
    if config.clock_hz < 2 * config.osc_hz:
        raise InputError(
            f"the clock must be at least twice the oscillator, {2 * config.osc_hz} Hz, "
            f"not {config.clock_hz} Hz"
        )


def _cgram_at_power_on(seed: int | None) -> bytes:
    if seed is None:
        return bytes(CGRAM_BYTES)
    from hashlib import sha512  # it loads OpenSSL, which most runs can do without

    return sha512(str(seed).encode()).digest()


class ModelEngine:
    """An `Engine` in plain Python. Letting time pass only counts edges."""

    def __init__(self, config: EngineConfig) -> None:
        _check(config)
        self._config = config
        self._sampler: Synchronous | Filtered | None = None
        if config.bus != "async":
            self._sampler = Synchronous() if config.bus == "sync" else Filtered(config.clock_hz)
        self._time = TimeBase(config.clock_hz, config.osc_hz)
        self._pins = 0
        self._start(bytearray([SPACE] * DDRAM_CELLS), _cgram_at_power_on(config.power_on_seed))
        self._was_reset = False

    def _start(self, ddram: bytearray, cgram: bytes) -> None:
        """Enter the power-on state, with these RAMs."""
        config, chip = self._config, self._config.chip
        if config.wake or config.quick_start:
            chip = chip._replace(power_on_ticks=chip.clear_ticks)
        self._edge = 0
        self._interface = BusInterface(eight_bit=config.wake != 4)
        self._registers = Registers(ddram, cgram)
        if config.wake:
            self._registers.display_on = True
            self._registers.two_lines = config.wake_lines == 2
        fetcher = Fetcher(self._registers, config.font.image)
        self._execution = Execution(chip, self._time, self._registers, fetcher.note_change)
        self._awake_after = self._execution.ready_edge
        self._scan = Scan(fetcher, chip.waveform)

    def set_pins(self, pins: int) -> None:
        before, self._pins = self._pins, pins
        if before & ~pins & E and not self._sampler and (self._edge or not self._was_reset):
            self._take_strobe(before)

    def run(self, clocks: int) -> None:
        if clocks < 0:
            raise ValueError(f"time cannot run backwards, by {-clocks} clocks")
        pins, sampler = self._pins, self._sampler
        if clocks and pins & RST:
            while sampler and clocks and not sampler.is_settled(pins):
                sampler.edge(pins)
                clocks -= 1
            self._execution.catch_up(self._edge)
            self._start(self._registers.ddram, self._registers.cgram)
            self._was_reset = True
            return
        while sampler and clocks and not sampler.is_settled(pins):
            if (taken := sampler.edge(pins)) is not None:
                self._take_strobe(taken)
            self._edge += 1
            clocks -= 1
        self._edge += clocks

    def record(self, clocks: int) -> Samples:
        samples = Samples(array("H"), array("Q"))
        while clocks > 0 and self._sampler and not self._sampler.is_settled(self._pins):
            self.run(1)
            samples.bus.append(self.bus())
            samples.scan.append(self.scan())
            clocks -= 1
        bus, scan = self._record_settled(clocks)
        return Samples(samples.bus + bus, samples.scan + scan)

    def _record_settled(self, clocks: int) -> Samples:
        if clocks <= 1 or self._pins & RST:
            self.run(clocks)
            return Samples(array("H", [self.bus()]) * clocks, array("Q", [self.scan()]) * clocks)
        time = self._time
        first, last = self._edge + 1, self._edge + clocks
        bus = array("H")
        while self._edge < last:
            self.run(1)
            word = array("H", [self.bus()])
            steady = min(self._execution.next_change(self._edge), last + 1) - self._edge
            bus += word * steady
            self._edge += steady - 1
        by_tick = self._scan.words(time.ticks_by(first) - 1, time.ticks_by(last) - 1)
        return Samples(bus, time.spread(by_tick, first, clocks))

    def recall(self, clocks: int) -> "array[int]":
        self._execution.catch_up(self._edge)
        time, known = self._time, min(clocks, self._edge)
        since_reset = array("Q")
        if known:
            first = self._edge - known + 1
            by_tick = self._scan.words(time.ticks_by(first) - 1, time.ticks_by(self._edge) - 1)
            since_reset = time.spread(by_tick, first, known)
        return array("Q", [AT_POWER_ON]) * (clocks - known) + since_reset

    def bus(self) -> int:
        self._execution.catch_up(self._edge)
        pins = self._sampler.seen(self._pins) if self._sampler else self._pins
        registers = self._registers
        byte = registers.data if pins & RS else _BF * self.busy() | registers.address()
        return self._interface.present(byte) | (DB_OE if pins & E and pins & RW else 0)

    def scan(self) -> int:
        self._execution.catch_up(self._edge)
        return self._scan.word(self._time.ticks_by(self._edge) - 1)

    def busy(self) -> bool:
        return self._edge < self._execution.ready_edge

    def is_awake(self) -> bool:
        return self._edge > self._awake_after

    def state(self) -> ChipState:
        self._execution.catch_up(self._edge)
        registers = self._registers
        return ChipState(
            bytes(registers.ddram),
            registers.cgram,
            registers.counter,
            registers.in_cgram,
            registers.shift,
            registers.data,
            self._interface.eight_bit,
            self._interface.second_nibble,
            registers.two_lines,
            registers.tall_font,
            registers.display_on,
            registers.cursor_on,
            registers.blink_on,
            registers.increment,
            registers.shift_on_write,
        )

    def _take_strobe(self, pins: int) -> None:
        transfer = self._interface.strobe(pins, self.busy())
        if transfer is not None:
            self._execution.begin(transfer, self._edge)
