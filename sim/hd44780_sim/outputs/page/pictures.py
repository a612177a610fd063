"""Snapshots as the records that `scripts/chip.js` reads: RAM, registers and the dots they make."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from hd44780_parts.module import DOT_COLUMNS
from hd44780_sim.engines.screen import CELLS, cell_address, cell_at
from hd44780_sim.glass.crossings import crossing
from hd44780_sim.glass.crystal import scan_darkness
from hd44780_sim.glass.drivers import COM_LINES, Drive
from hd44780_sim.glass.preview import ROW_BYTES, Preview

if TYPE_CHECKING:
    from hd44780_fonts import Font
    from hd44780_parts import Module
    from hd44780_sim.common.engine import ChipState

FLAGS = (
    "in_cgram",
    "eight_bit",
    "two_lines",
    "tall_font",
    "display_on",
    "cursor_on",
    "blink_on",
    "increment",
    "shift_on_write",
)
_NOT_SCANNED = 0xFF
_DOTS = (1 << DOT_COLUMNS) - 1
_FRAME_BYTES = COM_LINES * ROW_BYTES


class Pictures:
    """A record is these, end to end, for one controller:

    DDRAM, CGRAM, the counter, the shift, the number of COM lines scanned, and a byte for each of
    `FLAGS`; the cell behind each of its places on the glass; then each place's rows of dots.
    After all the records comes, for each, what blinking changes in those dots.
    """

    def __init__(self, module: Module, font: Font, contrast: float | None) -> None:
        self._module, self._font, self._contrast = module, font, contrast
        self._preview = Preview(font.image)
        self._spots = [(y, x) for y in range(module.rows) for x in range(module.columns)]
        self._places = [module.place(*spot) for spot in self._spots]
        self._windows: dict[tuple[int, int, bool], bytes] = {}
        self._duties: set[int] = set()
        self._lines = [
            [
                crossing(module, column * DOT_COLUMNS, row * module.dot_rows + down)
                for down in range(module.dot_rows)
            ]
            for row, column in self._spots
        ]
        self._in_frame = cache(self._offsets)

    def records(self, controller: int, states: Sequence[ChipState]) -> bytes:
        frame = self._preview.frame
        heads, frames, blinks = [], [], []
        for state in states:
            plain = frame(state)
            duty = len(plain) // ROW_BYTES
            self._duties.add(duty)
            heads.append(self._head(controller, state, duty))
            frames.append(plain.ljust(_FRAME_BYTES, b"\0"))
            lit = frame(state, blink_lit=True) if state.blink_on else plain
            blinks.append(lit.ljust(_FRAME_BYTES, b"\0"))
        dots, lit_dots = (
            _table(each).take(self._in_frame(controller), axis=1) & _DOTS
            for each in (frames, blinks)
        )
        return np.hstack([_table(heads), dots]).tobytes() + (dots ^ lit_dots).tobytes()

    def description(self) -> dict[str, Any]:
        """The module, for the scripts. Ask after the last records."""
        module = self._module
        return {
            "columns": module.columns,
            "rows": module.rows,
            "dotRows": module.dot_rows,
            "controllers": module.controllers,
            "geometry": {_camel(name): size for name, size in module.geometry._asdict().items()},
            "places": [
                {"controller": lines[0].controller, "com": lines[0].com} for lines in self._lines
            ],
            "shades": {duty: self._shades(duty) for duty in sorted(self._duties)},
            "flags": [_camel(name) for name in FLAGS],
            "characters": [self._font.character(code) for code in range(256)],
            "addresses": [[cell_address(at, two) for at in range(CELLS)] for two in (False, True)],
        }

    def scanned(self, dots: Sequence[str]) -> list[list[int]]:
        """A report's dots, as each place's rows."""
        height = self._module.dot_rows
        bits = [row.replace("#", "1").replace(".", "0") for row in dots]
        return [
            [int(row[x * DOT_COLUMNS :][:DOT_COLUMNS], 2) for row in bits[y * height :][:height]]
            for y, x in self._spots
        ]

    def _head(self, controller: int, state: ChipState, duty: int) -> bytes:
        key = controller, state.shift, state.two_lines
        if key not in self._windows:
            cells = (cell_at(state, at) for at in self._places if at.controller == controller)
            self._windows[key] = bytes(_NOT_SCANNED if cell is None else cell for cell in cells)
        registers = bytes([state.counter, state.shift, duty, *[getattr(state, f) for f in FLAGS]])
        return state.ddram + state.cgram + registers + self._windows[key]

    def _offsets(self, controller: int) -> list[int]:
        return [
            line.com * ROW_BYTES + line.seg // DOT_COLUMNS
            for lines in self._lines
            for line in lines
            if line.controller == controller
        ]

    def _shades(self, duty: int) -> list[list[float]]:
        """For each COM line, how dark an unlit dot is, and a lit one."""
        scan = tuple(Drive(clocks=1, com=1 << com, seg=0b10, m=0) for com in range(duty))
        darkness = scan_darkness(scan, self._module, 2, self._contrast)
        return [[round(shade, 3) for shade in row] for row in darkness]


def _table(rows: Sequence[bytes]) -> np.ndarray[Any, np.dtype[np.uint8]]:
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)


def _camel(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(map(str.capitalize, rest))
