"""The HD44780 as Amaranth components."""

from .controller import Controller

__all__ = ["Controller"]
