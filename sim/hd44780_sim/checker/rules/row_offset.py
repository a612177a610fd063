"""A 20x4's row addresses, sent to a 16x4."""

from collections.abc import Iterator

from ...common.events import Fate, Transfer
from ...common.findings import Breach
from ...common.instructions import INSTRUCTIONS
from ..words import INSTRUCTION, moment
from . import Conclusions, Scene

RULE = "row-offset"

# Where rows 3 and 4 begin.
_ROWS_OF_16X4 = (0x10, 0x50)
_ROWS_OF_20X4 = (0x14, 0x54)


def watch(scene: Scene) -> Conclusions | None:
    if (scene.module.columns, scene.module.rows) != (16, 4):
        return None
    first_set: dict[int, int] = {}

    def hear(transfer: Transfer) -> None:
        address = INSTRUCTIONS[transfer.byte].ddram_address
        if (transfer.kind, transfer.fate) == (INSTRUCTION, Fate.TAKEN) and address:
            first_set.setdefault(address, transfer.time)

    def conclusions(_: int) -> Iterator[Breach]:
        wrong = [(first_set[start], start) for start in _ROWS_OF_20X4 if start in first_set]
        if wrong and first_set.keys().isdisjoint(_ROWS_OF_16X4):
            time, address = min(wrong)
            yield Breach(
                RULE,
                time,
                f"The host set address {address:02X} at {moment(time)}, and never 10 or 50. Rows 3 "
                "and 4 start at 14 and 54 on a 20x4, but at 10 and 50 on this 16x4, so they appear "
                "four places to the right. Give the driver the row offsets 00, 40, 10 and 50.",
            )

    scene.events.subscribe(Transfer, hear)
    return conclusions
