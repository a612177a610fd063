"""A simulated HD44780 module for your own tests, and the controller's reference model."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .display import Display, Finding
    from .hosts.host import Host
    from .model import Model

__all__ = ["Display", "Finding", "Host", "Model"]

_HOMES = {"Display": ".display", "Finding": ".display", "Host": ".hosts.host", "Model": ".model"}


def __getattr__(name: str) -> object:
    """The command imports this package too, and should not pay for what it does not use."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
