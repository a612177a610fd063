"""The tables that Saleae's I²C analyser exports, in Logic 1 and 2: bytes, and no edges."""

import re

from .. import Format, Likeness, opener

_SIGNS = (
    r"(?im)^(?=.*\baddress\b)(?=.*\b(read/write|start.?time)\b).*\b(data|ack)\b"
    r"|\bSetup (Write|Read) to \["
)


def _likeness(head: bytes, text: str) -> Likeness:
    return Likeness.CERTAIN if re.search(_SIGNS, text) else Likeness.NONE


FORMAT = Format((), _likeness, opener(__name__, "I2cTable"))
