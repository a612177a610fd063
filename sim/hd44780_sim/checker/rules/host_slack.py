"""A program that gives the chip enough time only because its host is slow."""

from hd44780_parts.chips import TYPICAL_OSC_HZ

from ...common.events import Fate, PinsChanged, Transfer
from ...common.findings import Interval
from ...common.instructions import INSTRUCTIONS
from ...common.pins import E2, E
from ...common.units import edge_time
from ..pacing import SLOWEST_HZ
from ..words import INSTRUCTION, KIND, STATUS_READ, moment, safe_wait, span
from . import Scene
from .programs import Outputs, ProgramOutput, once_a_program_runs

RULE = "host-slack"


def watch(scene: Scene) -> None:
    outputs = Outputs(scene.events)

    def begin() -> None:
        scene.events.subscribe(Transfer, (judge := _Judge(scene, outputs)).hear)
        scene.events.subscribe(PinsChanged, judge.change)

    once_a_program_runs(scene.events, begin)


class _Judge:
    def __init__(self, scene: Scene, outputs: Outputs) -> None:
        self._scene, self._outputs = scene, outputs
        self._pins = 0
        self._work: dict[int, tuple[Transfer, ProgramOutput]] = {}  # by enable, until a strobe
        self._taken: list[Transfer] = []  # by the change that is about to be published

    def hear(self, transfer: Transfer) -> None:
        if transfer.fate is Fate.TAKEN and transfer.kind != STATUS_READ:
            self._taken.append(transfer)

    def change(self, change: PinsChanged) -> None:
        before, self._pins = self._pins, change.pins
        if fallen := before & ~change.pins & (E | E2):
            output = self._outputs.behind(change.time)
            for enable in (E, E2):
                work = self._work.pop(enable & fallen, None)
                if work and before & KIND != STATUS_READ and work[1].thread == output.thread:
                    self._judge(work[0], change.time, output.slack - work[1].slack)
            self._work |= {(E, E2)[each.controller]: (each, output) for each in self._taken}
            self._taken.clear()

    def _judge(self, work: Transfer, time: int, slack: int) -> None:
        chip = self._scene.module.chip
        if work.kind != INSTRUCTION:
            name, ticks = "a byte of data", chip.data_ticks
        else:
            name = INSTRUCTIONS[work.byte].name
            ticks = chip.clear_ticks if INSTRUCTIONS[work.byte].is_slow else chip.instruction_ticks
        gap, needed = time - work.time, edge_time(ticks, 2 * TYPICAL_OSC_HZ)
        if gap - slack < needed <= gap:
            self._scene.tally.add(
                RULE,
                time,
                lambda: (
                    f"The strobe at {moment(time)} came {span(gap)} after {name}, which takes "
                    f"{span(needed)}. But the program's sleeps and the bus make only "
                    f"{span(gap - slack)} of that; the rest is the host's slack, as it oversleeps "
                    "and takes time over each call. On a quicker host the write would not arrive; "
                    f"wait {safe_wait(edge_time(ticks, 2 * SLOWEST_HZ))} after {name}."
                ),
                Interval(work.time, work.time + gap - slack, needed),
            )
