"""Which inputs are clocks, how fast they run, and how sure that is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import format_frequency, parse_frequency

from .design import Bit, Design, Unit, words_of
from .files import CONSTRAINTS, Source, neighbours
from .values import evaluate

USUAL_RATE = 50_000_000
SLOWEST, FASTEST = 10, 10**9

_CLOCK = re.compile(r"[a-z]{0,5}(clk|clock)[a-z]{0,3}|ck|osc|xtal|reloj|relogio|horloge|takt")
_PLAIN = re.compile(
    r"(.|sys|lcd|m)?(clk|clock)(.|in|lcd)?|.|\d+|(sys|disp)\w*|main|lcd|in|osc|fpga|board"
)
_NOT_A_CLOCK = {"en", "ena", "enable", "sel", "div", "locked", "rst", "reset", "set", "mode"}
_OF_OTHER_BUSES = {"ps", "key", "kb", "kbd", "keyboard", "mouse", "spi", "i2c", "sclk"}
_HERTZ = {"hz": 1, "k": 10**3, "khz": 10**3, "m": 10**6, "mhz": 10**6}
_RATE = re.compile(r"(?ia)(?<![\w.])(\d{1,9}(?:\.\d+)?)[ -]?([km]?hz)")
_SECONDS = {"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "ms": 1e-3}
# A bare number in a name may count the clocks, or divide one. These are crystals in megahertz.
_CRYSTALS = (10, 12, 16, 20, 24, 25, 27, 33, 40, 48, 50, 66, 100, 125, 200)
_ROUND = (10, 100, 200)  # as likely to be hertz or kilohertz
_RATE_WORDS = {"f", "freq", "frequency", "frec", "frecuencia", "rate", "speed", "hz", "khz", "mhz"}
_CLOCK_WORDS = {"clk", "clock", "sys", "system", "input", "in", "main", "board", "fpga", "osc"}
_TYPE_WORDS = {"c", "g", "p", "i", "param", "ref", "base", "master"}
_CLOCKS_PER = re.compile(r"(?i)(?:cycles|clocks|clks?|ticks)_?per_?([um]s)")
_RUN_TOGETHER = re.compile(r"(f|sys)?(clk|clock|sys)?(freq|frequency|rate|period)?(hz|khz|mhz)?")


class Clock(NamedTuple):
    """reason: for the rate, to follow "from"; empty if the user gave it.

    is_blind: the guess rests on nothing that is said of this clock.
    """

    bit: Bit
    rate: int
    reason: str = ""
    is_guess: bool = False
    is_blind: bool = False


def find_clocks(design: Design, options: Sequence[str]) -> list[Clock]:
    """The main clock, then any others that the driver uses."""
    given: dict[Bit | None, int | None] = dict(_parse(option, design) for option in options)
    named = [bit for bit in given if bit]
    bits = list(dict.fromkeys([*named, *_clock_inputs(design, is_needed=not named)]))
    if not design.inputs:
        raise InputError(
            f"{design.top.name} has no inputs, and delays cannot make its clock here. Give it a "
            "clock input, or simulate it with `hd44780 verilog --block module`."
        )
    if not bits:
        inputs = ", ".join(port.name for port in design.inputs)
        raise InputError(
            f"cannot tell which input of {design.top.name} is its clock; name it with "
            f"--clock NAME=50MHz. Its inputs are: {inputs}."
        )
    clocks: list[Clock] = []
    for bit in bits:
        if rate := given.get(bit) or (not clocks and given.get(None)):
            clocks.append(Clock(bit, rate))
        elif not clocks:
            clocks.append(_main_clock(bit, design))
        elif (in_name := _rate_in_name(bit.port.name))[0]:
            clocks.append(Clock(bit, in_name[0], "its name", is_guess=not in_name[1]))
        else:
            clocks.append(Clock(bit, clocks[0].rate, f"that of {bits[0]}", is_guess=True))
    return clocks


def has_derived_clock(design: Design) -> bool:
    """Whether some of its logic may run on a slower clock of its own making."""
    edges = r"(?i)(?:(?:pos|neg)edge\s+|(?:rising|falling)_edge\s*\(\s*)(\w+)|(\w+)\s*'\s*event"
    clocked = {"".join(names).lower() for names in re.findall(edges, design.top.text)}
    return len(design.units) > 1 or not clocked <= {port.lower() for port in design.top.ports}


def _parse(option: str, design: Design) -> tuple[Bit | None, int | None]:
    name, equals, text = option.rpartition("=")
    if not equals and not re.match(r"\s*[-\d.]|$", option):
        return design.input_bit(option, "--clock"), None
    try:
        rate = parse_frequency(text)
    except InputError as error:
        raise InputError(f"--clock: {error}") from None
    if not SLOWEST <= rate <= FASTEST or (rate <= 400 and text.strip().isdecimal()):
        raise InputError(
            f"--clock: a clock runs at {format_frequency(SLOWEST)} to 1 GHz; write {text!r} with "
            "its unit, as in 50MHz"
        )
    return design.input_bit(name, "--clock") if equals else None, rate


def _clock_inputs(design: Design, *, is_needed: bool) -> list[Bit]:
    """Those with a clock's name that are used, most used first; or else a bit used as one."""
    text = design.top.text
    ports = [
        port
        for port in design.inputs
        if any(map(_CLOCK.fullmatch, words := words_of(port.name))) and port.width <= 4
        if not _NOT_A_CLOCK & {*words} and not _OF_OTHER_BUSES & {*words[:1]}
    ]
    # The negative half of a pair only goes to a buffer.
    names = {port.name.lower() for port in ports}
    ports = [p for p in ports if not (p.name[-1] in "nN" and f"{p.name[:-1]}p".lower() in names)]
    uses = {port: design.uses_of(port) for port in ports}
    used = sorted((port for port in ports if uses[port]), key=lambda port: -uses[port])
    # Beside a plain clock, one such as `score_clk` is more often a button than an oscillator.
    used = [port for port in used if _is_oscillator(port.name)] or used
    if used or not is_needed:
        return [Bit(port) for port in used]
    edges = r"(?i)(?:(?:pos|neg)edge\s+|(?:rising|falling)_edge\s*\(\s*){0}|{0}\s*'\s*event"
    wires = r"(?i)\b\w*(?:clk|clock)\s*(?:\(|<?=>?)\s*{0}\s*[),;]"
    bits, joined = [bit for port in design.inputs for bit in port.bits[:32]], design.top_text
    wired = [bit for bit in bits if re.search(wires.format(bit.pattern), joined)]
    edged = [bit for bit in bits if re.search(edges.format(bit.pattern), text)]
    edged.sort(key=lambda bit: bool(re.search("(?i)rst|res", bit.port.name)))
    singles = [bit for bit in bits if bit.port.width == 1]
    return ([*map(Bit, ports)] or wired or edged or singles * (len(singles) == 1))[:1]


def _is_oscillator(name: str) -> bool:
    return bool(_rate_in_name(name)[0]) or all(map(_PLAIN.fullmatch, words_of(name)))


def _main_clock(bit: Bit, design: Design) -> Clock:
    """A rate is no guess if the top unit or a constraint that was given states it, and no other."""
    sources = design.sources
    given = [source for source in sources if source.path.suffix.lower() in CONSTRAINTS]
    stated = [*_in_constraints(bit, given), *_in_constants(design.top)]
    named, is_plain = _rate_in_name(bit.port.name)
    if named and (is_plain or stated):
        stated.insert(0, (named, "its name"))
    if stated:
        rate, reason = stated[0]
        other = next((each for each in stated if abs(each[0] - rate) > rate / 100), None)
        if other:
            reason += f", though {other[1]} says {format_frequency(other[0])}"
        return Clock(bit, rate, reason, is_guess=other is not None)
    name = re.escape(bit.port.name)
    declaration = (
        rf"(?i)\b(?:module|entity)\s+{re.escape(design.top.name)}\b(?s:(?!\bend(?:module)?\b).)*?"
        rf"(?:\binput\b[^/;\n]*\b{name}\b|\b{name}\b[\w ,]*:\s*in\b)(.*)"
    )
    hints = (
        [(named, "its name")] if named else [],
        _in_constraints(bit, list(neighbours(sources, CONSTRAINTS))),
        _in_comments(sources, declaration),
        # A board's master file has the clock's period in a comment, which is often left so.
        _in_constraints(bit, [Source(path, text.replace("#", "")) for path, text in given]),
        (found for unit in design.units[1:] for found in _in_constants(unit) if found[0] >= 10**6),
    )
    if found := next((found for hint in hints for found in hint), None):
        return Clock(bit, *found, is_guess=True)
    stray = [found for found in _in_comments(sources) if found[0] > 10**6]
    votes = Counter(rate for rate, _ in stray)
    stray.sort(key=lambda found: -votes[found[0]] * (1 + 2 * (found[0] / 10**6 in _CRYSTALS)))
    return Clock(bit, *[*stray, (USUAL_RATE, "usual boards")][0], is_guess=True, is_blind=True)


def _rate_in_name(name: str) -> tuple[int, bool]:
    """The rate, or 0; and whether the name can mean no other."""
    if match := re.search(r"(?i)(\d+)(?:[p_](\d+))?_?([km]?hz|[km]|[num]s|[nu])(?![a-z])", name):
        value, unit = float(f"{match[1]}.{match[2] or 0}"), match[3].lower()
        if unit == "n" and value in _CRYSTALS and "_n" in name.lower():  # half of a pair
            return round(value * 1e6), value not in _ROUND
        unit += "s" * (unit in "nu")
        rate = round(
            value * _HERTZ[unit] if unit in _HERTZ else value and 1 / value / _SECONDS[unit]
        )
        return rate * (SLOWEST <= rate <= FASTEST), unit in _HERTZ  # a time may be half a period
    words = words_of(name)
    number = next((int(word) for word in words if word.isdecimal() and int(word) in _CRYSTALS), 0)
    return number * 10**6, number not in _ROUND and "x" not in words


def _in_constants(unit: Unit) -> Iterator[tuple[int, str]]:
    for name, text in unit.constants.items():
        words: set[str] = set()
        for word in words_of(name):
            match = _RUN_TOGETHER.fullmatch(word)
            words |= set(filter(None, match.groups())) if match else {word}
        words -= _TYPE_WORDS
        timed = re.fullmatch(r"(?is)(.*?)\s*\b([pnum]s)", text.strip())
        value = evaluate(timed[1] if timed else text, unit.constants)
        if not value or value < 0:
            continue
        if (
            "period" in words
            and words & _CLOCK_WORDS
            and words <= {"period", *_CLOCK_WORDS, *_SECONDS}
        ):
            unit_name = timed[2].lower() if timed else next(iter(words & {*_SECONDS}), "ns")
            rate = 1 / value / _SECONDS[unit_name]
        elif per := _CLOCKS_PER.fullmatch(name):
            words, rate = {"clk"}, value / _SECONDS[per[1].lower()]
        elif words & _RATE_WORDS and words != {"f"} and words <= _RATE_WORDS | _CLOCK_WORDS:
            if words <= {"rate", "speed"}:
                continue
            rate = (
                value * _HERTZ[min(words & {"hz", "khz", "mhz"} or {"m" if value < 500 else "hz"})]
            )
        else:
            continue
        # A bare `freq` may as well be that of something that the clock is divided down to.
        if SLOWEST <= rate <= FASTEST and (words & _CLOCK_WORDS or 1e6 <= rate <= 250e6):
            yield round(rate), name


def _in_constraints(bit: Bit, sources: Sequence[Source]) -> Iterator[tuple[int, str]]:
    number = r"\"?(\d+\.?\d*)\s*([nm][shz]*)?"
    for path, text in sources:
        for line in re.sub("#.*", "", text).splitlines():
            is_ours = re.search(rf"(?i)\b{re.escape(bit.port.name)}\b|\btimespec\b", line)
            match = re.search(rf"(?i)(period|frequency)\b.*?[\s=]{number}", line)
            if is_ours and match and (value := float(match[2])):
                is_rate = (match[3] or match[1]).lower()[0] in "mf"
                if SLOWEST <= (rate := round(value * 1e6 if is_rate else 1e9 / value)) <= FASTEST:
                    yield rate, path.name


def _in_comments(sources: Sequence[Source], pattern: str = ".+") -> Iterator[tuple[int, str]]:
    """The rates in what the pattern's last group matches, or the whole of it, with their places."""
    for source in sources:
        for match in re.finditer(pattern, source.text):
            group = match.lastindex or 0
            for value, unit in _RATE.findall(match[group]):
                if SLOWEST <= (rate := round(float(value) * _HERTZ[unit.lower()])) <= FASTEST:
                    yield rate, f"the comment at {source.place(match.start(group))}"
