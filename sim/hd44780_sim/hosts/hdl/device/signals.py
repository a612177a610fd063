"""A design's signals, whichever simulator they are in."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

# A signal's levels from its left, as a simulator prints them: 0, 1, X, Z and the like.
Read: TypeAlias = Callable[[Any], str]


class Signals:
    """One signal, or several with the lowest first. As a bus they end at DB7."""

    def __init__(self, name: str, given: Any, widths: Sequence[int] = (1,)) -> None:
        self.members: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
        self.width = sum(map(len, self.members))
        if self.width not in widths:
            wanted = " or ".join(map(str, widths))
            raise ValueError(f"{name} must have a width of {wanted}, not {self.width}")
        self._shift = 4 * (self.width == 4)

    def levels(self, read: Read) -> tuple[int, int]:
        """The pins that are 1, and those that are neither 1 nor 0."""
        high = unknown = 0
        for level in "".join(map(read, reversed(self.members))).upper():
            high, unknown = high << 1 | (level in "1H"), unknown << 1 | (level not in "01LH")
        return high << self._shift, unknown << self._shift

    def values(self, pins: int) -> Iterator[tuple[Any, int]]:
        """Each signal, with the value that puts those levels on it."""
        rest = pins >> self._shift
        for signal in self.members:
            rest, value = divmod(rest, 1 << len(signal))
            yield signal, value


def optional(name: str, given: Any, widths: Sequence[int] = (1,)) -> Signals | None:
    return None if given is None else Signals(name, given, widths)
