"""The list of transfers: a line for each, with its findings beneath it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..checker.catalogue import RULES
from ..checker.words import (
    DATA_READ,
    DATA_WRITE,
    INSTRUCTION,
    KIND_NAMES,
    STATUS_READ,
    character,
    instruction_meaning,
)
from ..common.events import Fate, Transfer
from ..common.findings import Breach
from ..common.pins import RW
from ..common.units import MS
from ..engines.screen import cell_address

if TYPE_CHECKING:
    from ..simulation import Simulation

_VERBS = {INSTRUCTION: "cmd", DATA_WRITE: "data", STATUS_READ: "status", DATA_READ: "read"}
_TIME_WIDTH = 12


def log_to(simulation: Simulation, write: Callable[[str], None]) -> None:
    """From now on, give `write` a line for each transfer and each breach of a rule."""

    def transfer_line(transfer: Transfer) -> None:
        enable = f"E{transfer.controller + 1} " if len(simulation.engines) > 1 else ""
        verb, value, meaning = in_words(transfer, simulation)
        write(f"{transfer.time / MS:{_TIME_WIDTH}.4f} ms  {enable}{verb:<6} {value}  {meaning}")

    def breach_line(breach: Breach) -> None:
        write(f"{'':{_TIME_WIDTH + 5}}^ {RULES[breach.rule]} {breach.rule}: {breach.message}")

    simulation.events.subscribe(Transfer, transfer_line)
    simulation.events.subscribe(Breach, breach_line)


def in_words(transfer: Transfer, simulation: Simulation) -> tuple[str, str, str]:
    """A verb, the value and the meaning. Ask as the event comes, before the engine moves on."""
    _, controller, kind, byte, fate, is_half, _ = transfer
    value = f"{byte:02X}"
    if fate in (Fate.LOST, Fate.IGNORED):
        if is_half:
            value, meaning = f"{byte >> 4:X}-", f"half of {KIND_NAMES[kind]}"
        elif kind == INSTRUCTION:
            meaning = instruction_meaning(byte)
        else:
            meaning = KIND_NAMES[kind] if kind & RW else character(byte, simulation.font)
        return _VERBS[kind], "--" if kind & RW else value, f"{meaning} (busy: {fate.value})"
    if kind == INSTRUCTION:
        meaning = instruction_meaning(byte)
    elif kind == STATUS_READ:
        meaning = f"{'busy' if byte & 0x80 else 'ready'}, address {byte & 0x7F:02X}"
    elif (state := simulation.engines[controller].state()).in_cgram:
        dots = f"{byte & 0x1F:05b}".replace("0", ".").replace("1", "#")
        meaning = f"{dots} at CGRAM {state.counter:02X}"
    else:
        address = cell_address(state.counter, state.two_lines)
        meaning = f"{character(byte, simulation.font)} at {address:02X}"
    if fate is Fate.STRAY:
        meaning += " (stray: E was high as the input began)"
    return _VERBS[kind], value, meaning
