"""`input()`, with a person's pace, and an end when nobody is there to type."""

import builtins
import os
import sys
from typing import Any

from hd44780_sim.common.units import MS

from ..host import PythonHost, current_host
from ..patches import Patches, for_programs
from ..tasks import real_time
from ..timing.clock import NEVER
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


def _typed(real: Any, *arguments: Any) -> Any:
    host = current_host()
    host.is_at_prompt = os.isatty(0)
    try:
        host.clock.spend(TYPING)
        with real_time():  # `input` may call `readline`, and the line is typed only once
            return real(*arguments)
    finally:
        host.is_at_prompt = False


def _input(real: Any, *prompt: Any) -> Any:
    try:
        return _typed(real, *prompt)
    except EOFError:
        if _expects_the_end():
            raise
    current_host().remark("The program asked for more input than it was given.")
    while True:
        current_host().clock.wait_until(NEVER)


def _install(patches: Patches, _: PythonHost) -> None:
    patches.wrap(builtins, input=_input)
    if hasattr(stream := sys.stdin, "__dict__"):
        patches.set_item(vars(stream), "readline", for_programs(stream.readline, _typed))


STAND_IN = StandIn(install=_install)
