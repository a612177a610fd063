"""Corners that a library cuts and typical modules forgive. They are not the user's trouble."""

from collections.abc import Sequence

from hd44780_sim.common.findings import Finding, gravest_first
from hd44780_sim.common.stimulus import Review

from .places import Place

_FORGIVEN = ("slow-oscillator", "address-setup", "init-wait", "power-on", "before-start-up")


def excuse_libraries(places: Sequence[Place | None]) -> Review:
    """Such findings give way to one hint, if the place that each cites is in a library."""

    def library_of(finding: Finding) -> str | None:
        cited = (place for place in places if place and place.is_cited_in(finding.message))
        return next((place.library() for place in cited), None)

    def review(findings: list[Finding]) -> list[Finding]:
        excused = [each for each in findings if each.rule in _FORGIVEN and library_of(each)]
        if not excused:
            return findings
        message = (
            f"The {library_of(excused[0])} library leaves less margin than the datasheet asks "
            f"({', '.join(each.rule for each in excused)}). That works on typical modules, and is "
            "not the trouble."
        )
        hint = Finding("library-timing", "hint", excused[0].time, 1, message)
        return gravest_first([*(each for each in findings if each not in excused), hint])

    return review
