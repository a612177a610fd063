"""The controller as a peripheral of an SoC."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts

from .controller import Controller
from .core.bus import FUNCTION_SET
from .core.drivers import GLASS_PINS
from .refusal import check_choice, may_refuse

# Word addresses. Below these, each controller has its instruction and data registers.
CONTROL, EVENTS = 4, 5
EIGHT_BITS = 0x10  # DL, in Function set


class WishboneController(wiring.Component):
    """A module's controller, or both of a 40x4's, as a 32-bit Wishbone B4 classic slave.

    module: a size or a part number. It sets the rows and columns, and the usual chip and font.
    settings: `clock_hz`, and any of `Controller`'s `chip`, `font`, `osc_hz`, `wake` (8 only),
        `wake_lines`, `quick_start`, `power_on_seed` and `target`.

    wb_*: the bus. `wb_adr` counts words: 0 is the instruction register and the status, 1 the data
        register, 2 and 3 a second controller's, 4 WAIT, 5 the events, and 0x200 + 0x80 * row +
        column the text.
    irq (out): 1 from a change of the text until software clears bit 0 of the events.
    com, seg, m, cl1, cl2, d (out): as `Controller`'s, with a second one's in the upper halves.
    """

    @may_refuse
    def __init__(self, /, *, module: str | parts.Module = "16x2", **settings: Any) -> None:
        glass = module if isinstance(module, parts.Module) else parts.find_module(str(module))
        check_choice("wake, on a bus of whole bytes,", settings.get("wake"), 8, None)
        usual: dict[str, Any] = {
            "chip": glass.chip,
            "font": glass.font,
            "wake_lines": 1 + glass.two_lines,
        }
        settings = usual | settings
        self._chips = [
            Controller(**settings, bus="sync", text_port=glass, clock_enable=False)
            for _ in range(glass.controllers)
        ]
        self.target = self._chips[0].target
        super().__init__(
            {
                "wb_cyc": In(1),
                "wb_stb": In(1),
                "wb_we": In(1),
                "wb_adr": In(10),
                "wb_sel": In(4, init=0b1111),
                "wb_dat_w": In(32),
                "wb_dat_r": Out(32),
                "wb_ack": Out(1),
                "irq": Out(1),
                **{name: Out(bits * glass.controllers) for name, bits in GLASS_PINS.items()},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        chips, adr = self._chips, self.wb_adr
        waits = Signal(init=1)
        lost = Signal()
        events = Cat(self.irq, lost)

        # An access takes three edges: it starts, it is `accessing`, and it is `ending`.
        accessing = Signal()
        ending = Signal()
        asks = self.wb_cyc & self.wb_stb
        writes = self.wb_we & self.wb_sel[0]
        is_transfer = writes | ~self.wb_we & adr[0]
        to_chip = Cat((adr[1:] == number) & is_transfer for number in range(len(chips)))
        # RS is low between accesses, so DB7 is BF.
        finds_busy = (to_chip & Cat(lcd.db_o[7] for lcd in chips)).any()
        starts = asks & ~accessing & ~ending & ~(waits & finds_busy)

        address = Signal(len(adr))
        value = Signal(8)
        is_write = Signal()
        strobes = Signal(len(chips))
        m.d.sync += [
            accessing.eq(starts),
            ending.eq(accessing),
            strobes.eq(Mux(starts & ~finds_busy, to_chip, 0)),
        ]
        with m.If(starts):
            m.d.sync += [address.eq(adr), value.eq(self.wb_dat_w), is_write.eq(writes)]

        sets_function = ~address[0] & value.matches(FUNCTION_SET)
        for number, lcd in enumerate(chips):
            m.submodules[f"lcd{number or ''}"] = lcd
            m.d.comb += [
                lcd.e.eq(strobes[number]),
                lcd.rs.eq(accessing & address[0]),
                lcd.rw.eq(~is_write),
                lcd.db_i.eq(value | Mux(sets_function, EIGHT_BITS, 0)),
                Cat(lcd.text_column, lcd.text_row).eq(adr),
            ]
        for name in GLASS_PINS:
            m.d.comb += getattr(self, name).eq(Cat(getattr(lcd, name) for lcd in chips))

        with m.If(accessing & is_write & (address == CONTROL)):
            m.d.sync += waits.eq(value[0])
        cleared = Mux(accessing & is_write & (address == EVENTS), value[:2], 0)
        happens = Cat(Cat(lcd.text_changed for lcd in chips).any(), starts & finds_busy)
        m.d.sync += events.eq(events & ~cleared | happens)

        answer = Signal(8)
        answers = Signal()
        m.d.sync += [answer.eq(0), answers.eq(accessing & asks)]
        with m.Switch(address):
            for number, lcd in enumerate(chips):
                with m.Case(2 * number, 2 * number + 1):
                    m.d.sync += answer.eq(lcd.db_o)
            with m.Case(CONTROL):
                m.d.sync += answer.eq(waits)
            with m.Case(EVENTS):
                m.d.sync += answer.eq(events)

        # The text port has had its two clocks by `ending`. Rows 2 and 3 may be a second chip's.
        text = chips[0].text_code
        if len(chips) > 1:
            text = Mux(address[8], chips[1].text_code, text)
        m.d.comb += [
            self.wb_ack.eq(answers & asks),
            self.wb_dat_r.eq(Mux(self.wb_ack, Mux(address[9], text, answer), 0)),
        ]
        return m
