"""Font files: telling the three forms apart by their content, and writing each."""

import re
from collections.abc import Sequence

from . import bdf, text_format
from .built_in import built_in_glyphs
from .glyphs import HEIGHT, ROM_CODES, STRIDE, WIDTH, FontError, Glyph, Glyphs, quoted
from .naming import with_names
from .saved_text import UNICODE, text_of

FORMS = ("text", "bdf", "raw")
_IMAGE_SIZE = 256 * STRIDE


def _read_image(image: bytes) -> Glyphs:
    glyphs = {code: Glyph(image[code * STRIDE :][:HEIGHT]) for code in ROM_CODES}
    for code, glyph in glyphs.items():
        for row, bits in enumerate(glyph.rows):
            if bits >> WIDTH:
                raise FontError(
                    f"this is no ROM image: byte {code * STRIDE + row} (code {code:02X}, "
                    f"row {row}) is {bits:02X}, but dots belong in bits 4-0"
                )
    return glyphs


def read_font(content: bytes) -> Glyphs:
    """The glyphs in a file of any of the three forms."""
    # Unlike splitlines, this counts lines as editors do.
    lines = re.split(r"\r{0,2}\n|\r", text_of(content, UNICODE).rstrip())
    starts = (line.split(maxsplit=1)[0].lower() for line in lines if line.strip())
    first = next((word for word in starts if word[0] != ";" and word != "comment"), "")
    if first in (text_format.SIGNATURE, "code", "base"):
        return text_format.read_text(lines, built_in_glyphs)
    if first == bdf.SIGNATURE.lower():
        return with_names(bdf.read_bdf(lines))
    if len(content) == _IMAGE_SIZE:
        return with_names(_read_image(content))
    if not any(lines):
        raise FontError("the file is empty")
    raise FontError(
        f"this is no font: it starts with neither `{text_format.SIGNATURE} 1` nor BDF's "
        f"`{bdf.SIGNATURE}`, and has {len(content)} bytes where a raw image has {_IMAGE_SIZE}"
    )


def write_font(
    name: str, glyphs: Glyphs, image: bytes, comments: Sequence[str], form: str
) -> bytes:
    """The content of a file in one of `FORMS`."""
    if form == "text":
        return text_format.write_text(glyphs, comments).encode()
    if form == "bdf":
        return bdf.write_bdf(name, glyphs, comments).encode()
    if form == "raw":
        return image
    raise FontError(f"there is no font format {quoted(form)}; the formats are {', '.join(FORMS)}")
