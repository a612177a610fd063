"""Which inputs reset a driver, at which level, and where its other inputs rest."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hd44780_sim.common.errors import InputError

from .design import Bit, Design, Port, words_of

_RESET = re.compile(
    r"(?:[aiprs]|sys|cpu|ext|btn|lcd|hw|sw|por)?(n)?(?:rst|reset)(n|b|l)?(?:in|btn)?"
)
_WEAK_NAMES = {"clear", "clr", "clrn", "res", "resn", "por", "btnc"}
_LOW_WORDS = {"n", "b", "l", "ni", "low", "bar", "clrn", "resn"}
_LEVELS = {"0": 0, "low": 0, "1": 1, "high": 1}


class Reset(NamedTuple):
    """level: the one that resets. is_sure: the user gave it."""

    bit: Bit
    level: int
    is_sure: bool = False


def find_resets(design: Design, options: Sequence[str], taken: set[Bit]) -> list[Reset]:
    """`taken` are the inputs that have another use."""
    if options:
        return [reset for option in options for reset in _given(option, design)]
    free = [port for port in design.inputs if not taken & {*port.bits}]
    singles = [port for port in free if port.width == 1]
    ports = [port for port in singles if any(map(_RESET.fullmatch, words_of(port.name)))]
    ports = ports or [port for port in singles if _WEAK_NAMES & {*words_of(port.name)}]
    bits = [Bit(port) for port in ports]
    text = design.top_text
    others = [bit for port in design.inputs for bit in port.bits[:32] if bit not in taken]
    bits = bits or [bit for bit in others if _is_used_to_reset(bit, text)]
    bits = bits or [Bit(port) for port in free if _is_terasic_key(port) and port.width > 1]
    return [Reset(bit, _level_of(bit, design)) for bit in bits]


def resting_value(port: Port) -> int:
    """0, except for what is active low or idles high."""
    words = words_of(port.name)
    is_high = words[-1:] == ["n"] != words or _is_terasic_key(port) or {"rx", "rxd"} & {*words}
    return (1 << port.width) - 1 if is_high else 0


def _given(option: str, design: Design) -> list[Reset]:
    if option.lower() == "none":
        return []
    name, equals, level = option.partition("=")
    if equals and level.lower() not in _LEVELS:
        raise InputError(f"--reset: the level that resets is low or high, as in {name}=low")
    bit = design.input_bit(name, "--reset")
    return [
        Reset(bit, _LEVELS[level.lower()], True) if equals else Reset(bit, _level_of(bit, design))
    ]


def _is_terasic_key(port: Port) -> bool:
    """On their boards the push buttons rest high, and the first is by custom the reset."""
    return port.name in ("KEY", "iKEY", "KEY0", "KEY1", "KEY2", "KEY3")


def _is_used_to_reset(bit: Bit, text: str) -> bool:
    """As in `.rst_n(KEY[1])`, `reset <= not btn(0)` or `posedge clk or negedge sw`."""
    named = r"(?:rst|reset)\w*\s*(?:\(|<?=>?)\s*(?:[~!]|not\b)?\s*"
    return bool(re.search(rf"(?i)(?:{named}|(?:\bor|,)\s*\w+edge\s+){bit.pattern}", text))


def _level_of(bit: Bit, design: Design) -> int:
    """The likelier level: by an edge that it acts on, its name, its port's, or how it is tested."""
    name, text = bit.pattern, "\n".join(unit.text for unit in design.units)
    if edge := re.search(rf"\b(pos|neg)edge\s+{name}", design.top.text):
        return int(edge[1] == "pos")
    words = words_of(bit.port.name)
    marks = [match for word in words if (match := _RESET.fullmatch(word))]
    if _LOW_WORDS & {*words} or any(any(mark.groups()) for mark in marks):
        return 0
    if resting_value(bit.port):
        return 0
    if re.search(rf"(?i)(?:rst|reset)_?n\s*(?:=>|\()\s*{name}", design.top_text):
        return 0
    if re.search(rf"(?i)(?:rst|reset)\s*(?:<?=>?|\()\s*(?:[~!]|not\b)\s*{name}", design.top_text):
        return 0
    test = rf"(?i)\bif\b[\s(]*([!~]|not\b)?[\s(]*{name}\s*(?:==?\s*(?:\d?'[bdh]?)?([01]))?"
    if match := re.search(test, text):
        return int((match[2] != "0") != bool(match[1]))
    return 1
