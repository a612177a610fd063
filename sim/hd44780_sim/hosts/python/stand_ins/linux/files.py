"""Files that only a Pi has. Those that would work real pins cannot be opened at all."""

import builtins
import contextlib
import errno
import functools
import io
import os
import re
import sys
from collections.abc import Callable
from typing import Any

from ...host import Host, current_host, host_if_any
from ...patches import Patches
from ...timing.clock import current_clock
from ...timing.timekeeping import Builtin
from .i2c_dev import I2cDevice

_real_open, _real_os_open, _real_close, _real_exists = open, os.open, os.close, os.path.exists

_MODEL = b"Raspberry Pi 4 Model B Rev 1.1"
_TREE = {"model": _MODEL + b"\0", "system/linux,revision": bytes.fromhex("00c03111")}
_CONTENTS = {
    **{f"/proc/device-tree/{name}": content for name, content in _TREE.items()},
    **{f"/sys/firmware/devicetree/base/{name}": content for name, content in _TREE.items()},
    "/proc/cpuinfo": b"processor\t: 0\n\nHardware\t: BCM2835\nRevision\t: c03111\n"
    b"Serial\t\t: 0000000000000000\nModel\t\t: " + _MODEL + b"\n",
    "/sys/class/thermal/thermal_zone0/temp": b"45000\n",
}
_I2C = re.compile(r"/dev/i2c[-/]\d+")
_REAL_HARDWARE = re.compile(
    r"/dev/(mem$|gpiomem|gpiochip|i2c|spidev|pigpio|port$)|/sys/class/(gpio|pwm)/"
)


def _name(path: object) -> str:
    is_named = isinstance(path, str | bytes | os.PathLike)
    return os.path.normpath(os.fsdecode(path)) if is_named else ""  # type: ignore[arg-type]


@functools.cache
def _guard_real_hardware() -> None:
    """An audit hook sees every way of opening a file from Python. It cannot be taken off again."""

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if (
            event == "open"
            and current_clock()
            and _REAL_HARDWARE.match(name := _name(arguments[0]))
        ):
            raise PermissionError(
                errno.EACCES, "not simulated, and real hardware is not used", name
            )

    sys.addaudithook(audit)


class _Devices(dict[int, I2cDevice]):
    """Those that are open, by descriptor."""


def _devices() -> dict[int, I2cDevice]:
    host = host_if_any()
    return host.state(_Devices) if host else {}


def _new_device() -> I2cDevice:
    descriptor = _real_os_open(os.devnull, os.O_RDWR)
    device = _devices()[descriptor] = I2cDevice(current_host().i2c, descriptor)
    return device


def _open(file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
    name = _name(file) if current_clock() else ""
    if _I2C.fullmatch(name):
        return _new_device()
    if name in _CONTENTS and "r" in mode:
        return io.BytesIO(_CONTENTS[name]) if "b" in mode else io.StringIO(_CONTENTS[name].decode())
    return _real_open(file, mode, *arguments, **keywords)


def _os_open(path: Any, *arguments: Any, **keywords: Any) -> int:
    if current_clock() and _I2C.fullmatch(_name(path)):
        return _new_device().fileno()
    return _real_os_open(path, *arguments, **keywords)


def _close(fd: int) -> None:
    _devices().pop(fd, None)
    _real_close(fd)


def _exists(path: Any) -> bool:
    name = _name(path) if current_clock() else ""
    return name in _CONTENTS or name == "/dev/i2c-1" or _real_exists(path)


def _by_descriptor(real: Callable[..., Any]) -> Builtin:
    def call(file: Any, *arguments: Any) -> Any:
        device = _devices().get(file.fileno() if hasattr(file, "fileno") else file)
        return getattr(device, real.__name__)(*arguments) if device else real(file, *arguments)

    return Builtin(real.__name__, call)


def _close_all(devices: dict[int, I2cDevice]) -> None:
    while devices:
        _real_close(devices.popitem()[0])


def simulate_files(patches: Patches, host: Host) -> None:
    _guard_real_hardware()
    patches.callback(_close_all, host.state(_Devices))
    patches.set(builtins, open=Builtin("open", _open))
    patches.set(io, open=builtins.open)
    patches.set(os.path, exists=_exists)
    patches.set(os, open=Builtin("open", _os_open), close=Builtin("close", _close))
    patches.set(os, read=_by_descriptor(os.read), write=_by_descriptor(os.write))
    with contextlib.suppress(ImportError):
        import fcntl

        patches.rebind([(fcntl.ioctl, _by_descriptor(fcntl.ioctl))])
