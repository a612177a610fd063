"""What a broken rule becomes, and a doubt that keeps us from judging."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

LEVELS = ("error", "warning", "hint")


class Interval(NamedTuple):
    """A time that was measured, and the least that would have done."""

    start: int
    end: int
    limit: int


class Breach(NamedTuple):
    """One or more breaches of a rule, described by the first. Times are picoseconds.

    cell: the controller and the DDRAM cell whose text is at fault, where its time is not known.
    """

    rule: str
    time: int
    message: str
    repeats: int = 1
    interval: Interval | None = None
    cell: tuple[int, int] | None = None


class Finding(NamedTuple):
    """Every breach of one rule. The time, in seconds, and the message are those of the first."""

    rule: str
    level: str  # "error", "warning" or "hint"
    time: float
    count: int  # type: ignore[assignment]  # the report's name for it hides tuple.count
    message: str

    @property
    def heading(self) -> str:
        """The level, the rule and how often."""
        return f"{self.level} {self.rule}" + (f" ({self.count} times)" if self.count > 1 else "")

    def __str__(self) -> str:
        return f"{self.heading}: {self.message}"


class Candidate(NamedTuple):
    """One reading of an input: the options that choose it, and the rows that it gives."""

    options: str
    rows: list[str]


class Doubt(NamedTuple):
    """Why there is no verdict. The first candidate is the one that the report shows."""

    message: str
    candidates: Sequence[Candidate] = ()


def without_hints(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level != "hint"]


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """Errors, then warnings, then hints, each in the order in which they came."""
    return sorted(findings, key=lambda finding: LEVELS.index(finding.level))
