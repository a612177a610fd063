"""Modules for hardware that is not simulated. They do nothing, so the program reaches its text."""

import asyncio
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from opcode import opmap
from types import ModuleType
from typing import Any

from ..host import PythonHost, host_if_any
from ..patches import Patches
from ..tracebacks import calling_frame, is_own_file
from . import StandIn

_OF_MICROPYTHON = {
    *("aioble", "bluetooth", "cryptolib", "esp", "esp32", "espnow", "framebuf", "mip"),
    *("onewire", "_onewire", "rp2", "ubluetooth", "uctypes", "umqtt", "webrepl"),
}
_OF_OTHERS = {
    *("alarm", "audiocore", "audioio", "audiomp3", "audiopwmio", "countio", "displayio", "rtc"),
    *("picamera", "picamera2", "socketpool", "storage", "supervisor", "touchio", "usb_cdc"),
    *("usb_midi", "wifi"),
}
# Installed, these would look for the real hardware.
_EVEN_IF_INSTALLED = (
    *("analogio", "keypad", "neopixel", "neopixel_write", "pulseio", "rainbowio", "rotaryio"),
    *("rpi_ws281x", "usb_hid", "w1thermsensor"),
)


class Absent(int):
    """It is 0 and empty, and so is whatever is got from it. Calling it earns a note."""

    _name: str

    def __new__(cls, name: str) -> "Absent":
        self = super().__new__(cls)
        self._name = name
        return self

    def __getattr__(self, name: str) -> "Absent":
        if name.startswith("__"):
            raise AttributeError(name)
        if host := host_if_any():  # a loop may wait on it
            host.clock.poll(host.io.costs.pin)
        return Absent(self._name)

    def __call__(self, *_: object, **__: object) -> "Absent":
        if host := host_if_any():
            host.inputs.miss(self._name)
            host.clock.poll(host.io.costs.pin)
        return Absent(self._name)

    __getitem__ = __setitem__ = __enter__ = __exit__ = __call__

    def __len__(self) -> int:
        return 0

    def __iter__(self) -> Iterator[Any]:
        """Empty, unless it is being unpacked into so many names."""
        caller = sys._getframe(1)
        operation, count = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        return iter([self] * count * (operation == opmap["UNPACK_SEQUENCE"]))

    def __await__(self) -> Iterator[Any]:
        """For ever, as for a visitor."""
        return asyncio.get_running_loop().create_future().__await__()


class _Thermometers(Absent):
    def scan(self) -> list[bytearray]:
        """Programs take it for granted that there is one."""
        return [bytearray(8)]


def absent_module(name: str, /, **contents: object) -> ModuleType:
    """One that has every name."""
    module = ModuleType(name)
    missing = Absent(name.partition(".")[0]).__getattr__
    vars(module).update(contents, __path__=[], __getattr__=missing)
    return module


class _LastResort:
    """For the program's own imports. An installed library may only be asking where it is."""

    def __init__(self, patches: Patches, host: PythonHost) -> None:
        self._patches, self._host = patches, host

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        frame, package = calling_frame(), name.partition(".")[0]
        while frame and frame.f_code.co_filename.startswith("<frozen"):
            frame = frame.f_back
        is_ours = package == name or "__getattr__" in vars(sys.modules[package])
        is_known = package in (*_OF_MICROPYTHON, *_OF_OTHERS, *_EVEN_IF_INSTALLED)
        if not (is_known and is_ours and frame and is_own_file(frame.f_code.co_filename)):
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        self._patches.remove_item(sys.modules, spec.name)  # after the run too
        return absent_module(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in _OF_MICROPYTHON - {"bluetooth"}:
            self._host.become_board()


def _install(patches: Patches, host: PythonHost) -> None:
    patches.set(sys, meta_path=[*sys.meta_path, _LastResort(patches, host)])


STAND_IN = StandIn(
    others={
        **{name: absent_module(name) for name in _EVEN_IF_INSTALLED},
        "ds18x20": absent_module("ds18x20", DS18X20=lambda _: _Thermometers("ds18x20")),
    },
    install=_install,
    yields_to_own_file=True,
)
