"""A module in simulated time, and the report that it comes to."""

from .chips import ENGINES
from .simulation import OSC_RANGE_HZ, Simulation

__all__ = ["ENGINES", "OSC_RANGE_HZ", "Simulation"]
