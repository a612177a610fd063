"""`board`, for a Pi with the 40-pin header. A pin that only a microcontroller has makes it one."""

import re

from ...hardware.header import GPIO_COUNT
from ...host import current_host
from . import busio
from .busio import Pin

board_id = "RASPBERRY_PI_4B"

_NUMBERS = {
    **{f"D{number}": number for number in range(GPIO_COUNT)},
    "SDA": 2,
    "SCL": 3,
    "CE1": 7,
    "CE0": 8,
    "MISO": 9,
    "MOSI": 10,
    "SCLK": 11,
    "SCK": 11,
    "TXD": 14,
    "TX": 14,
    "RXD": 15,
    "RX": 15,
    "MISO_1": 19,
    "MOSI_1": 20,
    "SCLK_1": 21,
    "SCK_1": 21,
}
# By number, by the chip's port, or by use. Not DISPLAY or UART, which are no pins.
_OF_A_MICROCONTROLLER = re.compile(
    r"(?P<number>(GPIO|GP|IO|D)[0-5]?\d)(_A\d)?|(A|P[A-K]?|P\d_|GPIO_(\w+_)?)\d\d?|L"
    r"|([A-Z\d]+_)*(LED|NEOPIXEL|DOTSTAR|APA102|BUTTON|SWITCH|SPEAKER|BATTERY|VBUS|VOLTAGE|SMPS"
    r"|POWER|LIGHT|TEMPERATURE|DAC|SDA|SCL|SCK|MOSI|MISO|CS|SS|TX|RX)\d?(_[A-Z\d]+)*"
)
globals().update({name: Pin(number) for name, number in _NUMBERS.items()})
__all__ = ["I2C", "SPI", "Pin", "board_id", *_NUMBERS]


def __getattr__(name: str) -> object:
    if name == "STEMMA_I2C":
        return I2C
    if not (match := _OF_A_MICROCONTROLLER.fullmatch(name)):
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    host = current_host()
    host.become_board(is_micropython=False)
    return Pin(host.io.header.line(match["number"] or name))


def I2C() -> busio.I2C:
    return busio.I2C(Pin(_NUMBERS["SCL"]), Pin(_NUMBERS["SDA"]))


def SPI() -> busio.SPI:
    return busio.SPI(*(Pin(_NUMBERS[name]) for name in ("SCLK", "MOSI", "MISO")))
