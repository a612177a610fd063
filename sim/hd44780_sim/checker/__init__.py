"""The checker: watches the bus, and says what the host did wrong, when, and the cure."""

from ..common.findings import Finding
from .catalogue import RULES
from .checker import Checker

__all__ = ["RULES", "Checker", "Finding"]
