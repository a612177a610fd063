"""Every rule and its level, whichever part of the simulator finds its breaches."""

from collections.abc import Iterable

from ..common.findings import Breach, Finding
from ..common.units import SECOND

# In the order in which a report lists those that it could not check.
_NAMES = {
    "error": """
        busy-write busy-read nibble-slip enable-width enable-cycle data-setup data-hold address-hold
        contention unknown-level invalid-level glitch crossed-lines stuck-line bus-width rw-high
        i2c-no-answer i2c-lost-write interleaved-threads restart hang pin-taken
    """,
    "warning": """
        address-setup power-on init-wait slow-oscillator stale-read bad-address undefined-glyph
        slow-edge undersampled unclear-wiring i2c-nak i2c-glitch host-slack read-delay
    """,
    "hint": """
        one-line-mode display-off off-glass cgram-selected no-init before-start-up module-size
        row-offset text-encoding library-timing power-pin flicker backlight-off odd-text
    """,
}
RULES = {rule: level for level, names in _NAMES.items() for rule in names.split()}
# The warning that stands for a doubt.
UNCLEAR_WIRING = "unclear-wiring"
# The hints that tell of nothing that a person would see on the display.
HARMLESS = ("no-init", "before-start-up", "library-timing")


def finding_of(breach: Breach) -> Finding:
    """A rule's breaches, as the report gives them."""
    rule = breach.rule
    return Finding(rule, RULES[rule], breach.time / SECOND, breach.repeats, breach.message)


def findings_of(breaches: Iterable[Breach]) -> list[Finding]:
    """One for each rule, described by its earliest breach, in the order in which they came."""
    found: dict[str, Breach] = {}
    for breach in sorted(breaches, key=lambda breach: breach.time):
        first = found.get(breach.rule) or breach._replace(repeats=0)
        found[breach.rule] = first._replace(repeats=first.repeats + breach.repeats)
    return list(map(finding_of, found.values()))
