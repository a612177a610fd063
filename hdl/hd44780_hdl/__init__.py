"""The HD44780 as Amaranth components."""

from .controller import Controller
from .extension import ExtensionDriver
from .video.picture import Video
from .video.vga import VgaGenerator

__all__ = ["Controller", "ExtensionDriver", "VgaGenerator", "Video"]
