"""From a name or a path to a font."""

import os
from functools import cache

from .built_in import FONT_NAMES, built_in_glyphs, built_in_name
from .font import Font
from .glyphs import FontError

LARGEST_FILE = 4 << 20


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in text[:300])


@cache
def _built_in(name: str) -> Font:
    return Font(name, built_in_glyphs(name))


def _not_found(name: str) -> FontError:
    from difflib import get_close_matches

    known = {font: font for font in FONT_NAMES} | {"russian": "cyrillic"}
    nearest = get_close_matches(name.lower(), known, n=1)
    advice = f"did you mean {known[nearest[0]]}? The" if nearest else "the"
    return FontError(
        f"there is no font or file '{name}'; {advice} built-in fonts are {', '.join(FONT_NAMES)}"
    )


def load_font(name_or_path: str | os.PathLike[str]) -> Font:
    """A built-in font by name, in any case; or a file in our text format, BDF or a raw image."""
    if isinstance(name_or_path, str) and (name := built_in_name(name_or_path)):
        return _built_in(name)
    from .formats import read_font

    path = os.fspath(name_or_path)
    place = _printable(path)
    try:
        with open(path, "rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except (FileNotFoundError, ValueError):
        raise _not_found(place) from None
    except OSError as error:
        raise FontError(f"{place}: {error.strerror}") from None
    if len(content) > LARGEST_FILE:
        raise FontError(f"{place}: a font file may be at most {LARGEST_FILE >> 20} MiB")
    try:
        return Font(_printable(os.path.basename(path)), read_font(content))
    except FontError as error:
        raise FontError(f"{place}: {error}") from None
