"""The Tang Nano 9K, whose headers are marked with the FPGA's pin numbers.

The header's pins avoid the 1.8 V bank (79-86) and the lines of the HDMI socket and the SD card.
"""

from ..board_support.board import Board, Pinout, Target

BOARD = Board(
    name="tang-nano-9k",
    title="Tang Nano 9K, Gowin GW1NR-9C",
    family="gowin",
    target=Target(
        "tang_nano_9k.TangNano9kPlatform",
        "--device GW1NR-LV9QN88PC6/I5 --vopt family=GW1N-9C --vopt sspi_as_gpio",
        "--device GW1N-9C --compress --sspi_as_gpio",
    ),
    screen=(720, 480),  # the mode whose pixel clock is the board's 27 MHz
    pins=Pinout(
        rs="40",
        rw="41",
        e="35",  # GCLKT_4
        e2="51",
        db="25 26 27 28 29 30 33 34",
        red="77 76",
        green="48 49",
        blue="31 32",
        hsync="63",
        vsync="42",
        ready="53",
        direction="54",  # also a pin of the slave SPI port, which the options release
        serial="17",
        panel="76 77 49 48 47",  # its SPI display socket, as in Sipeed's example spi_lcd
        tmds="71 73 75 69",
        tmds_n="70 72 74 68",
    ),
    panel_wiring="the SPI display socket: SCK 76, SDA 77, D/C 49, CS 48, RES 47",
    loader="openFPGALoader -b tangnano9k",
)
