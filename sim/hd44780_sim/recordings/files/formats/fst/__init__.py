"""GTKWave's compact traces."""

from .. import Format, Likeness, opener

_STARTS = (b"\0\0\0\0\0\0\0\x01\x49", b"\xfe\0\0\0")


def _likeness(head: bytes, text: str) -> Likeness:
    return Likeness.CERTAIN if head.startswith(_STARTS) else Likeness.NONE


FORMAT = Format((".fst",), _likeness, opener(__name__, "FstRecording"))
