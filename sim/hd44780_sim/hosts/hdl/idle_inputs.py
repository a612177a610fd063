"""Which of the inputs that nobody has set would bring a driver to write, found by trying each."""

from collections.abc import Iterator
from shlex import quote

from hd44780_sim.common.units import MS, format_time

from ..presses import USUAL_HOLD, Press
from .design import WORD, Bit, Design
from .port_map import PortMap
from .process import Process
from .start_up import Start, Trial

_PRESSED_AT = 100 * MS
_ROUNDS = 120 * MS, 500 * MS, 2000 * MS
_MOST_TICKS = 300_000_000  # in all
_WIDEST = 32


def advice_on_inputs(design: Design, start: Start, *, needs_text: bool) -> str | None:
    """The option that makes it send something, or with `needs_text` a character."""
    port_map = start.port_map
    used = {*port_map.switched, *(clock.bit for clock in port_map.clocks), *port_map.fixed}
    ports = sorted((port for port in port_map.idle if port.width <= _WIDEST), key=lambda p: p.width)
    bits = [bit for port in ports for bit in port.bits if bit not in used]
    if design.is_slow or not bits:
        return None
    port_map = port_map._replace(spare=bits[: WORD - len(port_map.switched)])
    launcher = design.build(port_map.bench, port_map.rate)
    ways = dict(way for bit in port_map.spare for way in _ways(port_map, bit))
    left = _MOST_TICKS
    for time in _ROUNDS:
        for option in sorted(ways, key=lambda option: "--press" in option):
            with Process(launcher, port_map.pins) as process:
                trial = Trial(Start(ways[option], start.is_long), process, needs_text=needs_text)
                trial.run_until(port_map.tick_of(time))
            if trial.is_alive:
                return option
            if trial.is_finished:
                del ways[option]
            if (left := left - process.tick) < 0:
                return None
    return None


def _ways(port_map: PortMap, bit: Bit) -> Iterator[tuple[str, PortMap]]:
    value = port_map.values[bit.port] ^ 1 << bit.offset
    yield (
        f"--set {quote(f'{bit}={value >> bit.offset & 1}')}",
        port_map._replace(values=port_map.values | {bit.port: value}),
    )
    press = Press(str(bit), _PRESSED_AT, _PRESSED_AT + USUAL_HOLD)
    yield (
        f"--press {quote(f'{bit}@' + format_time(_PRESSED_AT).replace(' ', ''))}",
        port_map._replace(presses=[*port_map.presses, (bit, press)]),
    )
