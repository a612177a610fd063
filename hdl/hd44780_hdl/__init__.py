"""The HD44780 as Amaranth components."""

from .controller import Controller
from .extension import ExtensionDriver
from .panel.driver import PanelDriver
from .tap import Tap
from .video.picture import Video
from .video.vga import VgaGenerator
from .wishbone import WishboneController

__all__ = [
    "Controller",
    "ExtensionDriver",
    "PanelDriver",
    "Tap",
    "VgaGenerator",
    "Video",
    "WishboneController",
]
