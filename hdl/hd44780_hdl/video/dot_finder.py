"""What lies at a pixel: no glass, bare glass, or a dot that is lit or not."""

from collections.abc import Callable
from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_parts.module import DOT_COLUMNS

from ..core.drivers import COMMONS, GLASS_PINS
from ..core.rom import Rom
from .dot_store import DotStore
from .layout import Axis

COORDINATE_BITS = 12
SPOT = data.StructLayout({"on_glass": 1, "on_dot": 1, "lit": 1})

_GLASS_PINS = {
    name: bits for name, bits in GLASS_PINS.items() if name != "m"
}  # dots have no polarity
_COMS_A_LINE = 8


def glass_signature(controllers: int) -> wiring.Signature:
    """The pins that go to the glass, with a second controller's in the upper halves."""
    return wiring.Signature({name: Out(bits * controllers) for name, bits in _GLASS_PINS.items()})


def join_glass(source: object, sink: object) -> list[Any]:
    """The statements that connect two things which both have the glass's pins."""
    return [getattr(sink, name).eq(getattr(source, name)) for name in _GLASS_PINS]


def share_of_glass(glass: object, number: int, other: object) -> list[tuple[Value, Value]]:
    """One controller's part of each pin in `glass`, beside the pin of that name in `other`."""
    return [
        (getattr(glass, name).word_select(number, bits), getattr(other, name))
        for name, bits in _GLASS_PINS.items()
    ]


class DotFinder(wiring.Component):
    """Keeps a module's dots from the pins in `glass`, and looks pixels up in them.

    axes: where the dots lie along x and along y.

    spot (out): what lies at `x` and `y`, three clocks later.
    """

    def __init__(self, *, module: parts.Module, axes: tuple[Axis, Axis]) -> None:
        self._module, self._axes = module, axes
        super().__init__(
            {
                "glass": In(glass_signature(module.controllers)),
                "x": In(COORDINATE_BITS),
                "y": In(COORDINATE_BITS),
                "spot": Out(SPOT),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stores = self._add_stores(m)

        # Clock 1. On all glass a dot's address is a part that x gives plus a part that y gives.
        across, down = self._axes
        column = _look_up(m, "columns", self.x, across, lambda x: self._wiring(x, 0))
        row = _look_up(m, "rows", self.y, down, lambda y: self._wiring(0, y))

        # Clock 2 adds them, and clock 3 reads the dot.
        address = Signal.like(stores[0].address)
        controller = Signal()
        on_glass = Signal()
        on_dot = Signal()
        where = Signal(3)
        m.d.sync += [
            address.eq(column.address + row.address),
            where.eq(Cat(column.in_view & row.in_view, column.in_dot & row.in_dot, row.controller)),
            Cat(on_glass, on_dot, controller).eq(where),
        ]
        m.d.comb += [store.address.eq(address) for store in stores]
        m.d.comb += [
            self.spot.on_glass.eq(on_glass),
            self.spot.on_dot.eq(on_dot),
            self.spot.lit.eq(Mux(controller, stores[-1].lit, stores[0].lit)),
        ]
        return m

    def _add_stores(self, m: Module) -> list[DotStore]:
        module = self._module
        positions = (module.place(row, module.columns - 1).position for row in range(module.rows))
        seg_lines = (max(positions) + 1) * DOT_COLUMNS
        stores = [DotStore(seg_lines=seg_lines) for _ in range(module.controllers)]
        for number, store in enumerate(stores):
            m.submodules[f"store{number}"] = store
            m.d.comb += [pin.eq(share) for share, pin in share_of_glass(self.glass, number, store)]
        return stores

    def _wiring(self, x: int, y: int) -> dict[str, int]:
        """The controller of a dot, and its address in that controller's store."""
        (column, across), (row, down) = divmod(x, DOT_COLUMNS), divmod(y, self._module.dot_rows)
        controller, line, position = self._module.place(row, column)
        seg, com = position * DOT_COLUMNS + across, line * _COMS_A_LINE + down
        return {"controller": controller, "address": seg * COMMONS + com}


def _look_up(
    m: Module, name: str, pixel: Value, axis: Axis, wiring_of: Callable[[int], dict[str, int]]
) -> data.View:
    """What lies at a pixel's x or y, one clock later. A table spares dividing by the dot pitch."""
    table = [{"in_view": int(place in axis.view)} for place in range(axis.view.stop)]
    for dot, pixels in enumerate(axis.dots):
        for place in pixels:
            table[place] |= {"in_dot": 1, **wiring_of(dot)}
    address = range(max(entry.get("address", 0) for entry in table) + 1)
    layout = data.StructLayout({"in_view": 1, "in_dot": 1, "controller": 1, "address": address})
    words = [layout.const(entry).as_bits() for entry in table]
    m.submodules[name] = rom = Rom(width=layout.size, words=words)
    in_table = Signal(name=f"in_{name}")
    found = Signal(layout, name=f"from_{name}")
    m.d.sync += in_table.eq(pixel < len(table))
    m.d.comb += [
        rom.address.eq(pixel),
        found.eq(rom.data),
        found.in_view.eq(layout(rom.data).in_view & in_table),
    ]
    return found
