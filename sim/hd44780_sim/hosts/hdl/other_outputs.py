"""A second look at the wiring, where the protocol fails on the ports that the names chose.

`data_out` may be for a debugger, `enable` for a motor, and `lcd_wr` may be R/W. So the driver is
built again with all its likely outputs watched, and their traffic decides.
"""

import re

from hd44780_sim.adapters.wires import NEEDED, Wiring
from hd44780_sim.simulation import Simulation

from ..host import Limits
from ..known_wiring import KnownWiring
from .design import WORD, Design, Launcher, words_of
from .host import DriverHost
from .pins import Pins, likely_outputs
from .port_map import PortMap
from .process import Process
from .start_up import STEP, Start, Trial
from .timed_buses import TimedBuses

_READ_OR_WRITE = {"wr", "we", "wen", "write", "rd", "read", "w", "r"}
_BESIDE_THE_BUS = re.compile(r"(?i).*(on|bl|light|busy|ready|rdy|done|_ce\d?)")
_SHARE_OF_WORK, _MOST_ENABLES = 0.05, 4


def widened(design: Design, start: Start) -> PortMap | None:
    """With every likely output watched, if the names have failed and one of them may help."""
    port_map, pins = start.port_map, start.port_map.pins
    if not pins.is_parallel or "e2" in pins.wiring:
        return None
    spare = [
        bit
        for port in likely_outputs(design.ports)
        for bit in port.bits
        if bit not in pins.watched and not _BESIDE_THE_BUS.fullmatch(port.name)
    ]
    singles = [bit.port.name for bit in spare if bit.port.width == 1]
    may_read = any(start.lets_go or _READ_OR_WRITE & {*words_of(name)} for name in singles)
    is_open = not {*NEEDED} <= _certain(pins).keys()
    fails = not start.sets_function if start.values else "e" not in _certain(pins)
    if (may_read and "rw" not in pins.wiring) or (spare and is_open and fails):
        return port_map._replace(pins=pins._replace(watched=[*pins.watched, *spare][:WORD]))
    return None


def better_pins(launcher: Launcher, start: Start, module: Simulation, limits: Limits) -> str | None:
    """As `--pins` takes them, if the traffic is plainly on an output that the names left out.

    start: of the widened port map.
    """
    pins, certain = start.port_map.pins, _certain(start.port_map.pins)
    controls = {pin: line for pin, line in certain.items() if pin[0] != "d"}
    # A bit of a counter would pass for E, so only a port of its own is tried.
    singles = [line for line, bit in enumerate(pins.watched) if bit.port.width == 1]
    if start.lets_go and "rw" not in pins.wiring:
        with Process(launcher, pins) as process:
            trial = Trial(Start(start.port_map, start.is_long), process)
            trial.run_until(start.port_map.tick_of(limits.longest))
        reads = [line for line in singles if trial.start.read_lines >> line & 1]
        if len(reads) == 1 and reads[0] not in pins.wiring.values():
            return pins._replace(wiring=pins.wiring | {"rw": reads[0]}).describe()
    others = [line for line in singles if line not in pins.wiring.values() and "e" not in certain]
    for enable in [pins.wiring["e"], *others[:_MOST_ENABLES]]:
        known = KnownWiring(controls | {"e": enable}, likely=[pins.wiring])
        buses = TimedBuses(module.trial(), "", known, start, start.port_map.rate)
        with Process(launcher, pins) as process:
            host, time = DriverHost(process, buses, start._replace(silent_until=0), limits), 0
            while time < limits.quiet and host.work < _SHARE_OF_WORK and not host.has_ended:
                time = host.run_until(time + STEP)
        if buses.conclude(time) and not buses.stimulus.doubt() and (route := buses.route):
            # Another order of the same lines may be the very fault that is looked for.
            is_new = not {*route.wiring.values()} <= {*pins.wiring.values()}
            if is_new and not route.adapter and certain.items() <= route.wiring.items():
                return pins._replace(wiring=route.wiring).describe()
    return None


def _certain(pins: Pins) -> Wiring:
    """RS is nothing else's name, and any pin's is sure if it says that it is the LCD's."""
    return {
        pin: line
        for pin, line in pins.wiring.items()
        if pin in ("rs", "rw") or "lcd" in pins.watched[line].port.name.lower()
    }
