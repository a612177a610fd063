"""What the user is told about how a driver was started, and why it may have done nothing."""

import re
from collections.abc import Iterator
from functools import partial

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import format_frequency, format_time

from .caveats import with_idle_inputs, with_rates, with_units_left_out
from .design import Design
from .hierarchy import inner_drivers, missing_units
from .host import DriverHost
from .idle_inputs import advice_on_inputs
from .pins import lacking_pin
from .port_map import PortMap
from .start_up import Start

_FEW_CHANGES = 100
_ONLY_READ = (
    "The driver wrote nothing. If it is waiting for the busy flag, it may be taking DB7 while E is "
    "low, when the pull-up makes it 1."
)
UNCHECKED_NETLIST = (
    "This is a run of GHDL's netlist, which is now and then wrong, and its own simulation of this "
    "driver could not confirm it."
)


def explain(design: Design, likeliest: PortMap, host: DriverHost, time: int, is_used: bool) -> bool:
    """As `Host.explain`. `likeliest` is the port map from before the driver was tried."""
    buses, start, port_map = host.buses, host.start, host.start.port_map
    stimulus, pins, module = buses.stimulus, port_map.pins, buses.simulation
    said = stimulus.notes
    said[:0] = [*design.notes, *_on_assumptions(design.top.name, start, likeliest)]
    if design.left_out:
        if _has_waited(host, time) and max(module.screens.codes()) <= ord(" "):
            raise missing_units(design.left_out, design.units)
        names = ", ".join(f"{name} ({place})" for name, place in design.left_out.items())
        said.insert(
            0,
            f"It ran without {names}, for lack of a source. Those outputs stay 0, so anything "
            "shown that comes from them is not real.",
        )
        stimulus.add_review(Stage.HOST, partial(with_units_left_out, ", ".join(design.left_out)))
    if pins.is_parallel:
        levels = {outputs.levels & pins.mask("e", "e2") for _, outputs in host.kept}
        is_used = start.first_write is not None or len(levels) > 1
    if not is_used:
        said += _on_silence(design, host, time)
    elif port_map.idle:
        said.append(f"Inputs left idle, for --set or --press: {port_map.idle_inputs()}")
        stimulus.add_review(Stage.HOST, partial(with_idle_inputs, port_map))
        if pins.is_parallel and not buses.characters and _has_waited(host, time):
            option = advice_on_inputs(design, start, needs_text=True)
            cure = f"try {option}" if option else "it may need several, or a unit above it."
            said.append(f"It writes no text while those inputs are idle: {cure}")
    watched = {bit.port for bit in pins.watched}
    if unwired := [p.name for p in design.ports if p.direction == "inout" and p not in watched]:
        said.append(
            f"Nothing is simulated on {', '.join(unwired[:8])}, so the driver reads 1 there, as "
            "from a pull-up; --device adds a clock or a sensor."
        )
    has_only_read = is_used and "rw" in pins.wiring and not buses.has_written
    if has_only_read and time > 2 * module.module.power_on_wait:
        said.append(_ONLY_READ)
    is_due = is_used and (buses.characters or _has_waited(host, time))
    if is_due and pins.power is not None and not host.raised >> pins.power & 1:
        message = (
            f"{pins.watched[pins.power]} is never high. On a board where it switches the module's "
            "power, as on the DE2, the display stays dark; drive it with 1."
        )
        stimulus.breaches.append(Breach("power-pin", 0, message))
    if host.process.has_ended:
        said.append(f"The driver ended its own simulation at {format_time(time)}.")
    elif is_used and host.rests_from is not None:
        said.append(f"Its pins rest from {format_time(host.rests_from)} until an input changes.")
    said += [f"The driver said: {line}" for line in host.process.said]
    if any(clock.is_guess for clock in port_map.clocks):
        played = [change for change in host.kept if buses.time_of(change[0]) <= time]
        stimulus.add_review(Stage.HOST, partial(with_rates, port_map, buses.replayer(played)))
    return is_used


def _on_assumptions(top: str, start: Start, likeliest: PortMap) -> Iterator[str]:
    """What was taken for what, in the words of the options that would overrule it."""
    port_map, options = start.port_map, [f"--top {top}"]
    for clock in port_map.clocks:
        options.append(f"--clock {clock.bit}={format_frequency(clock.rate).replace(' ', '')}")
    options += [f"--reset {bit}={'high' if level else 'low'}" for bit, level, _ in port_map.resets]
    options += [f"--pins {pins}"] if (pins := port_map.pins.describe()) else []
    yield f"Ran as {' '.join(options)}"
    for bit, _, reason, is_guess, _ in port_map.clocks:
        if is_guess:
            yield f"The rate of {bit} is only a guess, from {reason}; --clock gives it."
        elif reason:
            yield f"The rate of {bit} is from {reason}."
    for reset in port_map.resets:
        if reset not in likeliest.resets:
            yield f"The driver runs only with {reset.bit} taken that way round."
    if start.is_long:
        yield "The driver misses a brief reset, so it was given one of 25 ms."


def _has_waited(host: DriverHost, time: int) -> bool:
    """Rather than been stopped early by --at."""
    return host.has_ended or time >= host.limits.quiet or host.work >= 1


def _on_silence(design: Design, host: DriverHost, time: int) -> Iterator[str]:
    port_map, top = host.start.port_map, design.top.name
    if not port_map.pins.is_named and (lacking := lacking_pin(design.ports)):
        raise InputError(
            f"{top} has no output for {lacking}, so a display can take nothing from it. Add one; "
            "or if it has one by another name, give it with --pins."
        )
    if len(host.kept) > _FEW_CHANGES and not port_map.pins.is_named:
        yield (
            f"Its outputs moved for {format_time(time)}, but not as the bus of an HD44780 or of a "
            "backpack does. If it is for such a display, --pins gives the wiring."
        )
        return
    pins = port_map.pins
    enable = pins.watched[pins.wiring["e"]].port if "e" in pins.wiring else None
    if enable and not design.uses_of(enable) and not re.search(r"\.\s*\*", design.top.text):
        yield f"Nothing in {top} drives {enable.name}, so no display would hear it."
        return
    if host.rests_from is None:
        yield f"The driver sent nothing to a display in {format_time(time)}."
    else:
        yield "The driver sent nothing to a display, and has come to rest."
    if _has_waited(host, time) and (
        option := advice_on_inputs(design, host.start, needs_text=False)
    ):
        yield f"It is waiting for an input: try {option}"
        return
    if not port_map.pins.is_named:
        yield "Its ports' names do not tell the display's pins; --pins gives them."
    if port_map.idle:
        yield (
            f"It may be waiting for inputs that were left idle: {port_map.idle_inputs()}. "
            "--set holds one, and --press pulses it."
        )
    for unit in inner_drivers(design.units)[:1]:
        yield f"To run the display's driver without the rest, try --top {unit.name}"
