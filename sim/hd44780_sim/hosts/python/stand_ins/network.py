"""A board's Wi-Fi. It joins at once and nothing answers, so made-up readings are sent nowhere."""

import errno
import socket
import time
from typing import Any, NoReturn

from ..patches import Patches
from ..timing.timekeeping import deadline
from ..tracebacks import calling_frame, os_error
from . import StandIn
from .absent import Absent, absent_module
from .micropython.utime import board, is_on_board

_ADDRESSES = ("192.0.2.2", "255.255.255.0", "192.0.2.1", "192.0.2.1")  # kept for examples
_STATES = {"STAT_IDLE": 0, "STAT_CONNECTING": 1, "STAT_GOT_IP": 3}
_STATES |= {"STAT_CONNECT_FAIL": -1, "STAT_NO_AP_FOUND": -2, "STAT_WRONG_PASSWORD": -3}
_NOTHING = Absent("the network")
_bind = socket.socket.bind


class WLAN:
    IF_STA, IF_AP = 0, 1

    def __init__(self, interface: int = IF_STA) -> None:
        board()

    def __getattr__(self, name: str) -> Absent:
        return _NOTHING.__getattr__(name)

    def isconnected(self) -> bool:
        return not _NOTHING()

    def active(self, *_: object) -> bool:
        return self.isconnected()

    def status(self, parameter: str | None = None) -> Any:
        return _NOTHING() if parameter else _STATES["STAT_GOT_IP"]

    def ifconfig(self, *_: object) -> tuple[str, ...]:
        return _ADDRESSES

    def ipconfig(self, *_: object, **__: object) -> tuple[str, ...]:
        return _ADDRESSES[:2]

    def config(self, parameter: str = "", **_: object) -> Any:
        return bytes(6) if parameter == "mac" else ""


def _unanswered(*_: object, **__: object) -> NoReturn:
    _NOTHING()
    raise os_error(errno.EHOSTUNREACH)


def _await_nobody(listener: socket.socket, *_: object) -> NoReturn:
    _NOTHING()
    clock, timeout = board().clock, listener.gettimeout()
    clock.wait_until(deadline(clock, timeout))
    raise os_error(errno.ETIMEDOUT if timeout else errno.EAGAIN)


def _look_up(_: str, port: int, *__: object, **___: object) -> list[tuple[Any, ...]]:
    return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (_ADDRESSES[2], port))]


def keep_a_board_offline(patches: Patches) -> None:
    def on_boards(ours: Any) -> Any:
        def call(real: Any, *arguments: Any, **named: Any) -> Any:
            # On Windows an event loop is woken through a pair of connected sockets.
            is_pair = (frame := calling_frame()) and "socketpair" in frame.f_code.co_name
            return (ours if is_on_board() and not is_pair else real)(*arguments, **named)

        return call

    calls: dict[str, Any] = dict.fromkeys(("connect", "connect_ex", "sendto"), _unanswered)
    calls |= dict.fromkeys(("accept", "recvfrom"), _await_nobody)
    calls["bind"] = lambda listener, _: _bind(listener, ("127.0.0.1", 0))  # so `select` waits
    patches.wrap(socket.socket, **{name: on_boards(ours) for name, ours in calls.items()})
    patches.wrap(socket, getaddrinfo=on_boards(_look_up))


_VERBS = ("request", "get", "post", "put", "patch", "delete", "head")
_MODULES = {
    "network": absent_module("network", WLAN=WLAN, STA_IF=0, AP_IF=1, **_STATES),
    "ntptime": absent_module("ntptime", settime=lambda: None, time=lambda: int(time.time())),
    "urequests": absent_module("urequests", **dict.fromkeys(_VERBS, _unanswered)),
}
STAND_IN = StandIn(others=_MODULES, board_only=tuple(_MODULES), yields_to_own_file=True)
