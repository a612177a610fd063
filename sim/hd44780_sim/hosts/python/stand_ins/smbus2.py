"""The real smbus2 runs on the simulated `/dev/i2c-N`. Without it, the stand-in for smbus serves."""

from . import StandIn, smbus

STAND_IN = StandIn(others={"smbus2": smbus, "smbus2.smbus2": smbus}, is_fallback=True)
