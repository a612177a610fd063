"""All that a board's file has to say."""

from collections.abc import Mapping
from typing import NamedTuple


class Pinout(NamedTuple):
    """Pins as `amaranth.build.Pins` takes them: `"pmod_0:1"` on a connector, or the FPGA's `"35"`.

    Several pins are separated by spaces, least significant first. `e` should be a pin that reaches
    a clock network, if a header has one. `e2` is used only by a 40x4.
    """

    rs: str
    rw: str
    e: str
    e2: str
    db: str
    red: str
    green: str
    blue: str
    hsync: str
    vsync: str
    ready: str
    direction: str  # of a level shifter on DB
    serial: str  # to the USB serial port
    panel: str  # an SPI panel's SCK, MOSI, D/C, CS and RES, which may share VGA's pins
    tmds: str = ""  # an HDMI socket's blue, green, red and clock
    tmds_n: str = ""  # their negative halves
    pulled_up: str = ""  # pins that other chips on the board must not see low, but may drive


class Target(NamedTuple):
    """One FPGA that the board is sold with."""

    platform: str  # its class under amaranth_boards, which is imported only for a build
    place_options: str  # what names the device to nextpnr
    pack_options: str = ""


class Board(NamedTuple):
    """A board.

    family: ``"ice40"``, ``"ecp5"`` or ``"gowin"``.
    pll_pad: on an iCE40, the oscillator is on the PLL's own pin.
    load_speed: on an iCE40, how fast it reads its flash: ``"low"``, ``"medium"`` or ``"high"``.
    global_e: on an iCE40, E's pin has a global buffer of its own.
    variants: other FPGAs, chosen by a suffix to the board's name.
    """

    name: str
    title: str
    family: str
    target: Target
    pins: Pinout
    loader: str  # the command that takes a bitstream to the board
    panel_wiring: str  # where an SPI panel goes, in the words on the board
    screen: tuple[int, int] = (640, 480)
    pll_pad: bool = False
    load_speed: str = "low"
    global_e: bool = False
    variants: Mapping[str, Target] = {}


def on(connector: str, pins: str) -> str:
    """Several pins of one connector."""
    return " ".join(f"{connector}:{pin}" for pin in pins.split())
