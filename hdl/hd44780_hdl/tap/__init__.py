"""The tap, which mirrors a real display from its bus."""

from .tap import Tap

__all__ = ["Tap"]
