"""Libraries that would work a Pi's real pins from C, behind the simulation's back."""

import sys

from ..host import PythonHost
from ..patches import Patches
from ..timing.clock import current_clock
from . import StandIn

REFUSED = frozenset(
    {"_wiringpi", "_lgpio", "rgpio", "RPIO", "bcm2835", "mraa"}
    | {"adafruit_blinka", "Adafruit_BBIO", "_rpi_ws281x"}
)


class _Refusal:
    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name in REFUSED and current_clock():
            raise ModuleNotFoundError(f"{name} is not simulated", name=name)


def _install(patches: Patches, _: PythonHost) -> None:
    for name in [name for name in sys.modules if name.partition(".")[0] in REFUSED]:
        patches.remove_item(sys.modules, name)
    patches.set(sys, meta_path=[_Refusal, *sys.meta_path])


STAND_IN = StandIn(install=_install)
