"""The package's one failure."""

from collections.abc import Iterable


class PartError(ValueError):
    """A chip, a module or a supply is unknown. The message says what would be accepted."""


def quoted(name: str) -> str:
    """A user's word, safe to print and short enough to read."""
    return repr(name if len(name) <= 60 else f"{name[:60]}…")


def either(words: Iterable[str]) -> str:
    """Words joined as `a, b or c`."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last
