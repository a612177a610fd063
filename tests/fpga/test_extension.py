"""Extension drivers in a chain behind the controller, against the model's glass."""

import pytest
from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hd44780_hdl import Controller, ExtensionDriver
from hd44780_parts import find_module
from tests.fpga.bench import Bench
from tests.fpga.rig import filled, model_dots, play

DRIVERS = 4
FRAME_TICKS = 6400


class Chain(wiring.Component):
    def __init__(self, clock_hz):
        self._controller = Controller(clock_hz=clock_hz)
        self._bus = {"e": In(1), "rs": In(1), "rw": In(1), "db_i": In(8)}
        segs = {f"seg{number}": Out(40) for number in range(DRIVERS + 1)}
        super().__init__({**self._bus, "com": Out(16), **segs})

    def elaborate(self, platform):
        m = Module()
        m.submodules.controller = controller = self._controller
        m.d.comb += [getattr(controller, name).eq(getattr(self, name)) for name in self._bus]
        m.d.comb += [self.com.eq(controller.com), self.seg0.eq(controller.seg)]
        d = controller.d
        for number in range(1, DRIVERS + 1):
            m.submodules[f"driver{number}"] = driver = ExtensionDriver()
            m.d.comb += [driver.cl1.eq(controller.cl1), driver.cl2.eq(controller.cl2)]
            m.d.comb += [driver.d_i.eq(d), getattr(self, f"seg{number}").eq(driver.seg)]
            d = driver.d_o
        return m


@pytest.mark.parametrize("clock_hz", [540_000, 2_000_000])
@pytest.mark.parametrize("size", ["16x4", "40x2"])
def test_the_chain_holds_every_dot_of_the_selected_row(size, clock_hz):
    module = find_module(size)
    host, changes = filled(module)
    changes += host.end()
    frame_clocks = FRAME_TICKS * clock_hz // 540_000
    bench = Bench(Chain(clock_hz))
    play(bench, changes, clock_hz)
    bench.hold(2 * frame_clocks)
    bench.hold(frame_clocks, watch=True)
    outputs = bench.run()

    # The drivers follow one clock after COM, and must then hold for the whole row.
    settled = outputs[1:][outputs["com"][1:] == outputs["com"][:-1]]
    lines = {}
    for com, *segs in set(settled.tolist()):
        line = "".join(f"{seg:040b}"[::-1] for seg in segs).replace("0", ".").replace("1", "#")
        assert lines.setdefault(com.bit_length() - 1, line) == line
    rows = [lines[com][:200] for com in range(16)]
    if size == "16x4":
        rows = [row[:80] for row in rows] + [row[80:160] for row in rows]
    assert rows == model_dots(module, changes)
