"""A cause goes first, and the findings that merely follow from it are left out."""

from collections.abc import Callable, Collection
from typing import TypeAlias

from hd44780_sim.checker.catalogue import finding_of
from hd44780_sim.checker.words import listed
from hd44780_sim.common.findings import Breach, Finding

UNCLEAR = "unclear-wiring"
PULSE_RULES = ("enable-width", "enable-cycle")

Review: TypeAlias = Callable[[list[Finding]], list[Finding]]


def put_first(cause: Breach, findings: list[Finding], kept: list[Finding]) -> list[Finding]:
    """The cause and `kept`. Its message names the rules of the other findings."""
    staying = {each.rule for each in kept}
    if folded := [each.rule for each in findings if each.rule not in staying | {"no-init"}]:
        left_out = f"What follows from it is left out: {listed(folded)}."
        cause = cause._replace(message=f"{cause.message} {left_out}")
    return [finding_of(cause), *kept]


def doubt(time: int, message: str, notes: list[str], unfounded: Collection[str] = ()) -> Review:
    """In place of findings that may be no more than our own guess; otherwise just a note.

    unfounded: rules that are dropped even then.
    """
    harmless = (*PULSE_RULES, "address-setup")

    def review(findings: list[Finding]) -> list[Finding]:
        if any(each.level != "hint" and each.rule not in harmless for each in findings):
            return put_first(Breach(UNCLEAR, time, message), findings, [])
        notes.extend([message] * (message not in notes))
        return [each for each in findings if each.rule not in unfounded]

    return review
