"""The real gpiozero runs, on the stand-in for lgpio. Only its process-wide state needs care."""

import sys

from ..host import PythonHost
from ..patches import Patches
from . import StandIn


def _close_devices() -> None:
    """Its own exit hook is registered at import, so only for the first run in a process."""
    if devices := sys.modules.get("gpiozero.devices"):
        devices._shutdown()


def _install(patches: Patches, host: PythonHost) -> None:
    if devices := sys.modules.get("gpiozero.devices"):
        patches.set(devices.Device, pin_factory=None)  # it may be a real one
    host.exit_hooks.append((_close_devices, (), {}))


STAND_IN = StandIn(install=_install)
