"""The glass: from a controller's pins, through the extension drivers, to dots and pictures.

Decoding and the terminal view need only the standard library. `still`, `animation` and
`voltage_plot` import NumPy and Pillow, so the caller imports them.
"""

from .frame import Frame, watch_frame

__all__ = ["Frame", "watch_frame"]
