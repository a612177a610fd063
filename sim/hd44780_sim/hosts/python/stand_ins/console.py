"""`input()`, with a person's pace, and an end when nobody is there to type."""

import builtins
import sys
from typing import Any

from hd44780_sim.common.units import MS

from ..host import Host, current_host
from ..patches import Patches
from ..timing.clock import NEVER, current_clock
from ..timing.tasks import real_time
from ..tracebacks import calling_frame
from . import StandIn

TYPING = 500 * MS


def _expects_the_end() -> bool:
    frame = calling_frame()
    while frame and "EOFError" not in frame.f_code.co_names:
        if frame.f_globals.get("__name__") == "__main__" and frame.f_code.co_name == "<module>":
            return False
        frame = frame.f_back
    return frame is not None


def _install(patches: Patches, _: Host) -> None:
    real = builtins.input

    def read_line(*prompt: Any) -> str:
        if not (clock := current_clock()):
            return real(*prompt)
        clock.spend(TYPING)
        try:
            with real_time():  # it may call `readline`, and the line is typed only once
                return real(*prompt)
        except EOFError:
            if _expects_the_end():
                raise
        current_host().remark("The program asked for more input than it was given.")
        while True:
            clock.wait_until(NEVER)

    patches.set(builtins, input=read_line)
    if hasattr(stream := sys.stdin, "__dict__"):
        real_readline = stream.readline

        def readline(*size: int) -> str:
            if clock := current_clock():
                clock.spend(TYPING)
            return real_readline(*size)

        patches.set_item(vars(stream), "readline", readline)


STAND_IN = StandIn(install=_install)
