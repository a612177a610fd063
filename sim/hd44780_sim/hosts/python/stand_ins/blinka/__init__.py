"""Adafruit's Blinka, which is CircuitPython's hardware modules on a Pi; and those of a Pico."""

from hd44780_sim.common.units import US

from ...host import current_host
from .. import StandIn, module_of
from . import board, busio, digitalio, pwmio


def _delay_us(delay: int) -> None:
    current_host().clock.sleep(round(delay * US))


STAND_IN = StandIn(
    others={
        "board": board,
        "busio": busio,
        "bitbangio": module_of("bitbangio", I2C=busio.I2C, SPI=busio.SPI),
        "digitalio": digitalio,
        "pwmio": pwmio,
        "microcontroller": module_of(
            "microcontroller", Pin=board.Pin, pin=board, delay_us=_delay_us
        ),
        "microcontroller.pin": board,
    }
)
