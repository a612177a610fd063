"""The glass: from a controller's pins, through the extension drivers, to dots and pictures.

Decoding and the terminal view need only the standard library. `png`, `gif` and `plot` import
NumPy and Pillow, so they are left for the caller to import.
"""

from .frame import Frame, watch_frame

__all__ = ["Frame", "watch_frame"]
