"""When in a read a driver takes the bus, found by letting BF fall at one tick after another.

BF may fall while E is high. A driver that has looked by then got "busy", and the log must say so.
"""

from bisect import bisect_left
from collections.abc import Sequence

from .design import Launcher
from .process import Command, Outputs, Process
from .start_up import STEP, Start, reset

_CHANGES_COMPARED = 12


def unheeded_ticks(
    launcher: Launcher, start: Start, commands: Sequence[Command], enable: int, flag: int
) -> range:
    """Those from when it has sampled until E falls, counted from E's rise. There may be none.

    commands: all so far, of which the last is the first of a status read.
    enable, flag: the masks of E and DB7.
    """
    *earlier, (_, switches, outside, _) = commands
    longest = start.port_map.tick_of(STEP)

    def response(busy_for: int) -> list[tuple[int, Outputs]]:
        with Process(launcher, start.port_map.pins) as process:
            reset(process, start, -1)
            for command in earlier:
                process.send(*command)
                process.receive()
            process.tick = 0
            changes: list[tuple[int, Outputs]] = []
            for end, levels in ((busy_for, outside | flag), (longest, outside & ~flag)):
                while process.tick < end and len(changes) < _CHANGES_COMPARED:
                    has_fallen = any(not outputs.levels & enable for _, outputs in changes)
                    process.send(end - process.tick, switches, -1 if has_fallen else levels, -1)
                    changes += process.receive()
                    if process.has_ended:
                        break
            return changes[:_CHANGES_COMPARED]

    if_busy = response(longest)
    fall = next((tick for tick, outputs in if_busy if not outputs.levels & enable), 0)
    if fall < 2 or response(fall - 1) != if_busy:
        return range(0)
    first = bisect_left(range(fall - 1), True, key=lambda ticks: response(ticks) == if_busy)
    return range(first or fall, fall)
