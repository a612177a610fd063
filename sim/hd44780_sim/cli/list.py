"""`hd44780 list`: the names that the options take, or all that is known of one module."""

import argparse
from collections.abc import Iterable, Sequence

from hd44780_fonts import FONT_NAMES
from hd44780_fonts.built_in import DESCRIPTIONS
from hd44780_parts import CHIPS, MODULES, Module, find_module
from hd44780_parts.chips import PRINTED_TIMES, TYPICAL_OSC_HZ

from ..common.units import SECOND
from .module_details import duration, sections, wiring

_TICKS_A_SECOND = 2 * TYPICAL_OSC_HZ

_Rows = list[Sequence[str]]


def _table(rows: Iterable[Sequence[str]]) -> str:
    cells = [*rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in cells)


def _is_generic(module: Module) -> bool:
    return module.name[0].isdigit()


def _modules() -> str:
    sizes = ((m.name, wiring(m)) for m in MODULES.values() if _is_generic(m))
    parts = (
        (m.name, f"{m.columns}x{m.rows}", m.chip.name, f"{m.supply} V", m.font, _glass(m))
        for m in MODULES.values()
        if not _is_generic(m)
    )
    return (
        f"Modules by size (--module); other sizes work too:\n{_table(sizes)}\n\n"
        f"Modules by part number; other Fordata and Bolymin numbers work too:\n{_table(parts)}"
    )


def _glass(module: Module) -> str:
    return module.look.description.partition(",")[0]


def _chips() -> str:
    rows: _Rows = [("", "maker", "Clear", "instruction", "data", "power-on", "waveform")]
    for chip in CHIPS.values():
        times = *PRINTED_TIMES[chip.name], chip.power_on_ticks * SECOND / _TICKS_A_SECOND
        rows.append((chip.name, chip.maker, *map(duration, times), chip.waveform))
    return f"Chips (--chip), and how long they are busy at 270 kHz:\n{_table(rows)}"


def _fonts() -> str:
    rows = ((name, DESCRIPTIONS[name]) for name in FONT_NAMES)
    return f"Fonts (--font); a file of your own works too:\n{_table(rows)}"


def _boards() -> str:
    from hd44780_hdl.boards import BOARDS  # this brings in Amaranth

    rows = (
        (name, board.title, " ".join(f"{name}-{suffix}" for suffix in board.variants))
        for name, board in BOARDS.items()
    )
    return f"Boards (bitstream --board):\n{_table(rows)}"


def _panels() -> str:
    from hd44780_hdl.panel.tables import PANELS

    return f"Panels (--panel):\n{_table((name, each.title) for name, each in PANELS.items())}"


_SECTIONS = {
    "modules": _modules,
    "chips": _chips,
    "fonts": _fonts,
    "boards": _boards,
    "panels": _panels,
}


def _details(module: Module) -> str:
    return "\n\n".join(f"{title}\n{_table(rows)}" for title, rows in sections(module))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "what",
        metavar="WHAT",
        nargs="?",
        help=f"only the {', '.join(_SECTIONS)}; or a size or part number, to see what it means",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.what is None:
        print("\n\n".join(section() for section in _SECTIONS.values()))
    elif section := _SECTIONS.get(arguments.what.lower().removesuffix("s") + "s"):
        print(section())
    else:
        print(_details(find_module(arguments.what)))
    return 0
