"""Corners that a library cuts and typical modules forgive. They are not the user's trouble."""

from collections.abc import Sequence

from hd44780_sim.common.findings import Finding, gravest_first
from hd44780_sim.common.stimulus import Review

from .places import Place

_FORGIVEN = {
    "slow-oscillator": "waits less than the slowest chips need",
    "init-wait": "hurries the start-up",
    "power-on": "starts early",
    "address-setup": "sets RS just as it raises E",
}


def excuse_libraries(places: Sequence[Place | None], *, is_bare_sketch: bool) -> Review:
    """Such findings give way to one hint, if the place that each cites is in a library.

    is_bare_sketch: it names no places, and nearly every sketch leaves its display to a library.
    """

    def library_of(finding: Finding) -> str | None:
        cited = (place for place in places if place and place.is_cited_in(finding.message))
        return "sketch or its" if is_bare_sketch else next((p.library() for p in cited), None)

    def review(findings: list[Finding]) -> list[Finding]:
        excused = [each for each in findings if each.rule in _FORGIVEN and library_of(each)]
        if not excused:
            return findings
        habits = " and ".join(_FORGIVEN[each.rule] for each in excused)
        message = (
            f"The {library_of(excused[0])} library {habits}. That works on typical modules, and is "
            "not the trouble."
        )
        hint = Finding("library-timing", "hint", excused[0].time, 1, message)
        # That one cites no place. A library earns it by probing for its backpack.
        rest = [each for each in findings if each not in excused and each.rule != "before-start-up"]
        return gravest_first([*rest, hint])

    return review
