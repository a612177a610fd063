"""The iCEBreaker: VGA or a panel on PMOD1B, and the bus on PMOD1A and PMOD2.

All the bus of a 4-bit host is on PMOD1A, because the snap-off part's LEDs load PMOD2.
"""

from ..board_support.board import Board, Pinout, Target, on

BOARD = Board(
    name="icebreaker",
    title="iCEBreaker, iCE40 UP5K",
    family="ice40",
    target=Target("icebreaker.ICEBreakerPlatform", "--up5k --package sg48"),
    pll_pad=True,
    load_speed="medium",  # "high" may reach 71 MHz, which leaves the flash no time to answer
    global_e=True,
    pins=Pinout(
        rs="pmod_0:7",
        rw="pmod_0:8",
        e="pmod_0:10",
        e2="pmod_0:9",
        db=f"{on('pmod_2', '1 2 3 7')} {on('pmod_0', '1 2 3 4')}",
        red=on("pmod_1", "7 1"),
        green=on("pmod_1", "8 2"),
        blue=on("pmod_1", "9 3"),
        hsync="pmod_1:10",
        vsync="pmod_1:4",
        ready="pmod_2:4",
        direction="pmod_2:8",
        serial="9",
        panel=on("pmod_1", "4 2 7 1 8"),
    ),
    panel_wiring="PMOD1B: SCK 4, SDA 2, D/C 7, CS 1, RES 8",
    loader="iceprog",
)
