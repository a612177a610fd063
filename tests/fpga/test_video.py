"""The video component, fed with the model's pins, against the dots of the model's glass."""

import itertools
import random

import numpy as np
import pytest

from hd44780_hdl import VgaGenerator, Video
from hd44780_hdl.video.layout import lay_out
from hd44780_parts import MODULES, find_module
from hd44780_sim.common.pins import SCAN_OUTPUTS, field
from tests.fpga.bench import Bench
from tests.fpga.rig import colours, dots_in_picture, filled, model_dots

PINS = {name: SCAN_OUTPUTS[name] for name in ("com", "seg", "cl1", "cl2", "d")}
SCREENS = {
    "20x4": (384, 128),
    "16x1": (300, 40),
    "8x1-tall": (150, 50),
    "40x4": (640, 120),
    "80x1": (1300, 32),
}


def draw(module, changes, *, clocks_a_tick=(1,)):
    """Play the model's scan to the component, then ask for every pixel in a random order."""
    width, height = SCREENS[module.name]
    bench = Bench(Video(module=module, width=width, height=height))
    scans = [[] for _ in range(module.controllers)]
    dots = model_dots(module, changes, lambda number, samples: scans[number].extend(samples.scan))
    for words, clocks in zip([*zip(*scans, strict=True)][-30_000:], itertools.cycle(clocks_a_tick)):
        levels = {
            name: sum(field(word, mask) << n * mask.bit_count() for n, word in enumerate(words))
            for name, mask in PINS.items()
        }
        if clocks > 1:  # from another clock domain, the pins do not all arrive together
            bench.hold(1, cl1=levels["cl1"], d=levels["d"])
            clocks -= 1
        bench.hold(clocks, **levels)

    places = [(x, y) for y in range(height) for x in range(width)]
    random.Random(0).shuffle(places)
    middle_x, middle_y = width // 2, height // 2
    beyond = [(middle_x + 2048, middle_y), (middle_x, middle_y + 2048), (width, middle_y)]
    for x, y in places + beyond:
        bench.hold(1, watch=True, x=x, y=y)
    bench.hold(Video.LATENCY - 1, watch=True)
    outputs = bench.run()[Video.LATENCY - 1 :]
    assert (outputs["on_glass"] == colours(outputs).any(axis=1)).all()
    assert not outputs["on_glass"][len(places) :].any()
    picture = np.zeros((height, width, 3), np.uint8)
    xs, ys = zip(*places, strict=True)
    picture[ys, xs] = colours(outputs)[: len(places)]
    return picture, dots


@pytest.mark.parametrize("size", SCREENS)
def test_every_wiring_shows_the_dots_of_the_glass(size):
    module = find_module(size)
    picture, dots = draw(module, filled(module)[1])
    assert dots_in_picture(picture, module) == dots


def test_the_pins_may_come_from_another_clock():
    module = find_module("20x4")
    picture, dots = draw(module, filled(module)[1], clocks_a_tick=(4, 5, 4))
    assert dots_in_picture(picture, module) == dots


def test_rows_that_are_no_longer_scanned_go_blank():
    module = find_module("20x4")
    host, changes = filled(module)
    changes += host.write(0, 0x0C, 25 * 10**9) + host.write(0, 0x30)
    picture, dots = draw(module, changes)
    assert "#" in "".join(dots[:8]) and "#" not in "".join(dots[8:16])
    assert dots_in_picture(picture, module) == dots


@pytest.mark.parametrize("screen", [(640, 480), (720, 480), (1920, 1080)])
def test_every_module_fits_with_gaps_and_in_the_middle(screen):
    for module in MODULES.values():
        axes = lay_out(module, *screen)
        for axis, pixels, in_character in zip(axes, screen, (5, module.dot_rows), strict=True):
            first, last = axis.dots[0].start, axis.dots[-1].stop
            assert 0 <= axis.view.start <= first and last <= axis.view.stop <= pixels
            assert abs(first - (pixels - last)) <= 1
            gaps = [after.start - dot.stop for dot, after in itertools.pairwise(axis.dots)]
            between_characters = gaps[in_character - 1 :: in_character]
            assert min(gaps) >= 1 and all(gap > gaps[0] for gap in between_characters)


def test_a_large_picture_has_the_proportions_of_the_datasheet():
    across, down = lay_out(find_module("FDCC1602D"), 4096, 2048)
    scale = len(across.view) / 64.5
    assert len(down.view) / scale == pytest.approx(16.4, rel=0.02)
    assert len(across.dots[0]) / scale == pytest.approx(0.56, rel=0.03)
    assert len(down.dots[0]) / scale == pytest.approx(0.61, rel=0.03)
    assert (across.dots[5].start - across.dots[4].stop) / scale == pytest.approx(0.51, rel=0.03)


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (Video, {"module": "40x2", "width": 239}, "239x480 pixels are too few .* 240x18"),
        (Video, {"height": 5000}, "height must be .* not 5000"),
        (Video, {"colour_bits": 0}, "colour_bits must be .* not 0"),
        (
            VgaGenerator,
            {"width": 800},
            "800x480 is not known; choose 640x480, .* or give a modeline",
        ),
        (VgaGenerator, {"latency": 0}, "latency must be .* not 0"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_value(kind, parameters, message):
    with pytest.raises(ValueError, match=message):
        kind(**parameters)
