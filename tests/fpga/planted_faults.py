"""Plant faults in the code round the core, one at a time, and see whether the tests fail.

`python -m tests.fpga.planted_faults [NUMBER ...]` works on a copy of the design.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
DESIGN = ROOT / "hdl/hd44780_hdl"


class Fault(NamedTuple):
    what: str
    file: str
    right: str
    wrong: str
    tests: str  # enough of them to catch it, as pytest's -k


_ICESTICK = "from_its_pins and icestick and filtered"
_TWO_CONTROLLERS = "from_its_pins and icebreaker and async"
_ULX3S, _TANG = "from_its_pins and ulx3s and demo", "from_its_pins and tang and demo"

FAULTS = [
    Fault(
        "the iCE40's PLL is held in reset",
        "board_support/families/ice40.py",
        "i_RESETB=1",
        "i_RESETB=0",
        _ICESTICK,
    ),
    Fault(
        "a 40x4's second controller supplies no read data",
        "board_support/controllers.py",
        "Mux(last.db_oe, last.db_o, first.db_o)",
        "first.db_o",
        _TWO_CONTROLLERS,
    ),
    Fault(
        "that controller never enables the data pins",
        "board_support/controllers.py",
        "first.db_oe | last.db_oe",
        "first.db_oe",
        _TWO_CONTROLLERS,
    ),
    Fault(
        "there is no synchroniser into the video clock",
        "video/dot_store.py",
        "m.submodules.pins_cdc = cdc.FFSynchronizer(",
        "m.d.comb += (lambda pins, seen: seen.eq(pins))(",
        "each_crossing and icestick",
    ),
    Fault(
        "TMDS loses count of its balance",
        "video/dvi.py",
        " + by_xor + invert - 1",
        "",
        _ULX3S,
    ),
    Fault(
        "DVI's syncs are swapped",
        "video/dvi.py",
        "Cat(self.hsync_n, self.vsync_n)",
        "Cat(self.vsync_n, self.hsync_n)",
        _ULX3S,
    ),
    Fault(
        "the gearbox takes symbols as they change",
        "video/dvi.py",
        "Mux(turn[0],",
        "Mux(turn[2],",
        "gearbox",
    ),
    Fault(
        "720x480 starts a line too low",
        "video/modes.py",
        "480 489 495 525",
        "480 488 494 525",
        _TANG,
    ),
    Fault(
        "the Gowin's VCO is out of range",
        "board_support/families/gowin.py",
        "_VCO_DIVIDER = 4",
        "_VCO_DIVIDER = 2",
        _TANG,
    ),
    Fault(
        "the ECP5 lets E float",
        "board_support/families/ecp5.py",
        '{"PULLMODE": "DOWN"}',
        '{"PULLMODE": "NONE"}',
        "pull",
    ),
    Fault(
        "reset does not wait for the PLL to lock",
        "board_support/top.py",
        "ResetSynchronizer(~locked,",
        "ResetSynchronizer(locked & 0,",
        "reset_lasts",
    ),
    Fault(
        "the level shifter turns with R/W alone",
        "board_support/top.py",
        "0 if listens else bus.db_oe",
        "0 if listens else bus.rw",
        _ICESTICK,
    ),
    Fault(
        "the tap looks for BF while RS is high",
        "tap/feeder.py",
        "entry.rs & self.e",
        "entry.rs",
        "test_tap and 16x2",
    ),
    Fault(
        "the tap does not follow reads of data",
        "tap/feeder.py",
        "entry.rw & ~entry.rs",
        "entry.rw",
        "test_tap and 16x2",
    ),
    Fault(
        "D/C changes as SCK rises",
        "panel/spi.py",
        "m.d.sync += self.sck.eq(1)",
        "m.d.sync += [self.sck.eq(1), self.dc.eq(0)]",
        "every_pixel and ssd1306",
    ),
    Fault(
        "SCK is too fast for an OLED",
        "panel/driver.py",
        "ceil(clock_hz / 2 /",
        "ceil(clock_hz / 4 /",
        "every_pixel and ssd1306",
    ),
    Fault(
        "a pixel is sent before it has been looked up",
        "panel/driver.py",
        "_LOOK_UP_CLOCKS = 4",
        "_LOOK_UP_CLOCKS = 3",
        "every_pixel and ssd1306",
    ),
    Fault(
        "a page's rows are sent from the top",
        "panel/sweep.py",
        "Cat(~rows_up, band)",
        "Cat(rows_up, band)",
        "every_pixel and ssd1306",
    ),
    Fault(
        "later bands start at the panel's edge",
        "panel/sweep.py",
        "Mux(windowed, columns[0], 0)",
        "0",
        "every_pixel and ssd1306",
    ),
    Fault(
        "the charge pump stays off",
        "panel/tables.py",
        '"8D 14"',
        '"8D 10"',
        "every_pixel and ssd1306",
    ),
    Fault(
        "the 128x32's rows are interleaved",
        "panel/tables.py",
        'com_pins="02"',
        'com_pins="12"',
        "every_pixel and 128x32",
    ),
    Fault(
        "the SSD1322's pixels are swapped in fours",
        "panel/tables.py",
        '"A0 14 11"',
        '"A0 10 11"',
        "every_pixel and ssd1322",
    ),
    Fault(
        "the SSD1322 is not given time to wake",
        "panel/tables.py",
        "Pause(300)",
        "Pause(100)",
        "every_pixel and ssd1322",
    ),
    Fault(
        "the Tang Nano's picture is a row too high",
        "panel/tables.py",
        "top=53",
        "top=52",
        "every_pixel and st7789",
    ),
    Fault(
        "red and blue are swapped",
        "panel/driver.py",
        "red_on_top=True",
        "red_on_top=False",
        "every_pixel and st7789",
    ),
    Fault(
        "a window may end in the midst of a byte",
        "panel/tables.py",
        "unit=(2, 1)",
        "unit=(1, 1)",
        "every_pixel and st7789",
    ),
    Fault(
        "only the dots' window is ever cleared",
        "panel/sweep.py",
        "windowed = Signal()",
        "windowed = Signal(init=1)",
        "every_pixel and ssd1306",
    ),
    Fault(
        "frames are sent only once",
        "panel/sequencer.py",
        "self._loop, number + 1)",
        "len(words) - 1, number + 1)",
        "every_pixel and ssd1322",
    ),
    Fault(
        "a sync that should be active high is low",
        "video/vga.py",
        "active if sweep.sync_is_high else ~active",
        "~active",
        "frame_at_the_pins",
    ),
    Fault(
        "the ULX3S lets the ESP32's GPIO0 fall",
        "board_support/top.py",
        '"pulled_up", "i", Attrs(**self._family.PULL_UP)',
        '"pulled_up", "i"',
        "ulx3s_both",
    ),
]


def is_caught(fault):
    with tempfile.TemporaryDirectory() as folder:
        file = shutil.copytree(DESIGN, Path(folder, DESIGN.name)) / fault.file
        assert file.read_text().count(fault.right) == 1, f"{fault.file} has changed"
        file.write_text(file.read_text().replace(fault.right, fault.wrong))
        command = [sys.executable, "-m", "pytest", "-qx", "tests/fpga", "-k"]
        paths = [folder, *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
        run = subprocess.run(
            [*command, fault.tests], cwd=ROOT, env=environment, capture_output=True, text=True
        )
    assert run.returncode in (0, 1), run.stdout
    return bool(run.returncode)


if __name__ == "__main__":
    missed = 0
    for number in map(int, sys.argv[1:]) if sys.argv[1:] else range(1, len(FAULTS) + 1):
        caught = is_caught(fault := FAULTS[number - 1])
        print(f"{number:2} {'caught' if caught else 'MISSED'}: {fault.what}", flush=True)
        missed += not caught
    sys.exit(bool(missed))
