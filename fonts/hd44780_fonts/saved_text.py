"""Bytes to text, for fonts and for every other file that people save."""

import re
from collections.abc import Sequence

HEAD_SIZE = 1 << 20
UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_WITH_WINDOWS = (*UNICODE, "cp1252")


def encoding_of(head: bytes, among: Sequence[str] = _WITH_WINDOWS) -> str:
    """That of a file which starts so. Give more than `HEAD_SIZE` bytes, or all that there are."""
    import chardet  # slow to load

    found = chardet.detect(
        head,
        max_bytes=HEAD_SIZE,
        include_encodings=among,
        no_match_encoding="utf-8",
        compat_names=False,
    )["encoding"]
    return "utf-8" if found in ("ascii", None) else str(found)  # more may follow an ASCII head


def without_marks(text: str) -> str:
    """Byte-order marks, which joined files have within; DOS's Ctrl-Z; a terminal's colours."""
    text = text.replace("\ufeff", "").replace("\x1a", "")
    return re.sub("\x1b\\[[0-9;]*[mK]", "", text) if "\x1b" in text else text


def text_of(content: bytes, among: Sequence[str] = _WITH_WINDOWS) -> str:
    return without_marks(content.decode(encoding_of(content, among), "replace"))
