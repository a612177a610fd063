"""What each panel needs to be told.

The commands and limits are from Solomon Systech's SSD1306 (rev. 1.1) and SSD1322 (rev. 1.2) data
sheets and Sitronix's ST7789VW (version 1.0). What depends on the glass, which is its place in the
RAM, its direction and its voltages, is as luma.oled, luma.lcd and Sipeed's own example have it.
A setting that reset leaves right is not sent.
"""

from collections.abc import Callable
from typing import NamedTuple

from hd44780_parts.errors import either


class Pause(NamedTuple):
    milliseconds: float


Command = str  # its bytes, in hex
Script = tuple[Command | Pause, ...]


class Panel(NamedTuple):
    """A driver chip, and the glass that is bonded to it.

    pixel_bits: 1, 4 for grey, or 12 for red, green and blue.
    unit: the columns and rows that a window's edges must be multiples of. A unit's rows are sent
        together, the lowest on the glass first.
    parameters_are_data: D/C is high for a command's later bytes.
    start_up: from the end of reset to the first frame.
    window: the commands after which pixels fill these columns and rows.
    switch_on: after the first frame, so that the RAM's rubbish is never seen.
    """

    name: str
    title: str
    width: int
    height: int
    pixel_bits: int
    unit: tuple[int, int]
    fastest_sck_hz: int
    parameters_are_data: bool
    start_up: Script
    window: Callable[[range, range], Script]
    switch_on: Command


def _ssd1306(name: str, height: int, com_pins: str) -> Panel:
    return Panel(
        name,
        f"128x{height} OLED",
        width=128,
        height=height,
        pixel_bits=1,
        unit=(1, 8),
        fastest_sck_hz=10_000_000,
        parameters_are_data=False,
        start_up=(
            Pause(10),
            f"A8 {height - 1:02X}",  # rows
            f"DA {com_pins}",
            "A1",  # columns from the right
            "C8",  # rows from the bottom
            "20 00",  # run on from page to page
            "81 CF",  # contrast
            "D9 F1",  # pre-charge
            "8D 14",  # charge pump on
        ),
        window=lambda x, y: (
            f"21 {x[0]:02X} {x[-1]:02X}",
            f"22 {y[0] // 8:02X} {y[-1] // 8:02X}",
        ),
        switch_on="AF",
    )


def _ssd1322(name: str) -> Panel:
    left = (480 - 256) // 2
    return Panel(
        name,
        "256x64 OLED",
        width=256,
        height=64,
        pixel_bits=4,
        unit=(4, 1),
        fastest_sck_hz=10_000_000,
        parameters_are_data=True,
        start_up=(
            Pause(300),
            "CA 3F",  # rows
            "A0 14 11",  # pixels in the order sent, rows from the bottom, two COMs to a row
            "B3 91",  # clock
            "B4 A0 FD",  # external VSL
            "C1 9F",  # contrast
            "B1 F2",  # phase lengths
            "BB 1F",  # pre-charge
        ),
        window=lambda x, y: (
            f"15 {(left + x[0]) // 4:02X} {(left + x[-1]) // 4:02X}",
            f"75 {y[0]:02X} {y[-1]:02X}",
            "5C",
        ),
        switch_on="AF",
    )


def _st7789(name: str, width: int, height: int, left: int = 0, top: int = 0) -> Panel:
    return Panel(
        name,
        f"{width}x{height} colour TFT",
        width=width,
        height=height,
        pixel_bits=12,
        unit=(2, 1),  # two pixels make whole bytes
        fastest_sck_hz=25_000_000,  # half a period must also cover CS's set-up and hold
        parameters_are_data=True,
        start_up=(
            Pause(120),
            "11",  # out of sleep
            Pause(6),
            "36 70",  # landscape
            "3A 53",  # 12 bits a pixel
            "21",  # inverted, which IPS glass needs
            "BB 19",  # VCOM
            "C3 12",  # VRH
            "E0 D0 04 0D 11 13 2B 3F 54 4C 18 0D 0B 1F 23",  # gamma
            "E1 D0 04 0C 11 13 2C 3F 44 51 2F 1F 1F 20 23",
        ),
        window=lambda x, y: (
            f"2A {left + x[0]:04X} {left + x[-1]:04X}",
            f"2B {top + y[0]:04X} {top + y[-1]:04X}",
            "2C",
        ),
        switch_on="29",
    )


PANELS = {
    panel.name: panel
    for panel in (
        _ssd1306("ssd1306", 64, com_pins="12"),
        _ssd1306("ssd1306-128x32", 32, com_pins="02"),
        _ssd1322("ssd1322"),
        _st7789("st7789", 240, 135, left=40, top=53),
        _st7789("st7789-240x240", 240, 240),
        _st7789("st7789-320x240", 320, 240),
    )
}


def find_panel(name: str) -> Panel:
    """In any case. A chip's usual glass may be given with its size too, as `ssd1306-128x64`."""
    for panel in PANELS.values():
        if name.strip().lower() in (panel.name, f"{panel.name}-{panel.width}x{panel.height}"):
            return panel
    raise ValueError(f"there is no panel {name[:40]!r}; choose {either(PANELS)}")
