"""Captures of the bus in front of an adapter: I²C, or a shift register's three lines."""

from .i2c import behind_i2c, behind_i2c_lines
from .scene import Scene
from .shifted import behind_shift_register

__all__ = ["Scene", "behind_i2c", "behind_i2c_lines", "behind_shift_register"]
