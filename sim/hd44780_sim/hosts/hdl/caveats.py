"""Findings, qualified where they may come from our own guesses and not from the driver."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence

from hd44780_sim.common.findings import Finding
from hd44780_sim.common.units import format_frequency

from .clocks import SLOWEST
from .design import words_of
from .port_map import PortMap

_FROM_IDLE_INPUTS = ("undefined-glyph", "bad-address", "off-glass", "display-off", "one-line-mode")
_PACING = re.compile(
    r"delay|dly|wait|div\w*|presc\w*|period|cycles|ticks?|speed|rate|time\w*|busy|bf|ready|rdy|done"
)
# Every rate of two figures.
_RATES = [figures * 10**power for power in range(8) for figures in range(10, 100)]


def with_rates(
    port_map: PortMap, findings_at: Callable[[int], list[Finding]], findings: Sequence[Finding]
) -> list[Finding]:
    """For a guessed rate. Every limit is a least time, so a slower clock is never worse."""
    rate = port_map.rate // port_map.speed_up

    def rules_at(other: int) -> dict[str, str]:
        return {finding.rule: finding.level for finding in findings_at(other * port_map.speed_up)}

    def fastest_without(is_meant: Callable[[str, str], bool]) -> str:
        def is_broken(other: int) -> bool:
            return any(
                is_meant(*item) for item in rules_at(other).items() if item[0] not in lasting
            )

        slower = [other for other in _RATES if other < rate]
        return format_frequency(slower[max(bisect_left(slower, True, key=is_broken) - 1, 0)])

    def remark(finding: Finding) -> str:
        guess = f"The clock's rate of {format_frequency(rate)} is only a guess"
        if finding.rule in lasting:
            return f"{guess}, but no slower clock cures this."
        if finding.rule not in rules_at(rate):  # it came too late to be replayed
            return f"{guess} (--clock gives it), and this may follow from it."
        if finding.level == "warning":
            limit = fastest_without(lambda rule, _: rule == finding.rule)
            return f"{guess} (--clock gives it): this is not so at {limit} or less."
        limit = fastest_without(lambda rule, level: level == "error" or rule == finding.rule)
        has_others = "error" in lasting.values() or finding.level != "error"
        verdict = "this is not so" if has_others else "the driver would be right"
        return f"{guess} (--clock gives it): {verdict} at {limit} or less."

    if not findings:
        return []
    lasting = rules_at(SLOWEST)
    return [
        finding
        if finding.rule == "power-pin" or (finding.level == "hint" and finding.rule in lasting)
        else finding._replace(message=f"{finding.message} {remark(finding)}")
        for finding in findings
    ]


def with_idle_inputs(port_map: PortMap, findings: Sequence[Finding]) -> list[Finding]:
    """What a driver shows often comes from its inputs, and so may its pace. Nobody gave those."""
    pacing = [port for port in port_map.idle if any(map(_PACING.fullmatch, words_of(port.name)))]

    def remark(finding: Finding) -> str:
        inputs = port_map.idle if finding.rule in _FROM_IDLE_INPUTS else pacing
        listed = port_map._replace(idle=inputs).idle_inputs()
        return f" It may come from inputs that were left idle: {listed}." if inputs else ""

    return [finding._replace(message=finding.message + remark(finding)) for finding in findings]


def with_units_left_out(names: str, findings: Sequence[Finding]) -> list[Finding]:
    remark = f" It may come from running without {names}."
    return [finding._replace(message=finding.message + remark) for finding in findings]
