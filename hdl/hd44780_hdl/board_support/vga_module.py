"""A whole module with a monitor for its glass."""

from amaranth import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_fonts import Font
from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..controller import Controller
from ..refusal import may_refuse
from ..video.picture import Video
from ..video.vga import VgaGenerator


def bus_signature(controllers: int) -> wiring.Signature:
    """A module's bus as the host sees it, with an E for each controller."""
    return wiring.Signature(
        {
            "e": Out(controllers),
            "rs": Out(1),
            "rw": Out(1),
            "db_i": Out(8),
            "db_o": In(8),
            "db_oe": In(1),
        }
    )


class VgaModule(wiring.Component):
    """The bus in and VGA out. Runs in ``sync``, the pixel clock."""

    @may_refuse
    def __init__(
        self,
        *,
        module: parts.Module,
        font: Font,
        clock_hz: int,
        osc_hz: int = TYPICAL_OSC_HZ,
        bus: str = "async",
        screen: tuple[int, int] = (640, 480),
        colour_bits: int = 8,
    ) -> None:
        width, height = screen
        self._controllers = [
            Controller(chip=module.chip, font=font, clock_hz=clock_hz, osc_hz=osc_hz, bus=bus)
            for _ in range(module.controllers)
        ]
        self._video = Video(module=module, width=width, height=height, colour_bits=colour_bits)
        self._vga = VgaGenerator(width=width, height=height)
        super().__init__(
            {
                "bus": In(bus_signature(module.controllers)),
                "red": Out(colour_bits),
                "green": Out(colour_bits),
                "blue": Out(colour_bits),
                "hsync_n": Out(1),
                "vsync_n": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.video = video = self._video
        m.submodules.vga = vga = self._vga
        bus = self.bus
        for number, controller in enumerate(self._controllers):
            m.submodules[f"controller{number}"] = controller
            m.d.comb += [
                controller.e.eq(bus.e[number]),
                controller.rs.eq(bus.rs),
                controller.rw.eq(bus.rw),
                controller.db_i.eq(bus.db_i),
            ]
            for name in ("com", "seg", "cl1", "cl2", "d"):
                pins = getattr(controller, name)
                m.d.comb += getattr(video, name).word_select(number, len(pins)).eq(pins)
        first, last = self._controllers[0], self._controllers[-1]
        m.d.comb += [
            bus.db_o.eq(Mux(last.db_oe, last.db_o, first.db_o)),
            bus.db_oe.eq(first.db_oe | last.db_oe),
            video.x.eq(vga.x),
            video.y.eq(vga.y),
            self.red.eq(video.red),
            self.green.eq(video.green),
            self.blue.eq(video.blue),
            self.hsync_n.eq(vga.hsync_n),
            self.vsync_n.eq(vga.vsync_n),
        ]
        return m
