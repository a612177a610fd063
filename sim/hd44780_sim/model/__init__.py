"""The reference model, written from docs/behaviour.md and docs/timing.md and not from the design.

Data flows from `bus` through `execution` into `registers`, and from there through `fetch` to
`scan`. Nothing is stepped: each stage works out where it stands when someone looks at it.
`ModelEngine` joins those stages for the tools, and `Model` gives users the same pin by pin.
"""

from .controller import Model
from .engine import ModelEngine
from .wishbone import WishboneModel

__all__ = ["Model", "ModelEngine", "WishboneModel"]
