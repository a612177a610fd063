"""The tap's blocks, wired together."""

from fractions import Fraction

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_fonts import Font, load_font
from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..controller import Controller
from ..core.oscillator import Oscillator
from ..core.pin_filter import ignored_clocks
from ..refusal import check_choice, may_refuse, whole_hertz
from ..video.dot_finder import glass_signature, share_of_glass
from .catcher import StrobeCatcher
from .feeder import Feeder
from .reporter import Reporter
from .serial import BAUD, Transmitter
from .strobe_queue import StrobeQueue

_BITS_IN_A_BEAT = 512  # of the serial port, which makes a beat 4.4 ms


class Tap(wiring.Component):
    """Mirrors a real display from its bus, which it never drives. Runs in ``sync``.

    module: a size or a part number.
    font: a ROM's name or a font file; by default the module's own.
    clock_hz: the frequency of ``sync``. To filter the pins it must be 37.5 MHz or more.
    bus_hz: filter them in the domain ``bus`` instead, which has this frequency.
    osc_hz: the mirror's oscillator, which sets the pace of the scan and of the blink.
    width: 4 or 8 data lines, if that is known. Otherwise it is worked out from the traffic.

    e, rs, rw, db_i (in): straight from the pads. For a 40x4, `e` has a bit for each controller.
    com, seg, cl1, cl2, d (out): as a controller's, for a `Video` or a `PanelDriver` in ``sync``.
    ready (out): it has come out of reset, and follows the bus.
    serial (out): the rows whenever they change, in UTF-8, at 115200 baud.
    """

    @may_refuse
    def __init__(
        self,
        *,
        clock_hz: float,
        module: str | parts.Module = "16x2",
        font: str | Font | None = None,
        bus_hz: float | None = None,
        osc_hz: float = TYPICAL_OSC_HZ,
        width: int | None = None,
    ) -> None:
        self._clock_hz = whole_hertz("clock_hz", clock_hz)
        self._osc_hz = whole_hertz("osc_hz", osc_hz)
        self._bus_domain = "sync" if bus_hz is None else "bus"
        self._bus_hz = self._clock_hz if bus_hz is None else whole_hertz("bus_hz", bus_hz)
        ignored_clocks(self._bus_hz)  # refuses a slow clock now, not at elaboration
        if clock_hz < 2 * osc_hz:
            raise ValueError(
                f"a tap's {self._clock_hz} Hz must be at least twice the oscillator's "
                f"{self._osc_hz} Hz"
            )
        check_choice("width", width, 4, 8, None)
        self._width = width
        self._module = module if isinstance(module, parts.Module) else parts.find_module(module)
        self._font = font if isinstance(font, Font) else load_font(str(font or self._module.font))
        count = self._module.controllers
        super().__init__(
            {
                "e": In(count),
                "rs": In(1),
                "rw": In(1),
                "db_i": In(8),
                **glass_signature(count).members,
                "ready": Out(1),
                "serial": Out(1, init=1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.oscillator = oscillator = Oscillator(
            clocks_per_tick=Fraction(self._clock_hz, 2 * self._osc_hz)
        )
        m.submodules.bit_clock = baud = Oscillator(
            clocks_per_tick=Fraction(round(self._clock_hz / BAUD))
        )
        bits = Signal(range(_BITS_IN_A_BEAT))
        beat = Signal()
        m.d.sync += Cat(bits, beat).eq(bits + baud.tick)

        m.submodules.reporter = reporter = Reporter(module=self._module, font=self._font)
        m.submodules.transmitter = transmitter = Transmitter()
        wiring.connect(m, reporter.text, transmitter.text)
        chains = [self._follow(m, n, oscillator.tick, beat) for n in range(len(self.e))]
        feeders, mirrors = zip(*chains, strict=True)
        first, last = mirrors[0], mirrors[-1]
        m.d.comb += [
            *(mirror.text_row.eq(reporter.row) for mirror in mirrors),
            *(mirror.text_column.eq(reporter.column) for mirror in mirrors),
            reporter.code.eq(Mux(reporter.row[1], last.text_code, first.text_code)),
            reporter.busy.eq(feeders[0].busy | feeders[-1].busy),
            reporter.beat.eq(beat),
            transmitter.baud.eq(baud.tick),
            self.serial.eq(transmitter.line),
            self.ready.eq(first.ready),
        ]
        return m

    def _follow(
        self, m: Module, number: int, tick: Value, beat: Value
    ) -> tuple[Feeder, Controller]:
        """Each E has a chain of its own, since each controller has its own nibble phase."""
        m.submodules[f"catcher{number}"] = catcher = StrobeCatcher(
            domain=self._bus_domain, clock_hz=self._bus_hz
        )
        m.submodules[f"queue{number}"] = queue = StrobeQueue(width=self._width)
        m.submodules[f"feeder{number}"] = feeder = Feeder()
        m.submodules[f"mirror{number}"] = mirror = Controller(
            chip=self._module.chip,
            font=self._font,
            clock_hz=2 * self._osc_hz,
            osc_hz=self._osc_hz,
            bus="sync",
            wake=8,
            wake_lines=2 if self._module.two_lines else 1,
            ready_port=True,
            text_port=self._module,
            clock_enable=True,
        )
        wiring.connect(m, queue.entries, feeder.entries)
        m.d.comb += [
            catcher.e.eq(self.e[number]),
            catcher.pins.eq(Cat(self.db_i, self.rs, self.rw)),
            queue.strobe.eq(catcher.strobe),
            queue.levels.eq(catcher.levels),
            queue.beat.eq(beat),
            feeder.eight_bit.eq(queue.eight_bit),
            feeder.tick.eq(tick),
            feeder.busy.eq(mirror.db_o[7]),
            mirror.clk_en.eq(feeder.step),
            mirror.e.eq(feeder.e),
            Cat(mirror.db_i, mirror.rs, mirror.rw).eq(feeder.levels),
            *(share.eq(pin) for share, pin in share_of_glass(self, number, mirror)),
        ]
        return feeder, mirror
