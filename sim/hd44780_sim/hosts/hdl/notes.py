"""What the user is told about how a driver was started, and why it may have done nothing."""

from collections.abc import Iterator

from hd44780_sim.common.units import format_frequency, format_time

from .hookup import Hookup
from .scouting import Start

ONLY_READ = (
    "The driver wrote nothing. If it is waiting for the busy flag, it may be taking DB7 while E is "
    "low, when the pull-up makes it 1."
)
UNCHECKED_NETLIST = (
    "This is a run of GHDL's netlist, which is now and then wrong, and its own simulation of this "
    "driver could not confirm it."
)


def on_assumptions(top: str, start: Start, likeliest: Hookup) -> Iterator[str]:
    """What was taken for what, in the words of the options that would overrule it."""
    hookup, options = start.hookup, [f"--top {top}"]
    for clock in hookup.clocks:
        options.append(f"--clock {clock.bit}={format_frequency(clock.rate).replace(' ', '')}")
    options += [f"--reset {bit}={'high' if level else 'low'}" for bit, level, _ in hookup.resets]
    options += [f"--pins {pins}"] if (pins := hookup.pins.describe()) else []
    yield f"Ran as {' '.join(options)}"
    for bit, _, reason, is_guess in hookup.clocks:
        if is_guess:
            yield f"The rate of {bit} is only a guess, from {reason}; --clock gives it."
        elif reason:
            yield f"The rate of {bit} is from {reason}."
    for reset in hookup.resets:
        if reset not in likeliest.resets:
            yield f"The driver runs only with {reset.bit} taken that way round."
    if start.is_long:
        yield "The driver misses a brief reset, so it was given one of 25 ms."


def on_silence(hookup: Hookup, time: int, *, is_active: bool) -> Iterator[str]:
    """For a driver that sent nothing in that time. is_active: its outputs did move."""
    if is_active and not hookup.pins.is_named:
        yield (
            f"Its outputs moved for {format_time(time)}, but not as the bus of an HD44780 or of a "
            "backpack does. If it is for such a display, --pins gives the wiring."
        )
        return
    yield f"The driver sent nothing to a display in {format_time(time)}."
    if not hookup.pins.is_named:
        yield "Its ports' names do not tell the display's pins; --pins gives them."
    if hookup.idle:
        used = {clock.bit for clock in hookup.clocks} | {reset.bit for reset in hookup.resets}
        ports = sorted(hookup.idle, key=lambda port: port.width)
        example = next(bit for port in ports for bit in port.bits if bit not in used)
        other = ~hookup.values[example.port] >> example.offset & 1
        yield (
            f"It may be waiting for one of the inputs that were left idle: {hookup.idle_inputs()}. "
            f"Hold one, as in --set {example}={other}, or pulse it, as in "
            f"--press {example}@100ms+1ms."
        )
