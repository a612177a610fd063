"""A cause goes first, and the findings that merely follow from it are left out."""

from hd44780_sim.checker.catalogue import finding_of
from hd44780_sim.checker.words import listed
from hd44780_sim.common.findings import Breach, Finding


def put_first(cause: Breach, findings: list[Finding], kept: list[Finding]) -> list[Finding]:
    """The cause and `kept`. Its message names the rules of the other findings."""
    staying = {each.rule for each in kept} | {"no-init"}
    if folded := [each.rule for each in findings if each.rule not in staying]:
        cause = cause._replace(
            message=f"{cause.message} This fault also caused other findings, which are not listed "
            f"({listed(folded)}): mend it first, then run again."
        )
    return [finding_of(cause), *kept]
