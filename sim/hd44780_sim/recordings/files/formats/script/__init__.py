"""Scripts (`.lcd`): a well-behaved host's transfers, a step a line."""

import re

from .. import Format, Likeness
from .steps import VERBS


def _likeness(head: bytes, text: str) -> Likeness:
    begins_with_a_step = re.match(rf"(\s*#.*)*+\s*({'|'.join(VERBS)})(?![^\s#])", text, re.I)
    return Likeness.FAIR if begins_with_a_step else Likeness.NONE


FORMAT = Format((".lcd",), _likeness, None)
