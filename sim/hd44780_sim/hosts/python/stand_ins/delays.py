"""Other ways to wait than `time.sleep`. If they took no time, a sound driver would lose writes."""

import ctypes
import select
import socket
from typing import Any

from hd44780_sim.common.units import MS, US

from ..host import Host
from ..patches import Patches
from ..timing.clock import current_clock
from ..timing.timekeeping import Builtin, deadline
from . import StandIn

# A driver may fetch its text between Clear and the first letter.
_CONNECTING = 3 * MS

_real_select, _real_connect = select.select, socket.socket.connect
_real_symbol = ctypes.CDLL.__getitem__


def _select(reading: Any, writing: Any, others: Any, timeout: float | None = None, /) -> Any:
    clock = current_clock()
    if clock is None or timeout is None or timeout <= 0:
        return _real_select(reading, writing, others, timeout)
    due = deadline(clock, timeout)
    ready = _real_select(reading, writing, others, timeout if reading or writing or others else 0)
    if not any(ready):
        clock.spend(max(due - clock.oversleep - clock.now, 0), clock.oversleep)
    return ready


def _connect(connection: socket.socket, address: Any, /) -> None:
    if clock := current_clock():
        clock.spend(0, _CONNECTING)
    _real_connect(connection, address)


def _symbol(library: ctypes.CDLL, name: str) -> Any:
    real = _real_symbol(library, name)

    def usleep(microseconds: Any) -> Any:
        if not (clock := current_clock()):
            return real(microseconds)
        clock.spend(getattr(microseconds, "value", microseconds) * US, clock.oversleep)
        return 0

    return usleep if name == "usleep" else real


def _install(patches: Patches, _: Host) -> None:
    patches.rebind([(_real_select, Builtin("select", _select))])
    patches.set(socket.socket, connect=_connect)
    patches.set(ctypes.CDLL, __getitem__=_symbol)


STAND_IN = StandIn(install=_install)
