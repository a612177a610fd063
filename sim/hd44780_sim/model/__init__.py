"""The reference model, written from docs/behaviour.md and docs/timing.md and not from the design.

Data flows from `bus` through `execution` into `registers`, and from there through `fetch` to
`scan`. Nothing is stepped: each stage works out where it stands when someone looks at it.
"""

from .engine import ModelEngine

Model = ModelEngine

__all__ = ["Model", "ModelEngine"]
