"""Everything that turns a file into a Stimulus."""

from .opening import open_input

__all__ = ["open_input"]
