"""Whether a netlist starts as the source does. GHDL's synthesis can be wrong without a word."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import SECOND
from hd44780_sim.toolchain.cache import cached, digest

from .design import Launcher
from .process import Outputs, Process
from .start_up import Start, reset

# A few seconds of GHDL's time, and enough for the start-up of most drivers.
_TIME, _TICKS, _TICKS_A_STEP, _CHANGES = 2 * SECOND, 4_000_000, 100_000, 150


def agrees(
    netlist: Launcher, build_source: Callable[[], Launcher], start: Start, texts: Sequence[str]
) -> bool | None:
    """None if nothing could be told. The answer is kept with the builds.

    texts: the driver's files.
    """

    def compare(folder: Path) -> None:
        answer = None
        with suppress(InputError):  # no bench fits it, or a value went out of range
            answer = _starts_alike(netlist, build_source(), start)
        (folder / "answer").write_text(json.dumps(answer))

    here = Path(__file__)
    recipe = [path.read_bytes() for path in (here, *sorted(here.parent.glob("vhdl/*.*")))]
    key = digest(recipe, netlist("", ""), texts, start)
    kept: bool | None = json.loads((cached(f"drivers/{key}", compare) / "answer").read_text())
    return kept


def _starts_alike(netlist: Launcher, source: Launcher, start: Start) -> bool | None:
    """X counts as 0. If they part while the simulation has one, it proves nothing."""
    pins = start.port_map.pins
    with Process(netlist, pins) as ours, Process(source, pins) as theirs:
        pairs = zip(_changes(theirs, start), _changes(ours, start), strict=False)
        for (tick, lines), (our_tick, found) in islice(pairs, _CHANGES):
            # What a sensitivity list leaves out, a simulator heeds only at the clock's next edge.
            if tick - our_tick not in (0, 1) or lines._replace(unknown=0) != found:
                return None if lines.unknown else False
    return True


def _changes(process: Process, start: Start) -> Iterator[tuple[int, Outputs]]:
    port_map = start.port_map
    outside = 0 if port_map.pins.is_parallel else -1
    lines = reset(process, start, outside)
    yield 0, lines
    last = min(_TICKS, port_map.tick_of(_TIME))
    while process.tick < last and not process.has_ended:
        ticks = min(_TICKS_A_STEP, last - process.tick, port_map.rate // 100 + 1)
        process.send(ticks, port_map.switches(0), outside)
        for change in process.receive():
            if lines[:2] != (lines := change[1])[:2]:
                yield change
    yield last, lines
