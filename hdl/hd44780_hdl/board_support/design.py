"""What is to be built, on whichever board."""

from typing import NamedTuple

from hd44780_fonts import Font
from hd44780_parts import Module
from hd44780_parts.chips import TYPICAL_OSC_HZ

BUILDS = ("replacement", "demo", "listen")
HEADER_BUSES = ("filtered", "async")


class Design(NamedTuple):
    """One bitstream's contents.

    build: one of `BUILDS`.
    bus: a replacement's front end, one of `HEADER_BUSES`. A tap is always filtered.
    wake: 4 or 8. A replacement starts set up for that many data lines, and a tap assumes them.
    panel: the name of an SPI panel, which then takes the monitors' place.
    upside_down: of the panel's picture.
    """

    build: str
    module: Module
    font: Font
    osc_hz: int = TYPICAL_OSC_HZ
    bus: str = "filtered"
    wake: int | None = None
    panel: str | None = None
    upside_down: bool = False

    @property
    def front_end(self) -> str:
        """What the host's strobes meet first."""
        return {"demo": "sync", "listen": "filtered"}.get(self.build, self.bus)

    @property
    def wake_lines(self) -> int:
        return 2 if self.module.two_lines else 1
