"""What is known of the wiring beforehand: the options, and the wirings that everybody uses."""

import re

from hd44780_parts import Module
from hd44780_sim.adapters.wires import PINS, Wiring, four_lines
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted, with_article
from hd44780_sim.hosts.buses import KnownWiring

from .boards import Board

_WELL_KNOWN = (
    four_lines(5, 4, 3, 2, rs=12, e=11),  # LiquidCrystal's examples
    four_lines(4, 5, 6, 7, rs=8, e=9),  # the keypad shield
    four_lines(4, 5, 6, 7, rs=8, e=9, bl=10),
)
_OTHER_SPELLINGS = {"en": "e", "e1": "e", **{f"db{bit}": f"d{bit}" for bit in range(8)}}
_SIGNALS = (*PINS, "sda", "scl")


def attachment(
    board: Board, module: Module, pins: str | None, address: int | None, backpack: str | None
) -> KnownWiring:
    wiring = None if pins is None else _wiring(pins, board)
    if wiring and wiring.keys() & PINS and (address is not None or backpack):
        raise InputError(
            "--pins puts the module on the board's own pins, and --address or --backpack behind "
            "an adapter; give one or the other"
        )
    if wiring and "e2" in wiring and module.controllers == 1:
        raise InputError(f"--pins: {with_article(module.name)} has one controller, so no e2")
    likely = [
        {signal: board.needed_line(str(pin)) for signal, pin in known.items()}
        for known in _WELL_KNOWN
    ]
    return KnownWiring(wiring, address, backpack, likely)


def _wiring(text: str, board: Board) -> Wiring:
    wiring: Wiring = {}
    for entry in re.findall(r"[^,;\s]+", re.sub(r"\s*=\s*", "=", text)):
        signal, _, pin = entry.lower().partition("=")
        signal = _OTHER_SPELLINGS.get(signal, signal)
        if signal not in _SIGNALS:
            raise InputError(
                f"--pins: {quoted(entry)} is not one of {', '.join(_SIGNALS)} with its pin, "
                "as in rs=12,e=11,d4=5"
            )
        line = board.needed_line(pin, "--pins")
        if signal in wiring or line in wiring.values():
            raise InputError(f"--pins: {quoted(entry)} repeats a signal or a pin")
        wiring[signal] = line
    return wiring
