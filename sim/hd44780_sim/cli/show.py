"""`hd44780 show`: write some text to a module, as a careful host would, and show the glass."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING

from hd44780_fonts import FontError

from ..common.errors import InputError
from ..common.instructions import Op
from ..common.quoting import with_article
from ..recordings.files.formats.script.playing import script_stimulus
from . import options

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "text", metavar="TEXT", help=r"what to show; \n starts the next row, and \\ is a backslash"
    )
    options.add_simulation_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    with options.Workbench(arguments) as bench:
        script = script_for(arguments.text, bench.module, bench.font)
        bench.simulation.play(script_stimulus(script, bench.module, bench.font, "the text"))
        return bench.present()


def script_for(text: str, module: Module, font: Font) -> str:
    """A script that starts the module and puts each character in its place."""
    rows = [_encode(line, number, font) for number, line in enumerate(_lines(text), 1)]
    _check_fit(rows, module)
    steps = ["init"]
    for row, codes in enumerate(rows):
        for column, code in enumerate(codes):
            address = module.address(row, column)
            if column == 0:
                steps.append(f"enable {module.place(row, 0).controller + 1}")
            if column == 0 or address != module.address(row, column - 1) + 1:
                steps.append(f"cmd {Op.SET_DDRAM_ADDRESS | address:02X}")
            steps.append(f"data {code:02X}")
    return "\n".join(steps)


def _lines(text: str) -> list[str]:
    text = re.sub(r"\\([n\\])", lambda match: "\n" if match[1] == "n" else "\\", text)
    return re.split(r"\r\n?|\n", text.removeprefix("\ufeff").rstrip("\r\n"))


def _encode(line: str, number: int, font: Font) -> bytes:
    try:
        return font.encode(line)
    except FontError as error:
        raise InputError(f"row {number} of the text: {error}") from None


def _check_fit(rows: list[bytes], module: Module) -> None:
    columns = max(map(len, rows))
    name = with_article(module.name)
    if len(rows) > module.rows:
        cause = f"the text has {len(rows)} rows, and {name} has {module.rows}"
        cure = "leave some out"
    elif columns > module.columns:
        number = [len(codes) for codes in rows].index(columns) + 1
        cause = f"row {number} of the text takes {columns} characters, and {name} has "
        cause += f"{module.columns} in a row"
        cure = r"break it with \n" if len(rows) < module.rows else "shorten it"
    else:
        return
    sizes = (f"{x}x{y}" for y in (2, 4) for x in (16, 20, 40) if x >= columns and y >= len(rows))
    larger = next(sizes, None)
    raise InputError(f"{cause}; {cure}" + (f", or use --module {larger}" if larger else ""))
