"""The wording of the hints that are given when the input ends."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.findings import Breach
from ..engines.screen import cell_address
from .words import listed, moment, sentence

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module

    from ..common.engine import ChipState

BEFORE_START_UP = "before-start-up"

_LONGEST_QUOTE = 20


def _chip(module: Module, controller: int) -> str:
    return f"the controller on E{controller + 1}" if module.controllers > 1 else "the chip"


def row_starts(module: Module) -> str:
    """A sentence on where the glass is in DDRAM."""
    columns = module.columns
    if module.rows == 1 and module.two_lines:
        half = columns // 2
        return f"This module shows {half} characters from address 00, then {half} from 40."
    starts = listed([f"{module.address(row, 0):02X}" for row in range(module.rows)])
    if module.rows == 1:
        return f"This module shows {columns} characters from address {starts}."
    return f"This module's rows are {columns} characters long and start at {starts}."


def one_line_mode(
    module: Module,
    controller: int,
    state: ChipState,
    function_set: tuple[int, int] | None,
    end: int,
) -> Breach:
    chip = _chip(module, controller)
    if function_set:
        time, code = function_set
        cause = f"The last Function set, {code:02X} at {moment(time)}, left {chip} in one-line mode"
        cure = f"Send Function set with N=1, which is {0x38 if state.eight_bit else 0x28:02X}."
    else:
        time = end
        cause = f"No Function set reached {chip}, so it is in one-line mode as after power-on"
        cure = "Check the wiring of E and RS, and send a start-up that ends in 28 or 38."
    return Breach(
        "one-line-mode",
        time,
        f"{cause}, but this glass is wired for two lines. Half of it stays blank, and the other "
        f"half looks too dark. {cure}",
    )


def display_off(module: Module, controller: int, first_text: int) -> Breach:
    return Breach(
        "display-off",
        first_text,
        f"{sentence(_chip(module, controller))} holds text, written from {moment(first_text)} on, "
        "but its display was never turned on. It starts switched off: send Display control 0C.",
    )


def off_glass(
    module: Module, controller: int, font: Font, state: ChipState, cells: list[int], end: int
) -> Breach:
    first = cells[0]
    last = max(cell for cell in cells if cell < first + _LONGEST_QUOTE)
    text = font.decode(state.ddram[first : last + 1])
    more = "" if last == cells[-1] else " and more"
    if module.two_lines and not state.two_lines:
        cure = "In one-line mode the second line is not scanned: send Function set with N=1."
    elif state.shift:
        cure = "The display is shifted: send Home (02) to undo that, or shift the text into view."
    else:
        cure = f"{row_starts(module)} Text does not wrap at the edge: set the address again there."
    return Breach(
        "off-glass",
        end,
        f"{sentence(_chip(module, controller))} holds text that was never in view: '{text}' at "
        f"address {cell_address(first, state.two_lines):02X}{more}. {cure}",
        cell=(controller, first),
    )


def repaired(excused: dict[str, int], start_up: int) -> Breach:
    return Breach(
        BEFORE_START_UP,
        min(excused.values()),
        f"The traffic before the start-up at {moment(start_up)} broke {listed(list(excused))}. "
        "The start-up repairs that, so it does no lasting harm.",
    )


def no_init(time: int, assumed: str) -> Breach:
    return Breach(
        "no-init",
        time,
        f"The input starts in mid-run, with no start-up, so this was assumed: "
        f"{assumed.rstrip('.')}. What was written earlier is missing. To see everything, start "
        "recording before the host resets.",
    )
