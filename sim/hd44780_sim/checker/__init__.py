"""The checker: watches the bus, and says what the host did wrong, when, and the cure."""

from .checker import Checker
from .rules import RULES, Finding

__all__ = ["RULES", "Checker", "Finding"]
