"""Other ways to wait than `time.sleep`. If they took no time, a sound driver would lose writes."""

import ctypes
import select
import socket
from typing import Any

from hd44780_sim.common.units import MS, US

from ..host import PythonHost, current_host
from ..patches import Patches, for_programs
from ..timing.timekeeping import deadline
from . import StandIn

# A driver may fetch its text between Clear and the first letter.
_CONNECTING = 3 * MS


def _select(real: Any, reading: Any, writing: Any, others: Any, timeout: Any = None, /) -> Any:
    if timeout is None or timeout <= 0:
        return real(reading, writing, others, timeout)
    clock, is_sleep = current_host().clock, not (reading or writing or others)
    due = deadline(clock, timeout)
    ready: Any = ([], [], []) if is_sleep else real(reading, writing, others, timeout)
    if not any(ready):
        clock.spend(max(due - clock.oversleep - clock.now, 0), clock.oversleep)
    return ready


def _connect(real: Any, connection: socket.socket, address: Any, /) -> None:
    current_host().clock.spend(0, _CONNECTING)
    real(connection, address)


def _usleep(_: object, microseconds: Any) -> int:
    current_host().clock.sleep(getattr(microseconds, "value", microseconds) * US)
    return 0


def _symbol(real: Any, library: ctypes.CDLL, name: str) -> Any:
    return for_programs(real(library, name), _usleep) if name == "usleep" else real(library, name)


def _install(patches: Patches, _: PythonHost) -> None:
    patches.rebind([(select.select, for_programs(select.select, _select))])
    patches.wrap(socket.socket, connect=_connect)
    patches.wrap(ctypes.CDLL, __getitem__=_symbol)


STAND_IN = StandIn(install=_install)
