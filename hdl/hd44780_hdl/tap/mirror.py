"""A controller whose characters can be looked up, by their places on the glass."""

from amaranth import Cat, EnableInserter, Fragment, Module, Mux, Signal
from amaranth.lib import data, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_fonts import Font

from ..controller import Controller
from ..core.ram import CGRAM_START, SPACE
from ..video.dot_finder import glass_signature, share_of_glass
from .catcher import LEVELS

LINE_CELLS = 40
# A position is `offset`, plus 40 if it is `far`, which only one-line mode reaches.
POSITION = data.StructLayout({"offset": range(LINE_CELLS), "far": 1, "line": 1})
LOOK_UP_CLOCKS = 3


class _OpenedController(Controller):
    """Its blocks are in `blocks` once it has been elaborated."""

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        self.blocks = m.submodules
        return m


class Mirror(wiring.Component):
    """A controller that is already set up, and a copy of its DDRAM with a read port to spare.

    step, e, levels, busy: to and from a `Feeder`.
    code (out): what `position` shows, once that has stood for `LOOK_UP_CLOCKS`.
    """

    def __init__(self, *, module: parts.Module, font: Font, osc_hz: int) -> None:
        self._module, self._font, self._osc_hz = module, font, osc_hz
        super().__init__(
            {
                "step": In(1),
                "e": In(1),
                "levels": In(LEVELS),
                "busy": Out(1),
                "ready": Out(1),
                "glass": Out(glass_signature(1)),
                "position": In(POSITION),
                "code": Out(8),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        controller = _OpenedController(
            chip=self._module.chip,
            font=self._font,
            clock_hz=2 * self._osc_hz,
            osc_hz=self._osc_hz,
            bus="sync",
            wake=8,
            wake_lines=2 if self._module.two_lines else 1,
            ready_port=True,
        )
        m.submodules.controller = Fragment.get(EnableInserter(self.step)(controller), platform)
        blocks = controller.blocks
        m.d.comb += [
            Cat(controller.db_i, controller.rs, controller.rw).eq(self.levels),
            controller.e.eq(self.e),
            self.busy.eq(blocks.bus.busy),
            self.ready.eq(controller.ready),
            *(ours.eq(pin) for ours, pin in share_of_glass(self.glass, 0, controller)),
        ]

        # The shift is a cell, which is an offset and a line. One line runs on into the other.
        position, mode, shift = self.position, blocks.decoder.mode, blocks.address_counter.shift
        shifted = position.offset + shift[:6]
        wraps = shifted >= LINE_CELLS
        cell = Signal(7)
        m.d.sync += [
            cell[:6].eq(Mux(wraps, shifted - LINE_CELLS, shifted)),
            cell[6].eq(Mux(mode.two_lines, position.line, position.far ^ shift[6] ^ wraps)),
        ]
        shown = mode.display_on & ~Mux(mode.two_lines, position.far, position.line)

        m.submodules.copy = copy = Memory(shape=8, depth=CGRAM_START, init=[SPACE] * CGRAM_START)
        write_port, read_port, ram = copy.write_port(), copy.read_port(), blocks.ram
        m.d.comb += [
            write_port.addr.eq(ram.counter.cell),
            write_port.data.eq(ram.write_data),
            write_port.en.eq(self.step & ram.write & ~ram.counter.in_cgram),
            read_port.addr.eq(cell),
            read_port.en.eq(~write_port.en),  # never for two clocks running
            self.code.eq(Mux(shown, read_port.data, SPACE)),
        ]
        return m
