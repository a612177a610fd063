"""Corners that a library cuts and typical modules forgive. They are not the user's trouble."""

from collections.abc import Callable

from ..common.findings import Finding, gravest_first

_FORGIVEN = {
    "slow-oscillator": "waits less than the slowest chips need",
    "init-wait": "hurries the start-up",
    "power-on": "starts early",
    "address-setup": "sets RS just as it raises E",
    "host-slack": "counts on the time that its calls take",
}


def excuse_libraries(
    library_of: Callable[[Finding], str | None], findings: list[Finding]
) -> list[Finding]:
    """Such findings give way to one hint, if they come from a library, which `library_of` names."""
    forgiven = set(_FORGIVEN)
    if any(each.rule == "busy-write" for each in findings):  # then its waits are the trouble
        forgiven -= {"slow-oscillator", "host-slack"}
    excused = [each for each in findings if each.rule in forgiven and library_of(each)]
    if not excused:
        return findings
    habits = " and ".join(_FORGIVEN[each.rule] for each in excused)
    message = (
        f"The {library_of(excused[0])} library {habits}. That works on typical modules, and is "
        "not the trouble."
    )
    hint = Finding("library-timing", "hint", excused[0].time, 1, message)
    # A library earns that one by probing for its backpack.
    rest = [each for each in findings if each not in excused and each.rule != "before-start-up"]
    return gravest_first([*rest, hint])
