"""The whole controller: the blocks of `core`, wired together."""

from fractions import Fraction

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from hd44780_fonts import Font, load_font
from hd44780_parts import Chip, find_chip
from hd44780_parts.chips import TYPICAL_OSC_HZ

from .core.address_counter import AddressCounter
from .core.bus import BusInterface
from .core.busy_timer import BusyTimer
from .core.decoder import InstructionDecoder
from .core.drivers import COMMONS, SEGMENTS, CommonDriver, SegmentDriver
from .core.fetch import DotFetcher
from .core.oscillator import Oscillator
from .core.ram import DataRegister, DisplayRam
from .core.signatures import BUS_PINS
from .core.timing_generator import TimingGenerator
from .refusal import may_refuse

BUSES = ("async", "sync")


def _whole_hertz(name: str, value: object) -> int:
    if not isinstance(value, int | float) or not 1 <= value < float("inf"):
        raise ValueError(f"{name} must be a frequency of 1 Hz or more, not {value!r}")
    return round(value)


class Controller(wiring.Component):
    """An HD44780 or one of its clones. Runs in ``sync``, whose reset acts as power-on.

    chip: a name such as ``"ks0066u"``; it sets the execution times and the waveform.
    font: a ROM's name, or the path of a font file.
    clock_hz: the frequency of ``sync``, at least twice ``osc_hz``.
    osc_hz: the oscillator that the chip would have; all its times scale with this.
    bus: ``"async"`` for pins, where E is a clock; ``"sync"`` for a host on our own clock.

    e, rs, rw, db_i (in): the bus. They count as they stood just before E falls.
    db_o, db_oe (out): read data and its enable; combinational.
    com, seg (out): 1 selects the row or lights the dot; bit 0 is COM1 or SEG1.
    m, cl1, cl2, d (out): the drive polarity, and the pins for extension drivers.
    """

    @may_refuse
    def __init__(
        self,
        *,
        clock_hz: float,
        chip: str | Chip = "hd44780u",
        font: str | Font = "japanese",
        osc_hz: float = TYPICAL_OSC_HZ,
        bus: str = "async",
    ) -> None:
        self._clock_hz = _whole_hertz("clock_hz", clock_hz)
        self._osc_hz = _whole_hertz("osc_hz", osc_hz)
        if self._clock_hz < 2 * self._osc_hz:
            raise ValueError(
                f"the clock must be at least twice the oscillator's {self._osc_hz} Hz, "
                f"not {self._clock_hz} Hz"
            )
        if bus not in BUSES:
            raise ValueError(f"bus must be 'async' or 'sync', not {bus!r}")
        self._bus = bus
        self._chip = chip if isinstance(chip, Chip) else find_chip(str(chip))
        self._font = font if isinstance(font, Font) else load_font(str(font))
        super().__init__(
            {
                **BUS_PINS,
                "com": Out(COMMONS),
                "seg": Out(SEGMENTS),
                "m": Out(1),
                "cl1": Out(1),
                "cl2": Out(1),
                "d": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        clocks_per_tick = Fraction(self._clock_hz, 2 * self._osc_hz)
        m.submodules.oscillator = oscillator = Oscillator(clocks_per_tick=clocks_per_tick)
        m.submodules.bus = bus = BusInterface(synchronous=self._bus == "sync")
        m.submodules.timer = timer = BusyTimer(chip=self._chip, clocks_per_tick=clocks_per_tick)
        m.submodules.decoder = decoder = InstructionDecoder()
        m.submodules.address_counter = counter = AddressCounter()
        m.submodules.data_register = data_register = DataRegister()
        m.submodules.ram = ram = DisplayRam()
        m.submodules.timing = timing = TimingGenerator(waveform=self._chip.waveform)
        m.submodules.fetcher = fetcher = DotFetcher(font=self._font)
        m.submodules.segments = segments = SegmentDriver()
        m.submodules.commons = commons = CommonDriver()

        # From the host to the RAM and back.
        wiring.connect(m, bus.transfer, decoder.transfer)
        wiring.connect(m, decoder.move, counter.move)
        wiring.connect(m, counter.place, ram.counter)
        m.d.comb += [
            bus.e.eq(self.e),
            bus.rs.eq(self.rs),
            bus.rw.eq(self.rw),
            bus.db_i.eq(self.db_i),
            bus.address.eq(counter.address),
            bus.data.eq(data_register.data),
            bus.finish.eq(timer.finish),
            timer.tick.eq(oscillator.tick),
            timer.pending.eq(bus.pending),
            timer.is_data.eq(bus.transfer.rs),
            timer.is_slow.eq(decoder.is_slow),
            decoder.request.eq(bus.request),
            decoder.turn.eq(timing.turn),
            decoder.at_last_cell.eq(counter.at_last_cell),
            decoder.in_cgram.eq(counter.place.in_cgram),
            counter.byte.eq(bus.transfer.byte),
            counter.two_lines.eq(decoder.mode.two_lines),
            data_register.take_byte.eq(decoder.take_byte),
            data_register.take_space.eq(decoder.take_space),
            data_register.take_ram.eq(decoder.take_ram),
            data_register.byte.eq(bus.transfer.byte),
            data_register.ram_data.eq(ram.read_data),
            ram.write.eq(decoder.write),
            ram.write_data.eq(data_register.data),
            self.db_o.eq(bus.db_o),
            self.db_oe.eq(bus.db_oe),
        ]

        # From the RAM to the glass.
        wiring.connect(m, timing.beat, fetcher.beat)
        wiring.connect(m, timing.row, fetcher.row)
        wiring.connect(m, decoder.mode, fetcher.mode)
        wiring.connect(m, fetcher.place, ram.scan)
        m.d.comb += [
            timing.tick.eq(oscillator.tick),
            timing.two_lines.eq(decoder.mode.two_lines),
            timing.tall_font.eq(decoder.mode.tall_font),
            fetcher.shift.eq(counter.shift),
            fetcher.counter.eq(counter.place.cell),
            fetcher.ram_data.eq(ram.read_data),
            ram.scanning.eq(fetcher.scanning),
            ram.hold.eq(fetcher.hold),
            segments.dot.eq(fetcher.dot),
            segments.shift.eq(timing.beat.rise),
            segments.latch.eq(timing.latch),
            commons.latch.eq(timing.latch),
            commons.top.eq(timing.latching_top),
            self.com.eq(commons.com),
            self.seg.eq(segments.seg),
            self.m.eq(timing.m),
            self.cl1.eq(timing.cl1),
            self.cl2.eq(timing.beat.cl2),
            self.d.eq(segments.d),
        ]
        return m
