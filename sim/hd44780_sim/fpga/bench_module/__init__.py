"""A whole module for a plain bench: the two files here, with one module's figures put in."""

import re
from collections.abc import Iterator
from importlib import resources

from hd44780_fonts import Font
from hd44780_hdl import Controller
from hd44780_hdl.verilog import convert
from hd44780_parts import Module

from ...checker.pacing import SLOWEST_HZ
from ...checker.start_up import wake_up_strobes
from ...common.instructions import INSTRUCTIONS
from ...common.units import NS, SECOND

NAME = "hd44780_module"

_FRAME = """\
`timescale 1ns / 1ps

/* verilator lint_save */
/* verilator lint_off BLKSEQ */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off PINCONNECTEMPTY */
/* verilator lint_off REALCVT */
/* verilator lint_off UNUSED */
/* verilator lint_off WIDTH */
/* verilator lint_off ZERODLY */

{modules}
/* verilator lint_restore */
"""


def source(
    module: Module, font: Font, core: Controller, osc_hz: int, awake: bool, name: str
) -> str:
    """`core` must take one clock for each tick. If it is `awake`, it needs no start-up."""
    parts = {
        "second_enable": ["input wire e2,"] * (module.controllers - 1),
        "glass": list(_glass(module, font)),
        "timing": [*_timing(module, osc_hz, awake), "", *_start_up(module)],
    }
    files = [resources.files(__package__) / each for each in ("glass.v", "chip.v")]
    template = _FRAME.format(modules="\n".join(each.read_text("ascii") for each in files))
    shell = re.sub(
        r"  // INSERT (\w+)\n",
        lambda match: "".join(f"  {line}".rstrip() + "\n" for line in parts[match[1]]),
        template.replace(NAME, name),
    )
    # Without the last line, a bench that follows with no timescale would count in seconds.
    return f"{shell}\n{convert(core, name=f'{name}_core')}`timescale 1ns / 1ps\n"


def _table(name: str, size: int, entries: list[bytes]) -> Iterator[str]:
    """Entries of `size` bytes, the first highest."""
    in_line = 1 << (80 // (2 * size + 1)).bit_length() - 1
    yield f"localparam [{8 * size * len(entries) - 1}:0] {name} = {{"
    for start in range(0, len(entries), in_line):
        row = [entry.rjust(size, b"\0").hex() for entry in entries[start : start + in_line]]
        yield f"  {8 * size * len(row)}'h{'_'.join(row)}" + "," * (start + in_line < len(entries))
    yield "};"


def _glass(module: Module, font: Font) -> Iterator[str]:
    rows, columns, controllers = module.rows, module.columns, module.controllers
    yield f"localparam ROWS = {rows}, COLUMNS = {columns}, CONTROLLERS = {controllers};"
    yield f"wire [{controllers - 1}:0] enables = {'e' if controllers == 1 else '{e2, e}'};"
    yield ""
    yield "// The controller, line and position behind each character, row by row."
    places = [bytes(module.place(row, column)) for row in range(rows) for column in range(columns)]
    yield from _table("PLACES", 3, places)
    yield ""
    yield "// What to print for each code."
    characters = [font.character(code).encode() for code in range(256)]
    size = max(map(len, characters))
    yield f"localparam UTF8_BYTES = {size};"
    yield from _table("UTF8", size, characters)


def _timing(module: Module, osc_hz: int, awake: bool) -> Iterator[str]:
    limits, chip = module.limits, module.chip
    slow_tick = SECOND / (2 * SLOWEST_HZ) if osc_hz > SLOWEST_HZ else 0
    times = {
        "TICK": SECOND / (2 * osc_hz),
        "ENABLE_CYCLE_NS": limits.enable_cycle,
        "WRITE_WIDTH_NS": limits.enable_high_write,
        "READ_WIDTH_NS": limits.enable_high_read,
        "ADDRESS_SETUP_NS": limits.address_setup,
        "ADDRESS_HOLD_NS": limits.address_hold,
        "DATA_SETUP_NS": limits.data_setup,
        "DATA_HOLD_NS": limits.data_hold,
        "READ_DELAY": limits.read_delay,
        "READ_HOLD": limits.read_hold,
        "POWER_ON_WAIT": 0 if awake else module.power_on_wait,
        "SLOW_CLEAR": chip.clear_ticks * slow_tick,
        "SLOW_INSTRUCTION": chip.instruction_ticks * slow_tick,
        "SLOW_DATA": chip.data_ticks * slow_tick,
    }
    for name, time in times.items():
        yield f"localparam real {name} = {time / NS!r};"
    yield "// A bit for each instruction, by its code."
    for name, flags in (
        ("IS_SLOW", [each.is_slow for each in INSTRUCTIONS]),
        ("SETS_WIDTH", [each.eight_bit is not None for each in INSTRUCTIONS]),
    ):
        yield f"localparam [255:0] {name} = 256'h{sum(f << n for n, f in enumerate(flags)):x};"


def _start_up(module: Module) -> Iterator[str]:
    yield "// A strobe of the maker's start-up: whether there is one, whether DB7-4 are free,"
    yield "// what they are if not, and the pause before it."
    yield "function [37:0] start_up(input eight_lines, input integer number);"
    yield "  case (2 * number + eight_lines)"
    for eight_lines, width in enumerate((4, 8)):
        for number, (nibble, wait) in enumerate(wake_up_strobes(module.chip, width)):
            pause = "~32'd0" if wait is None else f"32'd{wait // NS}"
            fields = f"1'b1, 1'b{int(nibble is None)}, 4'h{nibble or 0:x}, {pause}"
            yield f"    2 * {number} + {eight_lines}: start_up = {{{fields}}};"
    yield "    default: start_up = 0;"
    yield "  endcase"
    yield "endfunction"
