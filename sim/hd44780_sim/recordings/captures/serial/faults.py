"""What went wrong on the I²C bus itself."""

from collections import Counter
from collections.abc import Iterable

from hd44780_sim.adapters.naming import listed_addresses
from hd44780_sim.checker.catalogue import finding_of
from hd44780_sim.checker.words import moment
from hd44780_sim.common.findings import Breach, Finding, gravest_first
from hd44780_sim.common.units import SECOND

from .. import folding

NO_ANSWER = "i2c-no-answer"
LOST_WRITE = "i2c-lost-write"
NAK = "i2c-nak"
GLITCH = "i2c-glitch"

# Warnings that a lost write can cause all by itself.
_OF_LOSS = ("undefined-glyph", "bad-address", "stale-read", "address-setup")
_CURE = "Check the pull-ups and the wires, or slow the bus down."


def no_answer(time: int, address: int, calls: Counter[int], answering: Iterable[int]) -> Breach:
    others = listed_addresses(answering)
    return Breach(
        NO_ANSWER,
        time,
        f"The host called 0x{address:02X} from {moment(time)} on, and no device acknowledged it, "
        f"so the display got nothing. {f'What does answer is {others}. ' if others else ''}"
        "Scan the bus for the backpack's address, which is usually 0x27 or 0x3F, and check its "
        "supply. In a simulation, the bench needs a device that pulls SDA low.",
        calls[address],
    )


def nak(time: int, address: int, count: int) -> Breach:
    return Breach(
        NAK,
        time,
        f"At {moment(time)} the backpack at 0x{address:02X} did not acknowledge, though it does at "
        f"other times, so that write was lost. {_CURE}",
        count,
    )


def glitch(time: int, count: int) -> Breach:
    return Breach(
        GLITCH,
        time,
        f"The I²C message at {moment(time)} is no whole number of bytes: a glitch added or hid a "
        f"clock, on the bus or only at the probe. {_CURE}",
        count,
    )


def put_first(faults: Iterable[Breach], findings: list[Finding]) -> list[Finding]:
    """Errors that begin only after a write was lost on the bus are not the driver's."""
    faults = sorted(faults, key=lambda fault: fault.time)
    own = [finding_of(fault) for fault in faults]
    if not own:
        return findings
    first = own[0]
    if first.rule == NO_ANSWER:
        return own
    since = first.time - 1 / SECOND
    following = [each for each in findings if each.time >= since and each.level != "hint"]
    rest = [each for each in findings if each not in following]
    if any(each.level == "error" or each.rule in _OF_LOSS for each in following):
        is_lost = any(each.rule != "address-setup" for each in following)
        cause = faults[0]._replace(rule=LOST_WRITE) if is_lost else faults[0]
        return gravest_first(folding.put_first(cause, findings, [*own[1:], *rest]))
    errors = [each for each in rest if each.level == "error"]
    return [*errors, *own, *(each for each in findings if each not in errors)]
