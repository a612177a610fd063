"""A second look at pins that were chosen by their names, where the traffic on them is odd.

`data_out` may be for a debugger, `enable` for a motor, and `lcd_wr` may be R/W. So the driver is
built again with all its likely outputs watched, and their activity decides.
"""

import re
from collections.abc import Callable, Sequence

from hd44780_sim.adapters.wires import NEEDED, Wiring
from hd44780_sim.common.units import MS
from hd44780_sim.wiring.inference import infer_wiring
from hd44780_sim.wiring.pinout import DATA_PINS

from .design import WORD, Bit, Design, Launcher, words_of
from .hookup import Hookup
from .pins import Pins, likely_outputs
from .process import Lines, Process
from .scouting import Start, reset

_READ_OR_WRITE = {"wr", "we", "wen", "write", "rd", "read", "w", "r"}
_BESIDE_THE_BUS = re.compile(r"(?i).*(on|bl|light|busy|ready|rdy|done|_ce\d?)")
_MOST_CHANGES, _FIRST_LOOK, _PATIENCES, _STEP = 4000, 50, 2, 10 * MS


def widened(design: Design, start: Start) -> Hookup | None:
    """With every likely output watched, if there is a doubt that one of them may settle."""
    hookup, pins = start.hookup, start.hookup.pins
    if not pins.is_parallel or "e2" in pins.wiring:
        return None
    spare = [
        bit
        for port in likely_outputs(design.ports)
        for bit in port.bits
        if bit not in pins.watched and not _BESIDE_THE_BUS.fullmatch(port.name)
    ]
    may_read = _names_a_read(spare) or (start.lets_go and any(b.port.width == 1 for b in spare))
    lacks_rw = "rw" not in pins.wiring and may_read
    is_open = not {*NEEDED} <= _certain(pins).keys()
    is_odd = not start.sets_function if start.values else "e" not in _certain(pins)
    if not (lacks_rw or (spare and is_open and is_odd)):
        return None
    return hookup._replace(pins=pins._replace(watched=[*pins.watched, *spare][:WORD]))


def better_pins(launcher: Launcher, start: Start, patience: int) -> str | None:
    """As `--pins` takes them, if the traffic is plainly on an output that the names left out.

    start: of the widened hookup. patience: how many ticks of silence end the listening.
    """
    hookup, pins = start.hookup, start.hookup.pins
    ports = dict.fromkeys(bit.port for bit in pins.watched if bit.port.width in (4, 8))
    controls = {pin: line for pin, line in pins.wiring.items() if pin not in DATA_PINS}
    likely = [
        controls
        | dict(zip(DATA_PINS[-port.width :], map(pins.watched.index, port.bits), strict=True))
        for port in ports
        if {*port.bits} <= {*pins.watched}
    ]
    singles = [line for line, bit in enumerate(pins.watched) if bit.port.width == 1]
    certain = _certain(pins)
    # A bit of a counter would pass for E, so only a port of its own is tried.
    enables = (
        [certain["e"]]
        if "e" in certain
        else sorted({*singles, pins.wiring["e"]} - {*certain.values()})
    )
    # With no inout port it never lets go of the data, even if it does read.
    may_hide_reads = _names_a_read(pins.watched) and all(p.direction != "inout" for p in ports)
    best: Wiring | None = None

    def is_enough(changes: list[tuple[int, Lines]]) -> bool:
        nonlocal best
        activity = [(hookup.time_of(tick), lines.levels) for tick, lines in changes]
        driven = None if may_hide_reads else [lines.driven for _, lines in changes]
        inferences = [
            infer_wiring(
                activity, range(len(pins.watched)), known=known, likely=likely, driven=driven
            )
            for known in (certain | {"e": enable} for enable in enables)
        ]
        inference = max(inferences, key=lambda each: (bool(each.best), each.score))
        best = None if inference.rivals else inference.best
        return inference.is_clear

    _listen(launcher, start, patience, is_enough)
    if best is None or {*best.values()} <= {*pins.wiring.values()}:
        return None  # another order of the same lines may be the very fault that is looked for
    return pins._replace(wiring=best).describe()


def _names_a_read(bits: Sequence[Bit]) -> bool:
    return any(bit.port.width == 1 and _READ_OR_WRITE & {*words_of(bit.port.name)} for bit in bits)


def _certain(pins: Pins) -> Wiring:
    """RS is nothing else's name, and any pin's is sure if it says that it is the LCD's."""
    return {
        pin: line
        for pin, line in pins.wiring.items()
        if pin in ("rs", "rw") or "lcd" in pins.watched[line].port.name.lower()
    }


def _listen(
    launcher: Launcher,
    start: Start,
    patience: int,
    is_enough: Callable[[list[tuple[int, Lines]]], bool],
) -> None:
    """With a module that is never busy. `is_enough` hears the changes each time they double."""
    hookup, due = start.hookup, _FIRST_LOOK
    with Process(launcher, hookup.pins) as process:
        changes = [(0, reset(process, start, 0))]
        while len(changes) < _MOST_CHANGES and not process.has_ended:
            if process.tick > min(changes[-1][0] + patience, _PATIENCES * patience):
                break
            now = hookup.time_of(process.tick)
            end = hookup.tick_of(hookup.next_switch(now, now + _STEP))
            process.send(end - process.tick, hookup.switches(now), 0)
            changes += process.receive()
            if len(changes) >= due:
                due = 2 * len(changes)
                if is_enough(changes):
                    return
    is_enough(changes)
