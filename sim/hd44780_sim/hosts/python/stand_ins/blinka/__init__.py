"""Adafruit's Blinka, which is CircuitPython's hardware modules on a Pi; and those of a Pico."""

from hd44780_sim.common.units import US

from ...host import current_host
from .. import StandIn, module_of
from ..absent import Absent
from . import board, busio, digitalio, pwmio


def _delay_us(delay: int) -> None:
    current_host().clock.sleep(round(delay * US))


def _erased_flash() -> bytearray:
    return bytearray(b"\xff" * 4096)


def _part_of_the_chip(name: str) -> object:
    if name.startswith("_"):
        raise AttributeError(name)
    if name == "nvm":
        return current_host().state(_erased_flash)
    return Absent(f"microcontroller.{name}")()


_CHIP = module_of("microcontroller", Pin=board.Pin, pin=board, delay_us=_delay_us)
vars(_CHIP)["__getattr__"] = _part_of_the_chip

STAND_IN = StandIn(
    others={
        "board": board,
        "busio": busio,
        "bitbangio": module_of("bitbangio", I2C=busio.I2C, SPI=busio.SPI),
        "digitalio": digitalio,
        "pwmio": pwmio,
        "microcontroller": _CHIP,
        "microcontroller.pin": board,
    }
)
