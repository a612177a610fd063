"""`--screen`: the usual modes and modelines, measured at the generator's pins."""

import sys

import numpy as np
import pytest

from hd44780_hdl import VgaGenerator, Video
from hd44780_hdl.video.modes import MODES, parse_modeline
from hd44780_sim.cli.main import main
from tests.fpga.bench import Bench
from tests.fpga.test_verilog import exported, header, lint, ports_of

# As `cvt 1024 600` prints it.
CVT = """# 1024x600 59.85 Hz (CVT) hsync: 37.35 kHz; pclk: 49.00 MHz
Modeline "1024x600_60.00"   49.00  1024 1072 1168 1312  600 603 613 624 -hsync +vsync
"""
# VESA's and CTA-861's: MHz; each of the line and the frame as front porch, sync and back porch; and
# the syncs' level.
STANDARDS = {
    (640, 480): (25.175, (16, 96, 48), (10, 2, 33), 0),
    (720, 480): (27, (16, 62, 60), (9, 6, 30), 0),
    (720, 576): (27, (12, 64, 68), (5, 5, 39), 0),
    (800, 600): (40, (40, 128, 88), (1, 4, 23), 1),
    (1024, 768): (65, (24, 136, 160), (3, 6, 29), 0),
    (1280, 720): (74.25, (110, 40, 220), (5, 5, 20), 1),
    (1280, 1024): (108, (48, 112, 248), (1, 3, 38), 1),
    (1920, 1080): (148.5, (88, 44, 148), (4, 5, 36), 1),
}


def test_the_usual_modes_are_the_standards():
    assert MODES.keys() == STANDARDS.keys()
    for size, (megahertz, *parts, level) in STANDARDS.items():
        pixel_hz, *sweeps = MODES[size]
        assert pixel_hz == round(megahertz * 1e6)
        for sweep, visible, lengths in zip(sweeps, size, parts, strict=True):
            assert sweep == (*np.cumsum([visible, *lengths]), level)


@pytest.mark.parametrize(
    ("keywords", "line", "frame"),
    [
        ({"width": 1280, "height": 720}, ("hsync", 1280, 110, 40, 220), ("vsync", 720, 5, 5, 20)),
        ({"modeline": CVT}, ("hsync_n", 1024, 48, 96, 144), ("vsync", 600, 3, 10, 11)),
    ],
)
def test_a_frame_at_the_pins(keywords, line, frame):
    bench, shape = Bench(VgaGenerator(**keywords)), (sum(frame[1:]), sum(line[1:]))
    bench.hold(np.prod(shape).item() - 1)
    bench.hold(np.prod(shape).item() + Video.LATENCY, watch=True)
    pins = bench.run()
    y, x = np.indices(shape)
    asked, late = pins[: -Video.LATENCY].reshape(shape), pins[Video.LATENCY :].reshape(shape)
    assert (asked["x"] == x).all() and (asked["y"] == y).all()
    assert (late["visible"] == (x < line[1]) & (y < frame[1])).all()
    for count, (name, visible, porch, sync, _) in ((x, line), (y, frame)):
        active = (count >= visible + porch) & (count < visible + porch + sync)
        assert (late[name] == active ^ name.endswith("_n")).all()


@pytest.mark.parametrize(
    "text",
    [
        "49 1024 1072 1168 1312 600 603 613 624 +VSync",
        "1024x600_60.00 49.00 1024 1072 1168 1312 600 603 613 624 -hsync +vsync",
        '\tModeLine "my panel"\t49.0 1024 1072 1168 1312\r\n600 603 613 624 -HSync +VSync # mine',
    ],
)
def test_a_modeline_is_read_however_it_is_written(text):
    assert parse_modeline(text) == parse_modeline(CVT)


def test_the_exports_take_a_mode_or_a_modeline(tmp_path):
    vga = exported("--block", "vga", "--screen", CVT)
    assert "1024x600 at 60 Hz" in header(vga) and "set_frequency clk 49\n" in vga
    assert ports_of(vga, "hd44780_vga")[-3:] == ["hsync_n", "vsync", "visible"]
    lint(tmp_path, vga)
    assert "set_frequency clk 40\n" in exported("--block", "vga", "--screen", "800x600")
    by_size, by_line = (exported("--block", "video", "--screen", s) for s in ("1024x600", CVT))
    assert by_size == by_line


@pytest.mark.parametrize(
    ("screen", "message"),
    [
        ("1024x600", "the timing of 1024x600 is not known; choose 640x480, "),
        ("wide", "write it like 640x480"),
        ("49 1024 1072 1168 1312", "is not a modeline, which is the pixel clock in MHz"),
        ("0 8 9 10 11 8 9 10 11", "is not a modeline"),
        ("49 1024 48 96 144 600 3 10 11", "counts 1024 48 96 144 must rise"),
        ("49 1024 1072 1168 1312 600 603 603 624", "vsync's start and end"),
        ("594 3840 4016 4104 4400 2160 2168 2178 2250", "to 4096 at most"),
        (CVT + " Interlace", "flag 'interlace' is not supported"),
        (CVT + " +hsync", "both +hsync and -hsync"),
    ],
)
def test_a_bad_screen_is_refused_with_its_cause(screen, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        sys.exit(main(["verilog", "--block", "vga", "--screen", screen]))
    assert message in capsys.readouterr().err
