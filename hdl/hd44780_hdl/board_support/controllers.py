"""A module's one or two controllers, on one bus."""

from amaranth import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..controller import Controller
from ..refusal import may_refuse
from ..video.dot_finder import glass_signature, share_of_glass
from .design import Design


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


class Controllers(wiring.Component):
    """They start quickly, since configuring the FPGA has already used up the host's wait.

    ready (out): they will take the host's first strobe.
    """

    @may_refuse
    def __init__(self, design: Design, *, clock_hz: int) -> None:
        count = design.module.controllers
        self._controllers = [
            Controller(
                chip=design.module.chip,
                font=design.font,
                clock_hz=clock_hz,
                osc_hz=design.osc_hz,
                bus=design.front_end,
                wake=design.wake if design.build == "replacement" else None,
                wake_lines=design.wake_lines,
                quick_start=True,
                ready_port=True,
            )
            for _ in range(count)
        ]
        super().__init__(
            {"bus": In(bus_signature(count)), **glass_signature(count).members, "ready": Out(1)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bus = self.bus
        for number, controller in enumerate(self._controllers):
            m.submodules[f"controller{number}"] = controller
            m.d.comb += [
                controller.e.eq(bus.e[number]),
                controller.rs.eq(bus.rs),
                controller.rw.eq(bus.rw),
                controller.db_i.eq(bus.db_i),
                *(share.eq(pin) for share, pin in share_of_glass(self, number, controller)),
            ]
        first, last = self._controllers[0], self._controllers[-1]
        m.d.comb += [
            bus.db_o.eq(Mux(last.db_oe, last.db_o, first.db_o)),
            bus.db_oe.eq(first.db_oe | last.db_oe),
            self.ready.eq(first.ready),  # they wake together
        ]
        return m
