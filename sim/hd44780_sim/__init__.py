"""A simulated HD44780 module for your own tests: see `Display`, and `hd44780_sim.cocotb`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .display import Display, Finding

__all__ = ["Display", "Finding"]


def __getattr__(name: str) -> object:
    """The command imports this package too, and should not pay for what it does not use."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import display

    return getattr(display, name)
