"""Draw docs/panels.png from the monitors: `python -m tests.fpga.panels.pictures`."""

from pathlib import Path

import numpy as np
from amaranth import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from luma.lcd.device import st7789
from luma.oled.device import ssd1306, ssd1322
from PIL import Image, ImageDraw

from hd44780_hdl import Controller
from hd44780_hdl.panel.driver import PANEL_PINS, PanelDriver
from hd44780_hdl.video.dot_finder import join_glass
from hd44780_parts import find_module
from hd44780_sim.common.units import SECOND
from hd44780_sim.simulation.bus_host import BusHost
from tests.fpga.bench import Bench
from tests.fpga.rig import play

from .luma_drivers import luma_on_oled, luma_on_tft
from .monitors import monitor_for

CLOCK_HZ = 25_000_000
PATCH = ["A11 Glass Piano", "Vol 100  Pan L12"]
METER = ["CH1  12.503 V  0.82A", "CH2   5.001 V  1.40A", "Limit 30.0 V   3.00A", "> Output ON"]
EDITOR = ["EDIT  Filter 1   Cutoff  Reso  Env  Key", "Brass Section        74    12  +31  50%"]
SHOWN = {
    "ssd1306": (("16x2", PATCH), ("20x4", METER)),
    "ssd1322": (("16x2", PATCH), ("40x2", EDITOR)),
    "st7789": (("16x2", PATCH), ("20x4", METER)),
}
ZOOM, MARGIN, CAPTION = 2, 14, 28


class Replacement(wiring.Component):
    def __init__(self, panel, module):
        self._driver = PanelDriver(panel=panel, module=module, clock_hz=CLOCK_HZ)
        super().__init__({"e": In(1), "rs": In(1), "rw": In(1), "db_i": In(8), "spi": Out(5)})

    def elaborate(self, platform):
        m = Module()
        m.submodules.chip = chip = Controller(clock_hz=CLOCK_HZ, bus="sync")
        m.submodules.driver = driver = self._driver
        m.d.comb += [getattr(chip, pin).eq(getattr(self, pin)) for pin in ("e", "rs", "rw", "db_i")]
        m.d.comb += join_glass(chip, driver)
        m.d.comb += self.spi.eq(Cat(getattr(driver, pin) for pin in PANEL_PINS))
        return m


def ours(panel, size, rows):
    module = find_module(size)
    host, bench = BusHost(module), Bench(Replacement(panel, module))
    changes = host.begin() + host.init() + host.write(0, 0x0E)
    for row, text in enumerate(rows):
        changes += host.write(0, 0x80 | module.address(row, 0))
        changes += [change for code in text.encode() for change in host.write(1, code)]
    play(bench, changes + host.wait(SECOND * 4 // 10), CLOCK_HZ, watch=True)
    pins = bench.run()["spi"]
    clocks = np.flatnonzero(np.diff(pins, prepend=255))
    monitor = monitor_for(panel)
    monitor.watch(clocks * (SECOND // CLOCK_HZ), pins[clocks])
    assert not monitor.breaches
    return monitor


def sheet():
    theirs = {
        "ssd1306": luma_on_oled("ssd1306", ssd1306)[1],
        "ssd1322": luma_on_oled("ssd1322", ssd1322)[1],
        "st7789": luma_on_tft("st7789-240x240", st7789, 240, 240)[1],
    }
    column = 256 * ZOOM + MARGIN
    height = sum(each.size[0] * ZOOM + CAPTION + MARGIN for each in theirs.values())
    page = Image.new("RGB", (3 * column + MARGIN, height + MARGIN), "#9098a0")
    draw, top = ImageDraw.Draw(page), MARGIN
    for panel, modules in SHOWN.items():
        monitors = {f"{panel}: a {size}": ours(panel, size, rows) for size, rows in modules}
        monitors[f"{panel}: luma's own driver"] = theirs[panel]
        for number, (caption, monitor) in enumerate(monitors.items()):
            left, picture = MARGIN + number * column, monitor.frames[-1].picture
            draw.text((left, top), caption, fill="black", font_size=20)
            page.paste(
                Image.fromarray(picture.repeat(ZOOM, 0).repeat(ZOOM, 1)), (left, top + CAPTION)
            )
        top += CAPTION + len(picture) * ZOOM + MARGIN
    return page


if __name__ == "__main__":
    sheet().save(Path(__file__).parents[3] / "docs/panels.png", optimize=True)
