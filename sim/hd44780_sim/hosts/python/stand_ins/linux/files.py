"""Files that only a Pi has."""

import builtins
import io
import os
import re
import sys
from typing import Any

from ...guard.files import name_of
from ...host import PythonHost, current_host
from ...patches import Patches, for_programs
from .. import module_of
from .i2c_dev import I2cDevice

_real_os_open, _real_close = os.open, os.close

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


class _Devices(dict[int, I2cDevice]):
    """Those that are open, by descriptor."""

    def close(self) -> None:
        while self:
            _real_close(self.popitem()[0])


def _new_device() -> I2cDevice:
    host, descriptor = current_host(), _real_os_open(os.devnull, os.O_RDWR)
    device = host.state(_Devices)[descriptor] = I2cDevice(host.i2c, descriptor)
    return device


def _open(real: Any, file: Any, mode: str = "r", *arguments: Any, **named: Any) -> Any:
    if _I2C.fullmatch(name := name_of(file).replace(os.sep, "/")):
        return _new_device()
    if name in _CONTENTS and "r" in mode:
        return io.BytesIO(_CONTENTS[name]) if "b" in mode else io.StringIO(_CONTENTS[name].decode())
    return real(file, mode, *arguments, **named)


def _os_open(real: Any, path: Any, *rest: Any, **named: Any) -> Any:
    return _new_device().fileno() if _I2C.fullmatch(name_of(path)) else real(path, *rest, **named)


def _close(real: Any, fd: int) -> None:
    current_host().state(_Devices).pop(fd, None)
    real(fd)


def _exists(real: Any, path: Any) -> Any:
    return name_of(path) in (*_CONTENTS, "/dev/i2c-1") or real(path)


def _by_descriptor(real: Any, file: Any, *arguments: Any) -> Any:
    device = current_host().state(_Devices).get(file.fileno() if hasattr(file, "fileno") else file)
    return getattr(device, real.__name__)(*arguments) if device else real(file, *arguments)


def _ioctl_of_a_bus(file: Any, *arguments: Any) -> Any:
    return _by_descriptor(I2cDevice.ioctl, file, *arguments)


def simulate_files(patches: Patches, host: PythonHost) -> None:
    patches.callback(host.state(_Devices).close)
    patches.wrap(builtins, open=_open)
    patches.set(io, open=builtins.open)
    patches.wrap(os.path, exists=_exists)
    patches.wrap(os, open=_os_open, close=_close, read=_by_descriptor, write=_by_descriptor)
    if sys.platform == "win32":
        patches.set_item(sys.modules, "fcntl", module_of("fcntl", ioctl=_ioctl_of_a_bus))
        patches.add(os, uname=lambda: os.uname_result(("Linux", "raspberrypi", "6", "", "aarch64")))
    else:
        import fcntl

        patches.rebind([(fcntl.ioctl, for_programs(fcntl.ioctl, _by_descriptor))])
