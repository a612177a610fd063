"""The iCEstick: DB on J1, the control lines on J3, and VGA or a panel on the Pmod socket.

No pin of its headers has a global buffer, so E reaches one through the fabric.
"""

from ..board_support.board import Board, Pinout, Target, on

BOARD = Board(
    name="icestick",
    title="iCEstick, iCE40 HX1K",
    family="ice40",
    target=Target("icestick.ICEStickPlatform", "--hx1k --package tq144"),
    load_speed="high",
    pins=Pinout(
        rs="j_3:3",
        rw="j_3:4",
        e="j_3:5",
        e2="j_3:6",
        db=on("j_1", "3 4 5 6 7 8 9 10"),
        red=on("pmod_0", "7 1"),
        green=on("pmod_0", "8 2"),
        blue=on("pmod_0", "9 3"),
        hsync="pmod_0:10",
        vsync="pmod_0:4",
        ready="j_3:7",
        direction="j_3:8",
        serial="8",
        panel=on("pmod_0", "4 2 7 1 8"),
    ),
    panel_wiring="the Pmod socket: SCK 4, SDA 2, D/C 7, CS 1, RES 8",
    loader="iceprog",
)
