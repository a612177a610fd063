"""The ULX3S: the bus on GP/GN 0-6, and VGA on GP/GN 21-27. `+` is GP and `-` is GN."""

from ..board_support.board import Board, Pinout, Target, on

_SIZES = {
    f"{size}f": Target(
        f"ulx3s.ULX3S_{size}F_Platform",
        f"--{size}k --package CABGA381 --speed 6",
        "--compress --freq 38.8",  # MHz, at which it reads its flash
    )
    for size in (12, 25, 45, 85)
}

BOARD = Board(
    name="ulx3s",
    title="ULX3S, ECP5 12F",
    family="ecp5",
    target=_SIZES["12f"],
    variants=_SIZES,
    pins=Pinout(
        rs="gpio_0:2+",
        rw="gpio_0:3+",
        e="gpio_0:0+",  # PCLKT0_0
        e2="gpio_0:1+",  # PCLKT0_1
        db=on("gpio_0", "0- 1- 2- 3- 4- 5- 6- 6+"),
        red=on("gpio_0", "21+ 21- 22+ 22-"),
        green=on("gpio_0", "23+ 23- 24+ 24-"),
        blue=on("gpio_0", "25+ 25- 26+ 26-"),
        hsync="gpio_0:27+",
        vsync="gpio_0:27-",
        ready="gpio_0:4+",
        direction="gpio_0:5+",
        serial="L4",
        panel="P4 P3 P1 N2 P2",  # its OLED header
        tmds="A16 A14 A12 A17",
        tmds_n="B16 C14 A13 B18",
        # The ESP32's GPIO0 asks for its boot loader when low. Up to v3.1.4 it is L2, and F1 is EN.
        # From v3.1.6 it is F1, and L2 is GPIO22. The maker's constraint files pull both up.
        pulled_up="L2 F1",
    ),
    panel_wiring="the OLED header, as it is marked",
    loader="openFPGALoader -b ulx3s",
)
