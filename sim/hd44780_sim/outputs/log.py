"""The list of transfers: a line for each, with its findings beneath it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ..checker.catalogue import RULES
from ..checker.words import DATA_READ, DATA_WRITE, INSTRUCTION, KIND_NAMES, STATUS_READ, character
from ..common.events import Fate, Transfer
from ..common.findings import Breach
from ..common.instructions import INSTRUCTIONS
from ..common.pins import RW
from ..common.units import MS
from ..engines.screen import cell_address

if TYPE_CHECKING:
    from hd44780_fonts import Font

    from ..simulation import Simulation

REFUSED = (Fate.LOST, Fate.IGNORED)

_VERBS = {INSTRUCTION: "cmd", DATA_WRITE: "data", STATUS_READ: "status", DATA_READ: "read"}
_TIME_WIDTH = 12


class Counter(NamedTuple):
    """Where the next byte of data goes: a DDRAM cell, or a CGRAM address."""

    value: int
    in_cgram: bool
    two_lines: bool


def log_to(simulation: Simulation, write: Callable[[str], None]) -> None:
    """From now on, give `write` a line for each transfer and each breach of a rule."""

    def transfer_line(transfer: Transfer) -> None:
        enable = f"E{transfer.controller + 1} " if len(simulation.engines) > 1 else ""
        state = simulation.engines[transfer.controller].state()
        counter = Counter(state.counter, state.in_cgram, state.two_lines)
        verb, value, meaning = in_words(transfer, counter, simulation.font)
        write(f"{transfer.time / MS:{_TIME_WIDTH}.4f} ms  {enable}{verb:<6} {value}  {meaning}")

    def breach_line(breach: Breach) -> None:
        if not simulation.doubt():
            write(f"{'':{_TIME_WIDTH + 5}}^ {RULES[breach.rule]} {breach.rule}: {breach.message}")

    simulation.events.wants_messages = True
    simulation.events.subscribe(Transfer, transfer_line)
    simulation.events.subscribe(Breach, breach_line)


def in_words(transfer: Transfer, counter: Counter, font: Font) -> tuple[str, str, str]:
    """A verb, the value and the meaning. `counter` is as it stood before the transfer."""
    kind, byte, fate = transfer.kind, transfer.byte, transfer.fate
    value = f"{byte:02X}"
    if fate in REFUSED:
        if transfer.is_half:
            value, meaning = f"{byte >> 4:X}-", f"half of {KIND_NAMES[kind]}"
        elif kind == INSTRUCTION:
            meaning = INSTRUCTIONS[byte].meaning
        else:
            meaning = KIND_NAMES[kind] if kind & RW else character(byte, font)
        return _VERBS[kind], "--" if kind & RW else value, f"{meaning} (busy: {fate.value})"
    if kind == INSTRUCTION:
        meaning = INSTRUCTIONS[byte].meaning
    elif kind == STATUS_READ:
        meaning = f"{'busy' if byte & 0x80 else 'ready'}, address {byte & 0x7F:02X}"
    elif counter.in_cgram:
        dots = f"{byte & 0x1F:05b}".replace("0", ".").replace("1", "#")
        meaning = f"{dots} at CGRAM {counter.value:02X}"
    else:
        address = cell_address(counter.value, counter.two_lines)
        meaning = f"{character(byte, font)} at {address:02X}"
    if fate is Fate.STRAY:
        meaning += " (stray: E was high as the input began)"
    return _VERBS[kind], value, meaning
