"""Ways to put a host in front of the checker."""

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.common.pins import DB, DRIVEN_SHIFT, RS, RW, E
from hd44780_sim.common.stimulus import Stimulus
from hd44780_sim.common.units import MS, US
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.bus_host import BusHost

DRIVEN = DB << DRIVEN_SHIFT
START = 200 * MS  # by when `initialised` has long been idle


def simulation(module="16x2", *, chip=None, supply=None, **options):
    found = find_module(module, chip=chip, supply=supply)
    return Simulation(found, load_font(found.font), **options)


def script(text, module="16x2", **options):
    """A simulation that has played a script, whose steps may be separated by semicolons."""
    run = simulation(module, **options)
    run.play(script_stimulus(text.replace(";", "\n"), run.module, run.font))
    return run


def found(run):
    """The findings by rule."""
    return {finding.rule: finding for finding in run.findings()}


def rules(text, module="16x2", **options):
    return set(found(script(text, module, **options)))


def play(run, changes, **facts):
    run.play(Stimulus(changes, source="test", **facts))
    return run


def initialised(module, width=8):
    """The changes of a careful host's start-up, on a grid of 10 µs."""
    host = BusHost(module, width)
    changes, time = host.begin(), 100 * MS
    for _, pins in host.init():
        time += 5 * MS if changes[-1][1] & E and not pins & E else 10 * US
        changes.append((time, pins))
    assert time < START
    return changes


def pulse(rise, pins, *, high, address_setup, data_setup, address_hold, data_hold):
    """One strobe whose RS, R/W and DB are valid for just as long as they are said to be."""
    fall = rise + high
    address, data = pins & (RS | RW), pins & DB
    driven = 0 if pins & RW else DRIVEN
    events = [
        (0, (RS | RW) ^ address, RS | RW),
        (0, DB ^ data | driven, DB | DRIVEN),
        (rise - address_setup, address, RS | RW),
        (rise, E, E),
        (fall - data_setup, data, DB),
        (fall, 0, E),
        (fall + address_hold, RS ^ address, RS | RW),
        (fall + data_hold, DB ^ data, DB),
    ]
    if not pins & RW:
        events[0] = (0, RS ^ address, RS | RW)
    levels, changes = 0, {}
    for time, value, mask in sorted(events, key=lambda event: event[0]):
        levels = levels & ~mask | value
        changes[time or START] = levels
    return list(changes.items())
