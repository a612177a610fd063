"""Character ROMs: their dots, their Unicode maps, and files of your own."""

from .built_in import FONT_NAMES
from .font import Font
from .glyphs import FontError
from .loader import load_font

__all__ = ["FONT_NAMES", "Font", "FontError", "load_font"]
