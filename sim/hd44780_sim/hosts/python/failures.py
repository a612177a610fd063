"""What the report says of an exception that ended a program, or one of its threads.

The exception's own text is left out: it may hold a key or a password, and reports are passed on.
"""

import os
import traceback

from hd44780_sim.common.quoting import printable
from hd44780_sim.common.units import format_time

from .tracebacks import is_own_file


def story(who: str, time: int, error: BaseException) -> str:
    when = format_time(time)
    if isinstance(error, SystemExit):
        status = error.code if isinstance(error.code, int) else 1
        return f"{who} exited at {when}, with status {status:d}{_where(error)}."
    return f"{who} failed at {when}, with {type(error).__name__}{_where(error)}."


def _where(error: BaseException) -> str:
    """The innermost line of the user's own."""
    calls = traceback.walk_tb(error.__traceback__)
    places: list[tuple[str, int | None]] = [(frame.f_code.co_filename, at) for frame, at in calls]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno))
    for file, line in reversed(places):
        if is_own_file(file):
            return f" ({printable(os.path.basename(file))}:{line})"
    return ""
