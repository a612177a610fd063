"""The whole controller: the blocks of `core`, wired together."""

from fractions import Fraction

from amaranth import DomainRenamer, Elaboratable, EnableInserter, Module, ResetSignal, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_fonts import Font, load_font
from hd44780_parts import Chip, find_chip
from hd44780_parts.chips import TYPICAL_OSC_HZ

from .core import memories
from .core.address_counter import AddressCounter
from .core.bus import BUSES, BusInterface
from .core.busy_timer import BusyTimer
from .core.decoder import InstructionDecoder
from .core.drivers import GLASS_PINS, CommonDriver, SegmentDriver
from .core.fetch import DotFetcher
from .core.oscillator import Oscillator
from .core.pin_filter import ignored_clocks
from .core.ram import TEXT_DOMAIN, DataRegister, cgram_at_power_on
from .core.signatures import BUS_PINS, mode_flags
from .core.text_port import TEXT_PINS, TextPort
from .core.timing_generator import TimingGenerator
from .refusal import check_choice, may_refuse, whole_hertz

__all__ = ["BUSES", "TARGETS", "Controller"]

TARGETS = ("fpga", "asic")


class Controller(wiring.Component):
    """An HD44780 or one of its clones. Runs in ``sync``, whose reset acts as power-on.

    chip: a name such as ``"ks0066u"``; it sets the execution times and the waveform.
    font: a ROM's name, or the path of a font file.
    clock_hz: the frequency of ``sync``, at least twice ``osc_hz``.
    osc_hz: the oscillator that the chip would have; all its times scale with this.
    bus: ``"filtered"`` for real wires: it ignores pulses of up to 20 ns, and needs a clock of
        37.5 MHz or more. ``"async"`` for clean pins at any clock: E is itself a clock.
        ``"sync"`` for a host on our own clock.
    wake: 4 or 8, to come out of reset already set up: that many data lines, `wake_lines` lines of
        text, and the display on. It implies `quick_start`.
    quick_start: be busy after reset only for as long as Clear takes, about 1.5 ms.
    power_on_seed: fills CGRAM with the rubbish that this number stands for, in place of zeros.
    ready_port: add the port `ready`, after the others.
    text_port: a module such as ``"20x4"``, to add the ports `text_*` for its rows and columns.
    clock_enable: add the port `clk_en`. `clock_hz` is then the rate of the enabled edges.
    target: ``"fpga"``, or ``"asic"`` for a design that relies on no initial value. That one
        needs two clocks of reset at power-on, and every reset clears its CGRAM.

    e, rs, rw, db_i (in): the bus. They count as they stood just before E falls.
    db_o, db_oe (out): read data and its enable; combinational.
    com, seg (out): 1 selects the row or lights the dot; bit 0 is COM1 or SEG1.
    m, cl1, cl2, d (out): the drive polarity, and the pins for extension drivers.
    ready (out): 0 from reset until a clock after BF first falls; it can hold a host in reset.
    text_row, text_column (in), text_code (out): the code shown at a place, two clocks later.
    text_changed (out): for one clock, when the text should be read again.
    clk_en (in): 0 pauses all but reset, the text port and the asynchronous bus.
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
        wake: int | None = None,
        wake_lines: int = 2,
        quick_start: bool = False,
        power_on_seed: int | None = None,
        ready_port: bool = False,
        text_port: str | parts.Module | None = None,
        clock_enable: bool = False,
        target: str = "fpga",
    ) -> None:
        self._clock_hz = whole_hertz("clock_hz", clock_hz)
        self._osc_hz = whole_hertz("osc_hz", osc_hz)
        check_choice("bus", bus, *BUSES)
        if bus == "filtered":
            ignored_clocks(self._clock_hz)  # refuses a slow clock now, not at elaboration
        if self._clock_hz < 2 * self._osc_hz:
            raise ValueError(
                f"the clock must be at least twice the oscillator's {self._osc_hz} Hz, "
                f"not {self._clock_hz} Hz"
            )
        check_choice("wake", wake, 4, 8, None)
        check_choice("wake_lines", wake_lines, 1, 2)
        if power_on_seed is not None and (type(power_on_seed) is not int or power_on_seed < 0):
            raise ValueError(f"power_on_seed must be a whole number from 0, not {power_on_seed!r}")
        check_choice("target", target, *TARGETS)
        if target == "asic" and power_on_seed is not None:
            raise ValueError("reset clears an ASIC's CGRAM, so it cannot start with random memory")
        if not isinstance(text_port, str | parts.Module | None):
            raise ValueError(f"text_port must be a module, such as '16x2', not {text_port!r}")
        self._glass = parts.find_module(text_port) if isinstance(text_port, str) else text_port
        self.target = target
        self._bus, self._wake, self._power_on_seed = bus, wake, power_on_seed
        self._mode = mode_flags(two_lines=bool(wake) and wake_lines == 2, display_on=bool(wake))
        self._chip = chip if isinstance(chip, Chip) else find_chip(str(chip))
        if wake or quick_start:
            self._chip = self._chip._replace(power_on_ticks=self._chip.clear_ticks)
        self._font = font if isinstance(font, Font) else load_font(str(font))
        super().__init__(
            {
                **BUS_PINS,
                **{name: Out(bits) for name, bits in GLASS_PINS.items()},
                **({"ready": Out(1)} if ready_port else {}),
                **(TEXT_PINS if self._glass else {}),
                **({"clk_en": In(1, init=1)} if clock_enable else {}),
            }
        )

    def elaborate(self, platform: object) -> Elaboratable:
        m = Module()
        is_asic = self.target == "asic"
        clocks_per_tick = Fraction(self._clock_hz, 2 * self._osc_hz)
        m.submodules.oscillator = oscillator = Oscillator(clocks_per_tick=clocks_per_tick)
        m.submodules.bus = bus = BusInterface(
            bus=self._bus, clock_hz=self._clock_hz, four_bit=self._wake == 4, full_reset=is_asic
        )
        m.submodules.timer = timer = BusyTimer(chip=self._chip, clocks_per_tick=clocks_per_tick)
        m.submodules.decoder = decoder = InstructionDecoder(mode=self._mode)
        m.submodules.address_counter = counter = AddressCounter()
        m.submodules.data_register = data_register = DataRegister()
        font, has_text = self._font, bool(self._glass)
        if is_asic:
            ram, glyphs = memories.for_asic(m, font, timer.awake, text_port=has_text)
        else:
            cgram, data = cgram_at_power_on(self._power_on_seed), data_register.data
            ram, glyphs = memories.for_fpga(m, font, cgram, counter, data, text_port=has_text)
        m.submodules.ram, m.submodules.glyphs = ram, glyphs
        m.submodules.timing = timing = TimingGenerator(waveform=self._chip.waveform)
        m.submodules.fetcher = fetcher = DotFetcher(mode=self._mode, full_reset=is_asic)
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
            decoder.leaves_last_group.eq(counter.leaves_last_group),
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
            ram.read.eq(decoder.read),
            self.db_o.eq(bus.db_o),
            self.db_oe.eq(bus.db_oe),
        ]
        if "ready" in self.signature.members:
            m.d.comb += self.ready.eq(timer.awake)

        # From the RAM to the glass.
        wiring.connect(m, timing.beat, fetcher.beat)
        wiring.connect(m, timing.row, fetcher.row)
        wiring.connect(m, decoder.mode, fetcher.mode)
        m.d.comb += [
            timing.tick.eq(oscillator.tick),
            timing.two_lines.eq(decoder.mode.two_lines),
            timing.tall_font.eq(decoder.mode.tall_font),
            fetcher.shift.eq(counter.shift),
            fetcher.counter.eq(counter.place.cell),
            ram.scan.eq(fetcher.cell),
            glyphs.code.eq(ram.read_data),
            glyphs.row.eq(timing.row.number),
            glyphs.tall.eq(timing.row.tall),
            glyphs.read.eq(fetcher.read),
            fetcher.dots.eq(glyphs.dots),
            fetcher.blank.eq(glyphs.blank),
            segments.dot.eq(fetcher.dot),
            segments.shift.eq(timing.beat.rise),
            segments.latch.eq(timing.latch),
            commons.latch.eq(timing.latch),
            commons.top.eq(timing.latching_top),
            commons.goes_on.eq(timing.row.number[3]),
            self.com.eq(commons.com),
            self.seg.eq(segments.seg),
            self.m.eq(timing.m),
            self.cl1.eq(timing.cl1),
            self.cl2.eq(timing.beat.cl2),
            self.d.eq(segments.d),
        ]

        running = Signal(init=1)
        if self._glass:
            self._add_text_port(m, self._glass, running)
        chip = m
        if "clk_en" in self.signature.members:
            m.d.comb += running.eq(self.clk_en | ResetSignal(allow_reset_less=True))
            chip = EnableInserter(running)(m)
        return DomainRenamer({TEXT_DOMAIN: "sync"})(chip) if self._glass else chip

    def _add_text_port(self, m: Module, glass: parts.Module, running: Signal) -> None:
        blocks = m.submodules
        ram, decoder, counter = blocks.ram, blocks.decoder, blocks.address_counter
        text = TextPort(module=glass)
        m.submodules.text = DomainRenamer(TEXT_DOMAIN)(text)
        stores_code = running & ram.stores & ~counter.place.in_cgram
        m.d.comb += [
            text.text_row.eq(self.text_row),
            text.text_column.eq(self.text_column),
            text.shift.eq(counter.shift),
            text.two_lines.eq(decoder.mode.two_lines),
            text.display_on.eq(decoder.mode.display_on),
            # The RAM is idle in the clock before a write, so it now reads what will be replaced.
            ram.read.eq(decoder.read | blocks.timing.turn),
            text.rewrites.eq(stores_code & (ram.read_data != ram.write_data)),
            ram.text_cell.eq(text.cell),
            text.code.eq(ram.text_code),
            self.text_code.eq(text.text_code),
            self.text_changed.eq(text.text_changed),
        ]
