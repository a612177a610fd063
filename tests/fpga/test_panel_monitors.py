"""The panel monitors, on traffic that is not ours, before they are trusted to judge ours."""

import numpy as np
import pytest
from luma.lcd.device import st7789
from luma.oled.device import ssd1306, ssd1322

from hd44780_sim.common.units import MS, NS
from tests.fpga.panels.luma_drivers import luma_on_oled, luma_on_tft
from tests.fpga.panels.monitors import CS_N, MOSI, RES_N, SCK, monitor_for

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:luma")


@pytest.mark.parametrize(
    ("name", "device"), [("ssd1306", ssd1306), ("ssd1306-128x32", ssd1306), ("ssd1322", ssd1322)]
)
def test_an_oled_shows_what_luma_draws(name, device):
    image, monitor = luma_on_oled(name, device)
    while_off, shown = monitor.frames
    assert not while_off.picture.any()
    assert (shown.picture == np.array(image.convert("L"))).all()


@pytest.mark.parametrize(("width", "height"), [(240, 240), (320, 240)])
def test_a_tft_shows_what_luma_draws(width, height):
    image, monitor = luma_on_tft(f"st7789-{width}x{height}", st7789, width, height)
    assert (monitor.frames[-1].picture == np.array(image)).all()


def test_the_tang_nanos_glass_is_where_sipeeds_example_draws():
    """That fills columns 40 to 279 of rows 53 to 187. luma has no offsets, so it fills the RAM."""
    image, monitor = luma_on_tft("st7789", st7789, 320, 240)
    assert (monitor.frames[-1].picture == np.array(image)[53:188, 40:280]).all()


@pytest.mark.parametrize(
    ("change", "breaches"),
    [
        ({}, set()),
        ({"reset": MS}, {"reset"}),
        ({"wake": 299 * MS}, {"wake"}),
        ({"select": 19 * NS}, {"select"}),
        ({"high": 49 * NS}, {"cycle"}),
        ({"high": 19 * NS, "before": 51 * NS}, {"pulse"}),
        ({"after": 14 * NS, "high": 70 * NS}, {"set-up"}),
    ],
)
def test_a_monitor_holds_a_sender_to_the_datasheets_times(change, breaches):
    times = {"reset": 2 * MS, "wake": 300 * MS, "select": 20 * NS}
    times |= {"before": 20 * NS, "after": 30 * NS, "high": 50 * NS} | change
    awake = 1 << RES_N
    steps = [("reset", 1 << CS_N | 1 << SCK), ("wake", awake | 1 << CS_N | 1 << SCK)]
    steps += [("select", awake | 1 << SCK)]
    for bit in f"{0xAFAF:016b}":
        data = awake | int(bit) << MOSI
        steps += [
            ("before", steps[-1][1] & ~(1 << SCK)),
            ("after", data),
            ("high", data | 1 << SCK),
        ]
    monitor = monitor_for("ssd1322")
    starts = np.cumsum([0, *(times[name] for name, _ in steps[:-1])])
    monitor.watch(starts, np.array([pins for _, pins in steps]))
    assert monitor.breaches == breaches and monitor.settings == {0xAF: []}
